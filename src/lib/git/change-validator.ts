import { Ajv, type ValidateFunction } from 'ajv';
import { CHANGE_SCHEMA } from './change-schema.js';

/** The build replaces this file with the compiled code (see scripts/bundling), so that the bundle need not load ajv. */
export function changeValidator(): ValidateFunction {
  return new Ajv({ meta: false, validateSchema: false }).compile(CHANGE_SCHEMA);
}
