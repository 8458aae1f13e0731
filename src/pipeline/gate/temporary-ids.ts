import type { TextKind } from '../../lib/fields/field.js';
import { TEMPORARY_ID_IN_TEXT, toTemporaryId } from '../../lib/fields/references.js';
import type { DroppedLine } from '../../lib/recording/manifest.js';
import { replaceInProse } from '../../lib/sanitize/index.js';
import { isObject, type JsonObject } from '../../lib/util/json.js';
import type { Accepted } from './gate.js';

/** The item's fields, with temporary ids outside code replaced. An id stays if `replace` returns `undefined`. */
export function replaceIdsInText(
  { rule, fields }: Accepted,
  replace: (id: string) => string | undefined,
  finish: (changed: string, field: string, kind: TextKind) => string = (changed) => changed,
): JsonObject {
  const replaced = Object.entries(fields).map(([name, original]) => {
    const kind = rule.type.fields[name]?.text;
    if (kind !== 'markdown' && kind !== 'title' && kind !== 'data') return [name, original];
    const inValue = (value: unknown): unknown => {
      if (isObject(value)) return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, inValue(one)]));
      if (typeof value !== 'string' || !/#aw_/i.test(value)) return value;
      const text = replaceInProse(
        value,
        TEMPORARY_ID_IN_TEXT,
        (match) => replace(match.slice(1).toLowerCase()) ?? match,
      );
      return text === value ? value : finish(text, name, kind);
    };
    return [name, inValue(original)];
  });
  return Object.fromEntries(replaced);
}

/** How an item uses a temporary id. One in a text has no `field`. */
export interface IdUse {
  readonly id: string;
  readonly field?: string;
  /** The item can be created first, and linked once the id is resolved. */
  readonly late: boolean;
}

const usesByFields = new WeakMap<JsonObject, readonly IdUse[]>();

/** A quick check, which is false for most items. */
function mayUseId(value: unknown): boolean {
  if (typeof value === 'string') return /aw_/i.test(value);
  return typeof value === 'object' && value !== null && Object.values(value).some(mayUseId);
}

function findUses(item: Accepted): IdUse[] {
  const uses = Object.entries(item.fields).flatMap(([field, value]): IdUse[] => {
    const { reference, late = false } = item.rule.type.fields[field] ?? {};
    return reference
      ? [value]
          .flat()
          .flatMap((one) => toTemporaryId(one) ?? [])
          .map((id) => ({ id, field, late }))
      : [];
  });
  const cited = new Set<string>();
  replaceIdsInText(item, (id) => void cited.add(id));
  return [...uses, ...[...cited].map((id) => ({ id, late: false }))];
}

export function idUses(item: Accepted): readonly IdUse[] {
  const cached = usesByFields.get(item.fields);
  if (cached) return cached;
  const uses = mayUseId(item.fields) ? findUses(item) : [];
  usesByFields.set(item.fields, uses);
  return uses;
}

/** The temporary ids that an item uses, as a target or in its text. */
export function idsUsedBy(item: Accepted): string[] {
  const uses = idUses(item);
  return uses.length === 0 ? [] : [...new Set(uses.map(({ id }) => id))];
}

/** `USER>CREATOR` for each pair of types of which an item of the first uses a temporary id of the second. */
export function typeDependencies(items: readonly Accepted[], dismissed: readonly DroppedLine[]): string[] {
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
