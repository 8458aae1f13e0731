import type { Field } from '../../lib/fields/field.js';
import { boolean } from '../../lib/fields/scalars.js';
import { splitTrailer } from '../../lib/github/markers/marker.js';
import { GITHUB_BODY_LIMIT } from '../../lib/github/models.js';
import { kindName } from '../../lib/run-context/event.js';
import { Refusal } from '../../lib/util/errors.js';
import { paragraphs } from '../../lib/util/markdown.js';
import { includesName } from '../../lib/util/names.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import type { ApplyContext, FetchedTarget, Outcome } from '../context.js';
import type { BodyEdit } from './rewrite-body.js';

/** The option that lets items change a field. Its key alone, with no value, is `true`. */
export function permit(field: string, description = `Let the agent change \`${field}\`.`): Field<boolean, false> {
  return boolean(description, { whenNull: true, aliases: [`allow-${field}`] });
}

/** The fields that a policy enables. If it enables none, the default fields that it does not set to `false`. */
export function permittedFields<Name extends string>(
  options: Partial<Record<NoInfer<Name>, boolean>>,
  all: readonly Name[],
  usual: readonly NoInfer<Name>[],
): Name[] {
  const named = all.filter((name) => options[name]);
  return named.length > 0 ? named : usual.filter((name) => options[name] !== false);
}

/** The fields that a tool need not offer. */
export function notPermitted(all: readonly string[], permitted: readonly string[]): string[] {
  return [...all.filter((name) => !permitted.includes(name)), ...(permitted.includes('body') ? [] : ['operation'])];
}

export function checkAnyPermitted(permitted: readonly string[]): string | undefined {
  return permitted.length === 0 ? 'these options leave no field that an item may change. Permit one.' : undefined;
}

/** Refuses an update that changes nothing, or a field that the policy does not permit. */
export function checkChanges<Item extends object>(
  item: Item,
  all: readonly string[],
  permitted: readonly string[],
): Item {
  const given = all.filter((name) => name in item);
  const choices = joinWithOr(permitted.map(quote));
  const forbidden = given.filter((name) => !permitted.includes(name));
  if (forbidden.length > 0) {
    throw new Refusal(`The policy does not permit changing ${joinWithOr(forbidden.map(quote))}. Send only ${choices}.`);
  }
  if (given.length === 0) throw new Refusal(`There is nothing to change. Give ${choices}.`);
  return item;
}

type Value = string | number | boolean | null | readonly string[] | undefined;

function isSame(wanted: Value, current: Value): boolean {
  if (!Array.isArray(wanted) || !Array.isArray(current)) return wanted === current;
  return wanted.every((name) => includesName(current, name)) && current.every((name) => includesName(wanted, name));
}

/** The values that are asked for and differ from the present ones; `undefined` where none does. */
export function changesTo<Wanted extends Record<string, Value>>(
  current: Partial<Record<keyof Wanted, Value>>,
  wanted: Wanted,
): Partial<Wanted> | undefined {
  const changes = Object.entries(wanted).filter(
    ([name, value]) => value !== undefined && !isSame(value, current[name]),
  );
  return changes.length > 0 ? (Object.fromEntries(changes) as Partial<Wanted>) : undefined;
}

export function unchanged({ kind, url }: FetchedTarget, hasMarker: boolean): Outcome {
  if (hasMarker) return { status: 'already-applied', url };
  return { status: 'unchanged', url, reason: `The ${kindName(kind)} is already as the item asks.` };
}

/** For a preview: a list that replaces another, which may be empty. */
export function replacement(names: readonly string[] | undefined): string | undefined {
  return names && (names.join(', ') || 'none');
}

export const OPERATIONS = ['append', 'prepend', 'replace', 'replace-island'] as const;

/** The edit that an item asks for, if it has a body. */
export function planEdit(
  context: ApplyContext,
  body: string | undefined,
  operation: BodyEdit['operation'],
): BodyEdit | undefined {
  if (body === undefined) return undefined;
  const compose = (text: string, footer?: false): ReturnType<typeof splitTrailer> =>
    splitTrailer(context.body(text, { role: 'edit', footer }));
  const { text, markers } = compose(body, false);
  const footer = compose('').text.slice(compose('', false).text.length).trim();
  const overwrites = operation === 'replace' ? context.conflicts.laterKeys : [];
  return { operation, text, footer, overwrites, marker: { ...markers[0], key: context.key } };
}

export function editPreview(edit: BodyEdit | undefined): string | undefined {
  return edit && paragraphs(edit.text, edit.footer);
}

/** Whether a body shows that the edit was made. */
export function hasEdit(body: string, edit: BodyEdit | undefined): boolean {
  return splitTrailer(body).markers.some(({ key, role }) => role === 'edit' && key === edit?.marker.key);
}

/** A body with the edit made, if there is one. The Markdown parser loads only now, so that the collector starts fast. */
export async function editedBody(
  body: string,
  edit: BodyEdit | undefined,
  limit = GITHUB_BODY_LIMIT,
): Promise<string | undefined> {
  return edit && (await import('./rewrite-body.js')).rewrite(body, edit, limit);
}

/**
 * For `changes`: the new body if the operation replaces it, or `true` if it adds text, which only a replacement undoes.
 */
export function bodySetTo(body: string | undefined, operation: BodyEdit['operation']): string | true | undefined {
  return body === undefined || operation.startsWith('replace') ? body : true;
}

/**
 * The edit that remains to be made, or `done` if its marker shows that the whole item was applied. The marker is not
 * enough if an earlier item sets the same fields: a re-run has just applied that item again, so this one must set them
 * again too.
 */
export function remainingEdit(
  context: ApplyContext,
  body: string,
  edit: BodyEdit | undefined,
): BodyEdit | 'done' | undefined {
  if (!hasEdit(body, edit)) return edit;
  return context.conflicts.earlier ? undefined : 'done';
}
