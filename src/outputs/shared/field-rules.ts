/** Options that make an item's field required, or turn it off. */
import { boolean } from '../../lib/fields/scalars.js';
import { Refusal } from '../../lib/util/errors.js';
import { dig } from '../../lib/util/json.js';
import type { CheckContext } from '../context.js';

/** For `check`. The type lists the same fields in `requires`, so that its tool asks for them. */
export function requireFields(item: object, names: readonly string[], option?: string): void {
  const missing = names.find((name) => dig(item, name) === undefined);
  if (!missing) return;
  throw new Refusal(
    `"${missing}" is required${option ? ` ("${option}")` : ''}, and is missing or empty. Give it a value.`,
  );
}

/** Refuses these fields during the tool call, and drops them with a warning later. `why` is a sentence. */
export function withoutFields<Item extends object>(
  item: Item,
  names: readonly (keyof Item & string)[],
  why: string,
  { duringToolCall, warn }: CheckContext,
): Item {
  const given = names.filter((name) => item[name] !== undefined);
  if (given.length === 0) return item;
  const listed = given.map((name) => `"${name}"`).join(', ');
  if (duringToolCall) throw new Refusal(`${why} Leave out ${listed}.`);
  warn(`${why} Dropped: ${listed}.`);
  const kept = { ...item };
  for (const name of given) delete kept[name];
  return kept;
}

export const TEMPORARY_ID_OPTION = { 'require-temporary-id': boolean('Refuse an item that has no `temporary_id`.') };

export function requiredId(options: { readonly 'require-temporary-id'?: boolean }): string[] {
  return options['require-temporary-id'] ? ['temporary_id'] : [];
}
