import { list } from '../../lib/fields/composite.js';
import type { Values } from '../../lib/fields/field.js';
import { choice, label, markdown, title } from '../../lib/fields/scalars.js';
import { Refusal } from '../../lib/util/errors.js';
import { includesName, matchesAny } from '../../lib/util/names.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import { defineType } from '../definition.js';
import { allowList, FOOTER_OPTION } from '../options.js';
import {
  bodySetTo,
  changesTo,
  checkAnyPermitted,
  checkChanges,
  editedBody,
  editPreview,
  notPermitted,
  OPERATIONS,
  permit,
  permittedFields,
  planEdit,
  remainingEdit,
  replacement,
  unchanged,
} from '../shared/edit-body.js';
import { fetchLabelIds, relabel } from './labels.js';

const FIELDS = ['title', 'body', 'labels'] as const;
const UPDATE = 'mutation ($input: UpdateDiscussionInput!) { updateDiscussion(input: $input) { discussion { id } } }';

const OPTIONS = {
  title: permit(
    'title',
    'Let the agent change `title`. If you enable any fields here, the agent can change only those. If you enable none, it can change `title` and `body`.',
  ),
  body: permit('body'),
  labels: permit('labels'),
  'allowed-labels': allowList(
    label(),
    'The only labels that the agent may add or remove. `*` is a wildcard. This also turns on `labels`.',
  ),
  ...FOOTER_OPTION,
};

type Options = Values<typeof OPTIONS>;

function permitted(options: Options): string[] {
  const labels = options.labels ?? (options['allowed-labels']?.length ? true : undefined);
  return permittedFields({ ...options, labels }, FIELDS, ['title', 'body']);
}

function isAllowed(name: string, { 'allowed-labels': allowed = [] }: Options): boolean {
  return allowed.length === 0 || matchesAny(name, allowed);
}

export const updateDiscussion = defineType({
  name: 'update-discussion',
  description: 'Change a discussion.',
  action: 'Update',
  max: 1,
  target: { kinds: ['discussion'], field: 'discussion_number', aliases: ['item_number'] },
  resumable: true,
  fields: {
    title: title(),
    body: markdown('Markdown'),
    operation: choice(OPERATIONS, 'For body; default replace'),
    labels: list(label(), 'Replaces all', { maxItems: 10, replaces: true }),
  },
  options: OPTIONS,
  example: { item: { discussion_number: 3, body: 'Should the shop sell gift cards, and for which amounts?' } },
  permissions: () => ({ discussions: 'write' }),
  changes: ({ title, labels, body, operation = 'replace' }) => ({ title, labels, body: bodySetTo(body, operation) }),
  checkOptions: (options) => checkAnyPermitted(permitted(options)),
  limits: ({ 'allowed-labels': allowed = [] }) => [allowed.length > 0 && `Labels: only ${joinWithOr(allowed)}.`],
  omits: (options) => notPermitted(FIELDS, permitted(options)),

  check(item, options) {
    checkChanges(item, FIELDS, permitted(options));
    const refused = item.labels?.find((name) => !isAllowed(name, options));
    if (refused === undefined) return item;
    const allowed = joinWithOr(options['allowed-labels'] ?? []);
    throw new Refusal(`The label ${quote(refused)} is not allowed ("allowed-labels"). Use ${allowed}.`);
  },

  async apply(item, options, context) {
    const edit = planEdit(context, item.body, item.operation ?? 'replace');
    const facts = { Operation: edit?.operation, Labels: replacement(item.labels) };
    context.preview({ title: item.title, body: editPreview(edit), facts });

    const target = await context.subject();
    const { url, nodeId, labels: current } = target;
    // The text is written last, so its marker shows that the whole item was applied.
    const pendingEdit = remainingEdit(context, target.body, edit);
    if (pendingEdit === 'done') return { status: 'already-applied', url };
    const text = changesTo(target, { title: item.title, body: await editedBody(target.body, pendingEdit) });
    const wanted = item.labels ?? current;
    const toAdd = wanted.filter((name) => !includesName(current, name));
    const toRemove = current.filter((name) => !includesName(wanted, name) && isAllowed(name, options));
    if (!text && toAdd.length + toRemove.length === 0) return unchanged(target, pendingEdit !== edit);
    // If there is text to write, a missing label is only a warning.
    await relabel(context, 'add', nodeId, await fetchLabelIds(context, toAdd, text && context.warn));
    await relabel(context, 'remove', nodeId, await fetchLabelIds(context, toRemove));
    if (text) await context.github.mutate(UPDATE, { input: { discussionId: nodeId, ...text } });
    return { url };
  },
});
