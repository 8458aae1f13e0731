import type { Field } from '../../lib/fields/field.js';
import type { Sanitized, SanitizeOptions } from '../../lib/sanitize/index.js';
import { Refusal } from '../../lib/util/errors.js';
import { isObject, type JsonObject } from '../../lib/util/json.js';
import { count, formatNumber, quote } from '../../lib/util/text.js';
import { lengthLimit } from '../../policy/lengths.js';
import type { Policy, Rule } from '../../policy/policy.js';
import { cleanText } from './text-rules.js';

interface CleanOptions {
  readonly rules: SanitizeOptions;
  /** During a tool call, a text that is too long is refused so that the agent can shorten it. Later it is truncated. */
  readonly duringToolCall: boolean;
  warn(message: string): void;
  /** Called with the sanitizer's result for each text. */
  edited(name: string, result: Sanitized): void;
}

function cleanString(
  name: string,
  text: string,
  field: Field,
  limit: number,
  options: CleanOptions,
): string | undefined {
  const kind = field.text ?? 'plain';
  const tooLong = (length: number): Refusal =>
    new Refusal(`"${name}" has ${count(length, 'character')}, and the limit is ${formatNumber(limit)}. Shorten it.`);
  const canTruncate = !options.duringToolCall && (kind === 'markdown' || kind === 'title' || kind === 'commit');
  const result = cleanText(
    text,
    kind,
    canTruncate && text.length > limit ? { ...options.rules, maxLength: limit } : options.rules,
  );
  // Cleaning can make a text longer.
  const truncated =
    canTruncate && result.text.length > limit ? cleanText(text, kind, { ...options.rules, maxLength: limit }) : result;
  if (truncated.text.length > limit) {
    if (options.duringToolCall || field.replaces || kind !== 'label') throw tooLong(truncated.text.length);
    options.warn(`The label ${quote(truncated.text)} is over ${limit} characters long, and was dropped.`);
    return undefined;
  }
  options.edited(name, truncated);
  if (truncated.text.trim() !== '' || field.allowEmpty) return truncated.text;
  if (!field.replaces) return undefined;
  throw new Refusal(
    `"${name}" replaces the whole list, and ${quote(text)} is empty after sanitizing. Remove that entry.`,
  );
}

/** Leaves out the entries for which `clean` returns `undefined`. */
function cleanEntries(from: JsonObject, clean: (value: unknown, name: string) => unknown): JsonObject {
  // The copy has every key as its own, so assigning to "__proto__" sets no prototype.
  const cleaned = { ...from };
  for (const name of Object.keys(from)) {
    cleaned[name] = clean(from[name], name);
    if (cleaned[name] === undefined) delete cleaned[name];
  }
  return cleaned;
}

/** Sanitizes every text in an item's fields according to its kind (Markdown, title, label...), and drops blank ones. */
export function cleanFields(values: JsonObject, rule: Rule, policy: Policy, options: CleanOptions): JsonObject {
  return cleanEntries(values, (original, name) => {
    const field = rule.type.fields[name];
    if (!field?.text) return original;
    const limit = lengthLimit(name, field, rule, policy) ?? Number.POSITIVE_INFINITY;
    const cleanPart = (value: unknown, key: string): unknown => {
      const part = field.parts?.[key];
      if (!part?.text || typeof value !== 'string') return value;
      return cleanString(`${name}.${key}`, value, part, part.maxLength ?? Number.POSITIVE_INFINITY, options);
    };
    const clean = (value: unknown): unknown => {
      if (typeof value === 'string') return cleanString(name, value, field, limit, options);
      if (isObject(value)) {
        const map = cleanEntries(value, field.parts ? cleanPart : clean);
        // A map that has lost a required text is dropped, as a blank text in its place would be.
        return Object.keys(value).some((key) => field.parts?.[key]?.present && !(key in map)) ? undefined : map;
      }
      return Array.isArray(value) ? [...new Set(value.map(clean))].filter((one) => one !== undefined) : value;
    };
    const cleaned = clean(original);
    const { maxItems } = field.schema;
    if (
      options.duringToolCall ||
      field.replaces ||
      !Array.isArray(cleaned) ||
      typeof maxItems !== 'number' ||
      cleaned.length <= maxItems
    )
      return cleaned;
    options.warn(`"${name}" has ${cleaned.length} entries; only the first ${maxItems} are kept.`);
    return cleaned.slice(0, maxItems);
  });
}
