import { Ajv, type ValidateFunction } from 'ajv';
import { schemaOf } from '../../lib/fields/composite.js';
import type { Shape } from '../../lib/fields/field.js';

export const AJV_OPTIONS = { allErrors: true, meta: false, validateSchema: false, strict: false } as const;

export function compileValidator(fields: Shape): ValidateFunction {
  return new Ajv(AJV_OPTIONS).compile(schemaOf(fields));
}
