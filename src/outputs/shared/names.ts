import { list } from '../../lib/fields/composite.js';
import type { Field } from '../../lib/fields/field.js';
import { text } from '../../lib/fields/scalars.js';
import { Refusal } from '../../lib/util/errors.js';
import { matchesAny, mergeNames } from '../../lib/util/names.js';
import { count, quote } from '../../lib/util/text.js';
import type { CheckContext } from '../context.js';
import type { StateChanges } from '../definition.js';
import { allowList } from '../options.js';

/** Which labels, logins or other names a policy lets an item use. An empty list sets no limit. */
export interface NameLists {
  readonly allowed?: readonly string[];
  readonly blocked?: readonly string[];
}

export function nameListOptions(plural: string): Record<keyof NameLists, Field<string[], false>> {
  return {
    allowed: allowList(text(), `The only ${plural} that the agent may choose. \`*\` is a wildcard.`),
    blocked: list(
      text(),
      `The ${plural} that the agent may never choose, even if they match the allowed ones. \`*\` is a wildcard.`,
    ),
  };
}

/** The option of a type that creates something, and lets the item add labels to the policy's. */
export const ALLOWED_LABELS_OPTION = {
  'allowed-labels': allowList(
    text(),
    'The only labels that the agent may choose, besides those in `labels`. `*` is a wildcard.',
  ),
};

/** The lists as sentences, for a tool's description or a refusal. */
export function describeLists({ allowed = [], blocked = [] }: NameLists, heading = 'Allowed'): string[] {
  return [
    ...(allowed.length > 0 ? [`${heading}: ${allowed.join(', ')}.`] : []),
    ...(blocked.length > 0 ? [`Blocked: ${blocked.join(', ')}.`] : []),
  ];
}

function isAllowed(name: string, { allowed = [], blocked = [] }: NameLists): boolean {
  return (allowed.length === 0 || matchesAny(name, allowed)) && !matchesAny(name, blocked);
}

function policySpelling(name: string, { allowed = [] }: NameLists): string {
  return allowed.find((entry) => entry.toLowerCase() === name.toLowerCase()) ?? name;
}

/** The name as the policy spells it. Refuses one that the lists exclude. */
export function allowedName(name: string, lists: NameLists, noun: string): string {
  if (isAllowed(name, lists)) return policySpelling(name, lists);
  throw new Refusal(`The ${noun} ${quote(name)} is not allowed. ${describeLists(lists).join(' ')}`);
}

/**
 * The allowed names, without duplicates. Any other name is refused during the tool call, and dropped with a warning in
 * later stages.
 */
export function allowedNames(
  names: readonly string[],
  lists: NameLists,
  noun: string,
  { duringToolCall, warn }: CheckContext,
): string[] {
  return mergeNames(names).flatMap((name) => {
    if (duringToolCall || isAllowed(name, lists)) return [allowedName(name, lists, noun)];
    warn(`The ${noun} ${quote(name)} is not allowed, and was dropped.`);
    return [];
  });
}

/** The item with only the labels that `allowed-labels` lets it add. Repeating one of the policy's adds none. */
export function withAllowedLabels<Item extends { readonly labels?: readonly string[] }>(
  item: Item,
  { labels = [], 'allowed-labels': allowed = [] }: Partial<Record<'labels' | 'allowed-labels', readonly string[]>>,
  context: CheckContext,
): Item {
  if (!item.labels || allowed.length === 0) return item;
  return { ...item, labels: allowedNames(item.labels, { allowed: mergeNames(allowed, labels) }, 'label', context) };
}

/** In gh-aw, the `max` of a type that names people also bounds the names in one item. */
export function withinMax(names: readonly string[], options: object, noun: string, context: CheckContext): string[] {
  const { max = 0 } = options as { max?: number };
  if (max <= 0 || names.length <= max) return [...names];
  const limit = `One item may name at most ${count(max, noun)} ("max")`;
  if (context.duringToolCall) throw new Refusal(`${limit}. Name fewer.`);
  context.warn(`${limit}, so these were dropped: ${names.slice(max).join(', ')}.`);
  return names.slice(0, max);
}

/** Like `allowedNames`, but refuses the item if no name is left. */
export function requireAllowedNames(
  names: readonly string[],
  lists: NameLists,
  noun: string,
  context: CheckContext,
): string[] {
  const [first] = names;
  if (first === undefined) throw new Refusal(`The list is empty. Name at least one ${noun}.`);
  const kept = allowedNames(names, lists, noun, context);
  // No name is allowed, so this call throws the refusal for the first one.
  return kept.length > 0 ? kept : [allowedName(first, lists, noun)];
}

/** For `changes`: each name as added or removed. */
export function namesSetTo(kind: string, names: readonly string[], present: boolean): StateChanges {
  return Object.fromEntries(names.map((name) => [`${kind}:${name.toLowerCase()}`, present]));
}
