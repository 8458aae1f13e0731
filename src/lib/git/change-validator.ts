// The build replaces this file with the compiled code (see scripts/bundling), so that the bundle need not load ajv.
import { Ajv } from 'ajv';
import { CHANGE_SCHEMA } from './change-schema.js';

export const validate = new Ajv({ meta: false, validateSchema: false }).compile(CHANGE_SCHEMA);
