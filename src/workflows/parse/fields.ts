import { list, mapOf, shortOrLong } from '../../lib/fields/composite.js';
import { type Field, Invalid, scalar } from '../../lib/fields/field.js';
import { choice, matching, toWholeNumber } from '../../lib/fields/scalars.js';
import { isObject, type JsonObject } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import type { Step } from './syntax.js';

/** A key that may be given with no value, which then means `whenNull`. */
export function orNull<T>(field: Field<T, false>, whenNull: unknown): Field<T, false> {
  return { ...field, whenNull, schema: { anyOf: [field.schema, { type: 'null' }] } };
}

export function oneOrMany<T>(entry: Field<T>, description = ''): Field<T[], false> {
  const many = list(entry, description);
  return {
    ...many,
    schema: { anyOf: [entry.schema, many.schema] },
    read(value, path, reading) {
      if (Array.isArray(value)) return many.read(value, path, reading);
      const one = entry.read(value, path, reading);
      return one === undefined ? undefined : [one];
    },
  };
}

export function countOrExpression(description: string): Field<number | string, false> {
  const convert = (value: unknown): number | string => {
    if (typeof value === 'string' && /^\$\{\{.+\}\}$/.test(value)) return value;
    const number = toWholeNumber(value) ?? 0;
    if (number < 1) throw new Invalid(`must be a whole number of at least 1 or an expression, not ${quote(value)}`);
    return number;
  };
  const forms = [
    { type: 'integer', minimum: 1 },
    { type: 'string', pattern: '^\\$\\{\\{' },
  ];
  return scalar(description, { anyOf: forms }, convert);
}

export function condition(description: string): Field<string, false> {
  return scalar(description, { type: ['string', 'boolean'] }, (value) => {
    if (typeof value === 'object') throw new Invalid(`must be a condition, not ${quote(value)}`);
    return String(value);
  });
}

function toVariable(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** Variables. A list or a map becomes JSON, and null the empty string. */
export function variables(description = ''): Field<Record<string, string>, false> {
  return mapOf(scalar('', {}, toVariable, { whenNull: '' }), description);
}

/** A step or a job, which needs exactly one of the two keys. It is passed to Actions unchanged except for its `env`. */
function actionsMap(what: string, keys: readonly [string, string]): Field<JsonObject, false> {
  return {
    description: '',
    schema: { type: 'object', anyOf: keys.map((key) => ({ required: [key] })) },
    present: false,
    read(value, path, reading) {
      if (isObject(value) && keys.filter((key) => value[key] != null).length === 1) {
        return { ...value, env: value.env ? variables().read(value.env, [...path, 'env'], reading) : undefined };
      }
      reading.invalid(path, `must be ${what}: a map with either "${keys[0]}" or "${keys[1]}"`);
      return undefined;
    },
  };
}

export function steps(description = ''): Field<Step[], false> {
  return list(actionsMap('a step', ['run', 'uses']), description);
}

export const JOB: Field<JsonObject, false> = { ...actionsMap('a job', ['steps', 'uses']), whenNull: {} };

export type JobPermissions = 'read-all' | 'write-all' | Record<string, 'read' | 'write' | 'none'>;

export function permissions(description = ''): Field<JobPermissions, false> {
  return shortOrLong(choice(['read-all', 'write-all']), mapOf(choice(['read', 'write', 'none'])), description);
}

export const VERSION: Field<string, false> = scalar('', { type: 'string' }, (value) => {
  if (typeof value === 'string' && /^\w[\w.+-]*$/.test(value)) return value;
  if (typeof value === 'number') throw new Invalid('must be quoted, since YAML reads 2.10 as the number 2.1');
  throw new Invalid(`must be a version such as 1.2.3, not ${quote(value)}`);
});

export const TOOL_NAMES: Field<string[], false> = list(
  matching(/^(\*|[\w.-]+)$/, 'a tool\'s name, or "*"'),
  'The tools that the agent may call. Default: all.',
);
