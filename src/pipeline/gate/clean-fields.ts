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
  /** The agent can still shorten what is too long; later, it is cut. */
  readonly duringToolCall: boolean;
  warn(message: string): void;
  /** Is told what the sanitizer changed in a field. */
  edited(name: string, result: Sanitized): void;
}

function cleanString(
  name: string,
  text: string,
  field: Field,
  limit: number,
  cleaning: CleanOptions,
): string | undefined {
  const kind = field.text ?? 'plain';
  const tooLong = (length: number): Refusal =>
    new Refusal(`"${name}" has ${count(length, 'character')}, and the limit is ${formatNumber(limit)}. Shorten it.`);
  const canCut = !cleaning.duringToolCall && (kind === 'markdown' || kind === 'title' || kind === 'commit');
  const result = cleanText(
    text,
    kind,
    canCut && text.length > limit ? { ...cleaning.rules, maxLength: limit } : cleaning.rules,
  );
  // Cleaning can make a text longer.
  const fitted =
    canCut && result.text.length > limit ? cleanText(text, kind, { ...cleaning.rules, maxLength: limit }) : result;
  if (fitted.text.length > limit) {
    if (cleaning.duringToolCall || field.replaces || kind !== 'label') throw tooLong(fitted.text.length);
    cleaning.warn(`The label ${quote(fitted.text)} is over ${limit} characters long, and was dropped.`);
    return undefined;
  }
  cleaning.edited(name, fitted);
  if (fitted.text.trim() !== '' || field.allowEmpty) return fitted.text;
  if (!field.replaces) return undefined;
  throw new Refusal(
    `"${name}" replaces the whole list, and nothing is left of ${quote(text)} once it is cleaned. Remove that entry.`,
  );
}

/** Cleans every text in an item's fields, each in the way that fits where it ends up. Blank ones are left out. */
export function cleanFields(values: JsonObject, rule: Rule, policy: Policy, cleaning: CleanOptions): JsonObject {
  const cleanEntries = (from: JsonObject, clean: (value: unknown, name: string) => unknown): JsonObject =>
    Object.fromEntries(
      Object.entries(from)
        .map(([name, value]) => [name, clean(value, name)])
        .filter(([, value]) => value !== undefined),
    );

  return cleanEntries(values, (whole, name) => {
    const field = rule.type.fields[name];
    if (!field?.text) return whole;
    const limit = lengthLimit(name, field, rule, policy) ?? Number.POSITIVE_INFINITY;
    const clean = (value: unknown): unknown => {
      if (typeof value === 'string') return cleanString(name, value, field, limit, cleaning);
      if (isObject(value)) return cleanEntries(value, clean);
      return Array.isArray(value) ? [...new Set(value.map(clean))].filter((one) => one !== undefined) : value;
    };
    const cleaned = clean(whole);
    const { maxItems } = field.schema;
    if (
      cleaning.duringToolCall ||
      field.replaces ||
      !Array.isArray(cleaned) ||
      typeof maxItems !== 'number' ||
      cleaned.length <= maxItems
    )
      return cleaned;
    cleaning.warn(`"${name}" has ${cleaned.length} entries; only the first ${maxItems} are kept.`);
    return cleaned.slice(0, maxItems);
  });
}
