import type { ValidateFunction } from 'ajv';

/**
 * The validator of each built-in type, by its name. The build fills this in (see scripts/bundling), because loading ajv
 * and compiling a schema takes longer than Node.js takes to start. Any other type is compiled when it is first used.
 */
export const PRECOMPILED: Readonly<Record<string, () => Promise<ValidateFunction>>> = {};
