import { matchEnd } from './patterns.js';

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The value of a JSON text, or `undefined` where it is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The value at a path of keys in data of unknown shape. */
export function dig(value: unknown, ...keys: readonly (string | number)[]): unknown {
  let found = value;
  for (const key of keys) {
    if (typeof found !== 'object' || found === null || !Object.hasOwn(found, key)) return undefined;
    found = (found as JsonObject)[key];
  }
  return found;
}

export function asString(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export function asNumber(value: unknown): number | undefined {
  return typeof value === 'number' && Number.isFinite(value) ? value : undefined;
}

export function asArray(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** How many lists and objects may be inside one another. `JSON.stringify` overflows the stack on a few thousand. */
export const MAX_DEPTH = 64;

export function isTooDeep(value: unknown, levels = MAX_DEPTH): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((part) => isTooDeep(part, levels - 1));
}

/** The content of a string, or as much of it as can be matched with a small stack. */
const STRING_CONTENT = /[^"\\]*(?:\\.[^"\\]*){0,1000}/sy;

/** Estimates the number of values without parsing, because a parsed `{},` takes 20 times its size in memory. */
export function countValues(json: string): number {
  let values = 1;
  let inString = false;
  for (let index = 0; index < json.length; index++) {
    if (inString) index = matchEnd(STRING_CONTENT, json, index);
    const char = json[index];
    if (char === '"') inString = !inString;
    else if (char === '\\') index++;
    else if (!inString && (char === ',' || char === '[' || char === '{')) values++;
  }
  return values;
}

function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (!isObject(value) || typeof value.toJSON === 'function') return value;
  const sorted: JsonObject = Object.hasOwn(value, '__proto__') ? Object.create(null) : {};
  for (const key of Object.keys(value).sort()) sorted[key] = withSortedKeys(value[key]);
  return sorted;
}

/** JSON with sorted keys: equal values give equal text. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(withSortedKeys(value));
}
