import { countValues, isObject, isTooDeep, type JsonObject, MAX_DEPTH, parseJson } from '../util/json.js';
import { formatNumber, normalizeName, quote } from '../util/text.js';
import {
  type Field,
  type FieldTraits,
  isRequired,
  type JsonSchema,
  type Path,
  type Reading,
  type Shape,
  type Values,
} from './field.js';

const MAX_VALUES_IN_STRING = 100_000;

/** Models often send a list or an object as a JSON string. One that is too large is reported, and gives `undefined`. */
function parseIfJsonString(value: unknown, opener: string, path: Path, reading: Reading): unknown {
  if (typeof value !== 'string' || !value.trimStart().startsWith(opener)) return value;
  const overLimit = (limit: string): undefined => void reading.invalid(path, `is over the limit of ${limit}`);
  if (countValues(value) > MAX_VALUES_IN_STRING) return overLimit(`${formatNumber(MAX_VALUES_IN_STRING)} values`);
  const parsed = parseJson(value);
  if (parsed === undefined) return value;
  if (isTooDeep(parsed)) return overLimit(`${MAX_DEPTH} levels of nesting`);
  reading.repaired(path, 'was JSON inside a string');
  return parsed;
}

const isEmpty = (value: unknown): boolean => value === null || value === '';

/** A list. A single value is read as a list of one. Empty entries are left out, unless the list `replaces` another. */
export function list<T>(
  entry: Field<T>,
  description = '',
  { maxItems, ...traits }: FieldTraits & { maxItems?: number } = {},
): Field<T[], false> {
  const read = (value: unknown, path: Path, reading: Reading): T[] => {
    const given = parseIfJsonString(value, '[', path, reading);
    if (given === undefined) return [];
    if (!Array.isArray(given)) reading.repaired(path, 'was read as a list of one');
    const entries: unknown[] = Array.isArray(given) ? given : [given];
    const { maxEntries = Infinity } = reading;
    if (entries.length > maxEntries) {
      reading.invalid(
        path,
        `has ${formatNumber(entries.length)} entries, and the limit is ${formatNumber(maxItems ?? maxEntries)}. Send fewer`,
      );
      return [];
    }
    if (traits.replaces && entries.some(isEmpty)) {
      reading.invalid(
        path,
        'replaces the whole list, and has an empty entry. Remove the entry, or send [] to clear the list',
      );
    }
    return entries
      .map((raw, index) => (isEmpty(raw) ? undefined : entry.read(raw, [...path, index], reading)))
      .filter((parsed) => parsed !== undefined);
  };
  return {
    description,
    schema: { type: 'array', items: entry.schema, ...(maxItems && { maxItems }) },
    offered: { type: 'array', items: entry.offered ?? entry.schema, ...(maxItems && { maxItems }) },
    read,
    present: false,
    text: entry.text,
    maxLength: entry.maxLength,
    parts: entry.parts,
    reference: entry.reference,
    ...traits,
  };
}

function asObject(value: unknown, path: Path, reading: Reading): JsonObject | undefined {
  const given = parseIfJsonString(value, '{', path, reading);
  if (isObject(given)) return given;
  if (given !== undefined) reading.invalid(path, `must be a map of names to values, not ${quote(value)}`);
  return undefined;
}

/** A map with names of the author's choosing. */
export function mapOf<T>(entry: Field<T>, description = '', traits?: FieldTraits): Field<Record<string, T>, false> {
  const read = (value: unknown, path: Path, reading: Reading): Record<string, T> | undefined => {
    const given = asObject(value, path, reading);
    if (!given) return undefined;
    const pairs = Object.entries(given).flatMap(([name, written]): [string, T][] => {
      const raw = written ?? entry.whenNull;
      const found = raw === undefined ? undefined : entry.read(raw, [...path, name], reading);
      return found === undefined ? [] : [[name, found]];
    });
    return Object.fromEntries(pairs);
  };
  const schema = { type: 'object', additionalProperties: entry.schema };
  return { description, schema, read, present: false, text: entry.text, maxLength: entry.maxLength, ...traits };
}

/** A map with known keys. */
export function object<S extends Shape>(shape: S, description = '', traits?: FieldTraits): Field<Values<S>, false> {
  const read = (value: unknown, path: Path, reading: Reading): Values<S> | undefined => {
    const given = asObject(value, path, reading);
    if (!given) return undefined;
    const values = readShape(shape, given, path, reading);
    for (const [name, field] of Object.entries(shape)) {
      if (isRequired(field) && !Object.keys(given).some((key) => nameIn(shape, key) === name && given[key] != null)) {
        reading.invalid(path, `needs "${name}"`);
      }
    }
    return values;
  };
  return { description, schema: schemaOf(shape), read, present: false, ...traits };
}

/** "Must be true or false" alone would hide that the key also takes a map. */
function namingLongForm(reading: Reading, { schema: { properties } }: Field): Reading {
  const keys = isObject(properties) ? ` with the keys ${Object.keys(properties).join(', ')}` : '';
  const invalid: Reading['invalid'] = (path, problem) =>
    reading.invalid(path, /^must be .*[^.?]$/.test(problem) ? `${problem}. It can also be a map${keys}` : problem);
  return Object.assign(Object.create(reading), { invalid });
}

/** A field with a short form and a long one: a map is read as `long`, anything else as `short`. */
export function shortOrLong<A, B>(
  short: Field<A>,
  long: Field<B>,
  description = '',
  traits?: FieldTraits,
): Field<A | B, false> {
  return {
    description,
    schema: { anyOf: [short.schema, long.schema] },
    read(value, path, reading) {
      if (isObject(value)) return long.read(value, path, reading);
      const mayMeanLong = short.schema.type === 'boolean' || (Array.isArray(value) && short.schema.type !== 'array');
      return short.read(value, path, mayMeanLong ? namingLongForm(reading, long) : reading);
    },
    present: false,
    ...traits,
  };
}

export function schemaOf(shape: Shape): JsonSchema {
  const fields = Object.entries(shape);
  const names = fields.filter(([, field]) => isRequired(field)).map(([name]) => name);
  const described = (field: Field): JsonSchema => ({
    ...field.schema,
    ...(field.description && { description: field.description }),
    ...(field.default !== undefined && { default: field.default }),
  });
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map(([name, field]) => [name, described(field)])),
    ...(names.length > 0 && { required: names }),
    additionalProperties: false,
  };
}

/** The shape's own name for a key, which may be an alias or differ in case and separators. */
export function nameIn(shape: Shape, key: string): string | undefined {
  if (Object.hasOwn(shape, key)) return key;
  const normalized = normalizeName(key);
  return Object.entries(shape).find(([name, field]) =>
    [name, ...(field.aliases ?? [])].some((alias) => normalizeName(alias) === normalized),
  )?.[0];
}

/** Reads the given keys and fills in defaults. The caller checks for missing required keys. */
export function readShape<S extends Shape>(shape: S, given: JsonObject, path: Path, reading: Reading): Values<S> {
  const values: JsonObject = {};
  for (const [key, raw] of Object.entries(given)) {
    const keyPath = [...path, key];
    const name = nameIn(shape, key);
    const field = name === undefined ? undefined : shape[name];
    if (name === undefined || !field) {
      reading.unknownKey(
        keyPath,
        Object.keys(shape).filter((known) => !shape[known]?.hidden),
      );
      continue;
    }
    const value = raw ?? field.whenNull;
    if (value === undefined || (value === '' && !field.allowEmpty)) {
      if (raw === null && !isRequired(field)) reading.repaired(keyPath, 'was null, and is left out');
      continue;
    }
    if (!field.verbatim && reading.defer?.(keyPath, value)) continue;
    const read = field.read(value, keyPath, reading);
    if (read === undefined) continue;
    if (name !== key) reading.repaired(keyPath, `was read as "${name}"`);
    if (Object.hasOwn(values, name) && JSON.stringify(values[name]) !== JSON.stringify(read)) {
      reading.invalid(keyPath, `is another name for "${name}", which has a different value; give only one`);
    }
    values[name] = read;
  }
  for (const name of Object.keys(shape)) {
    const fallback = shape[name]?.default;
    if (fallback !== undefined && !Object.hasOwn(values, name)) values[name] = fallback;
  }
  return values as Values<S>;
}
