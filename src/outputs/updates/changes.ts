import { kindName } from '../../lib/run-context/event.js';
import { includesName } from '../../lib/util/names.js';
import type { Outcome, Subject } from '../context.js';

type Value = string | number | boolean | null | readonly string[] | undefined;

function isSame(wanted: Value, present: Value): boolean {
  if (!Array.isArray(wanted) || !Array.isArray(present)) return wanted === present;
  return wanted.every((name) => includesName(present, name)) && present.every((name) => includesName(wanted, name));
}

/** The values that are asked for and differ from the present ones; `undefined` where none does. */
export function changesTo<Wanted extends Record<string, Value>>(
  present: Partial<Record<keyof Wanted, Value>>,
  wanted: Wanted,
): Partial<Wanted> | undefined {
  const changes = Object.entries(wanted).filter(
    ([name, value]) => value !== undefined && !isSame(value, present[name]),
  );
  return changes.length > 0 ? (Object.fromEntries(changes) as Partial<Wanted>) : undefined;
}

export function unchanged({ kind, url }: Subject, hasMarker: boolean): Outcome {
  if (hasMarker) return { status: 'already-applied', url };
  return { status: 'unchanged', url, reason: `The ${kindName(kind)} is already as the item asks.` };
}

/** For a preview: a list that replaces another, which may be empty. */
export function replacement(names: readonly string[] | undefined): string | undefined {
  return names && (names.join(', ') || 'none');
}
