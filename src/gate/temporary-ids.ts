import { isObject, type JsonObject } from '../base/json.js';
import type { Dismissal } from '../recording/manifest.js';
import { replaceInProse } from '../sanitize/index.js';
import { TEMPORARY_ID_IN_TEXT } from '../schema/references.js';
import type { Accepted } from './gate.js';

/** The item's fields, with each temporary id in their prose (never in code) replaced where `replace` has a text for it. */
export function replaceIdsInText({ rule, fields }: Accepted, replace: (id: string) => string | undefined): JsonObject {
  const inValue = (value: unknown): unknown => {
    if (isObject(value)) return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, inValue(one)]));
    if (typeof value !== 'string' || !/#aw_/i.test(value)) return value;
    return replaceInProse(value, TEMPORARY_ID_IN_TEXT, (match) => replace(match.slice(1).toLowerCase()) ?? match);
  };
  const replaced = Object.entries(fields).map(([name, value]) => {
    const kind = rule.type.fields[name]?.text;
    return [name, kind === 'markdown' || kind === 'title' || kind === 'data' ? inValue(value) : value];
  });
  return Object.fromEntries(replaced);
}

/** The temporary ids that an item uses, as a target or in its text. */
export function idsUsedBy(item: Accepted): string[] {
  const ids = new Set<string>();
  for (const [name, value] of Object.entries(item.fields)) {
    if (item.rule.type.fields[name]?.reference && typeof value === 'string') ids.add(value);
  }
  replaceIdsInText(item, (id) => void ids.add(id));
  return [...ids];
}

/** `USER>CREATOR` for each pair of types of which an item of the first uses a temporary id of the second. */
export function citationsAmong(items: readonly Accepted[], dismissed: readonly Dismissal[]): string[] {
  const creators = new Map([
    ...dismissed.map(({ temporaryId, type }) => [temporaryId, type] as const),
    ...items.map((item) => [idDeclaredBy(item), item.rule.type.name] as const),
  ]);
  const pairs = items.flatMap((item) =>
    idsUsedBy(item).flatMap((id) => (creators.has(id) ? `${item.rule.type.name}>${creators.get(id)}` : [])),
  );
  return [...new Set(pairs)];
}

/** The temporary id that an item gives to what it creates. */
export function idDeclaredBy({ rule, fields }: Accepted): string | undefined {
  return rule.type.creates && typeof fields.temporary_id === 'string' ? fields.temporary_id : undefined;
}
