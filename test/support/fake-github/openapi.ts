import { readFileSync } from 'node:fs';
import { Ajv, type ValidateFunction } from 'ajv';
import formats from 'ajv-formats';
import type { Json, Reply } from './route.js';

export interface Schema {
  $ref?: string;
  type?: string;
  nullable?: boolean;
  format?: string;
  enum?: unknown[];
  minimum?: number;
  minLength?: number;
  required?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  anyOf?: Schema[];
  allOf?: Schema[];
}

export interface Operation {
  path: Schema;
  query: Schema;
  body?: Schema;
  bodyRequired?: boolean;
  /** By status; null where there is no JSON. */
  replies: Record<string, Schema | null>;
}

interface Extract {
  operations: Record<string, Operation>;
  schemas: Record<string, Schema>;
}

const extract: Extract = JSON.parse(readFileSync(new URL('./openapi.generated.json', import.meta.url), 'utf8'));
const FILLERS: Record<string, string> = {
  uri: 'https://github.invalid/',
  'date-time': '2025-01-01T00:00:00Z',
  email: 'noreply@github.invalid',
};

function checker(coerceTypes: boolean): (name: string, schema: Schema, value: unknown) => string | undefined {
  const options = { strict: false, logger: false, inlineRefs: false, validateSchema: false, meta: false } as const;
  const ajv = new Ajv({ ...options, coerceTypes, code: { optimize: false } });
  formats.default(ajv, { mode: 'fast' });
  for (const [name, schema] of Object.entries(extract.schemas)) ajv.addSchema(schema, name);
  return (name, schema, value) => {
    // ajv compiles on first use and keeps the result by schema object.
    const validate: ValidateFunction = ajv.compile(schema);
    if (validate(value)) return undefined;
    const errors = validate.errors ?? [];
    return errors
      .map((error) => `${name}${error.instancePath} ${error.message} ${JSON.stringify(error.params)}`)
      .join('; ');
  };
}

const checkJson = checker(false);
const checkText = checker(true);

function operation(route: string): Operation {
  const known = extract.operations[route];
  if (!known) throw new Error(`${route} is not in the extract. Run: npx tsx scripts/extract-openapi.ts`);
  return known;
}

/** How a request breaks the description, if it does. */
export function requestProblem(route: string, params: Json, query: Json, body: unknown): string | undefined {
  const spec = operation(route);
  const problem = checkText('path', spec.path, { ...params }) ?? checkText('query', spec.query, { ...query });
  if (problem || (body === undefined && !spec.bodyRequired)) return problem;
  return spec.body ? checkJson('body', spec.body, body) : 'this route takes no body';
}

/** Adds the required properties that a handler left out, then throws if the reply breaks the description. */
export function completeReply(route: string, reply: Reply): Reply {
  const schema = operation(route).replies[reply.status];
  if (schema === undefined) throw new Error(`status ${reply.status} is not described`);
  if (schema === null) return reply;
  const body = complete(schema, reply.body);
  const problem = checkJson('reply', schema, body);
  if (problem) throw new Error(problem);
  return { ...reply, body };
}

function resolve(schema: Schema): Schema {
  return schema.$ref ? resolve(extract.schemas[schema.$ref] ?? {}) : schema;
}

function fits(schema: Schema, value: unknown): boolean {
  const { type, properties, allOf } = resolve(schema);
  if (allOf) return allOf.every((part) => fits(part, value));
  if (Array.isArray(value)) return type === 'array';
  const tags = properties?.type?.enum;
  return (type ?? 'object') === 'object' && (tags?.includes((value as Json).type) ?? true);
}

function complete(reference: Schema, given: unknown): unknown {
  const schema = resolve(reference);
  const value = given === undefined ? filler(schema) : given;
  if (typeof value !== 'object' || value === null) return value;
  if (schema.allOf) return schema.allOf.reduce<unknown>((sofar, part) => complete(part, sofar), value);
  const branch = schema.anyOf?.find((option) => fits(option, value));
  if (branch) return complete(branch, value);
  if (Array.isArray(value)) return value.map((entry) => complete(schema.items ?? {}, entry));
  const result: Json = { ...value };
  for (const [key, property] of Object.entries(schema.properties ?? {})) {
    if (result[key] !== undefined || schema.required?.includes(key)) result[key] = complete(property, result[key]);
  }
  return result;
}

function filler(schema: Schema): unknown {
  if (schema.nullable || schema.type === 'null') return null;
  if (schema.enum) return schema.enum[0];
  if (schema.anyOf) return filler(resolve(schema.anyOf[0] ?? {}));
  if (schema.type === 'string') return FILLERS[schema.format ?? ''] ?? '0'.repeat(schema.minLength ?? 0);
  if (schema.type === 'integer' || schema.type === 'number') return schema.minimum ?? 0;
  if (schema.type === 'boolean') return false;
  return schema.type === 'array' ? [] : {};
}
