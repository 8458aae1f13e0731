import { list } from '../../lib/fields/composite.js';
import { required, type Values, withDefault } from '../../lib/fields/field.js';
import { boolean, integer } from '../../lib/fields/scalars.js';
import { isNotFound, orUndefined } from '../../lib/github/errors.js';
import { type Issue, labelNames } from '../../lib/github/models.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { includesName } from '../../lib/util/names.js';
import { fullName } from '../../lib/util/repo.js';
import { count, joinWithOr, quote } from '../../lib/util/text.js';
import type { ApplyContext, CheckContext } from '../context.js';
import { defineType } from '../definition.js';
import {
  checkIntent,
  INTENT_FIELDS,
  INTENT_OPTION,
  type Intent,
  intentFacts,
  intentOf,
  intentOmits,
  intentRequires,
  restIntent,
  suggested,
} from '../shared/intent.js';
import { describeLists, nameListOptions, namesSetTo, requireAllowedNames } from '../shared/names.js';
import { kindFromEvent, kindLimits, refuseKind } from '../shared/target-kinds.js';
import { LABEL_ENTRY, type LabelEntry, nameOfLabel, withIntent } from './label-entries.js';
import { checkLabelledKind, LABELLED, LABELLED_OPTIONS } from './labelled.js';

const DEFAULT_MAX = 5;
const GITHUB_MAX = 100;

function labelsPerItem({ max }: { readonly max?: number }): number {
  return max === -1 ? GITHUB_MAX : Math.min(max || DEFAULT_MAX, GITHUB_MAX);
}

/** Each label needs its reasons, which are its own or the item's. */
function checkIntents<Item extends Intent & { readonly labels: LabelEntry[] }>(
  item: Item,
  options: Values<typeof INTENT_OPTION>,
  context: CheckContext,
): Item {
  const checked = item.labels.map((entry) => checkIntent(withIntent(entry, item), options, context));
  if (options['issue-intent'] !== false) return item;
  return { ...checkIntent(item, options, context), labels: checked.map(nameOfLabel) };
}

function describeLabel(label: Intent & { readonly name: string }): [string, string] {
  const facts = Object.entries(intentFacts(label)).flatMap(([name, value]) => (value ? `${name}: ${value}` : []));
  return [`Label ${label.name}`, facts.join('; ') || 'added'];
}

async function requireExisting({ github, repo }: ApplyContext, names: readonly string[]): Promise<void> {
  const missing: string[] = [];
  for (const name of names) {
    const request = github.read('GET /repos/{owner}/{repo}/labels/{name}', { ...repo, name });
    if (!(await orUndefined(request, isNotFound))) missing.push(name);
  }
  if (missing.length === 0) return;
  throw new Failure(
    `${fullName(repo)} has no label ${joinWithOr(missing.map(quote))}, so none was added. Create it, or set "create-if-missing: true".`,
  );
}

export const addLabels = defineType({
  name: 'add-labels',
  description: 'Add labels.',
  action: 'Add labels to',
  max: DEFAULT_MAX,
  ...LABELLED,
  resumable: true,
  fields: { labels: required(list(LABEL_ENTRY, '', { aliases: ['label'] })), ...INTENT_FIELDS },
  options: {
    max: integer(
      'The maximum number of items in one run, and also the maximum number of labels in one item. `-1` means no limit.',
      { min: -1 },
    ),
    ...nameListOptions('labels'),
    ...LABELLED_OPTIONS,
    'create-if-missing': withDefault(
      boolean('Let GitHub create a label that does not exist yet. With `false`, an item with such a label fails.'),
      true,
    ),
    ...INTENT_OPTION,
  },
  example: { item: { item_number: 4, labels: ['documentation'] } },
  changes: (item) =>
    namesSetTo('label', item.labels.filter((one) => !withIntent(one, item).suggest).map(nameOfLabel), true),
  omits: intentOmits,
  requires: intentRequires,
  limits: (options) => [
    `Max ${count(labelsPerItem(options), 'label')} per call.`,
    ...describeLists(options),
    ...kindLimits(options),
  ],

  check(given, options, context) {
    refuseKind(kindFromEvent(given, options, context), options);
    const names = requireAllowedNames(given.labels.map(nameOfLabel), options, 'label', context);
    const limit = labelsPerItem(options);
    if (names.length > limit) {
      const excess = `"labels" has ${names.length} entries, and the limit is ${limit} ("max").`;
      if (context.duringToolCall) throw new Refusal(`${excess} Send fewer.`);
      context.warn(`${excess} Dropped: ${names.slice(limit).join(', ')}.`);
    }
    const labels = names.slice(0, limit).map((name) => {
      const entry = given.labels.find((one) => includesName([name], nameOfLabel(one)));
      return typeof entry === 'object' ? { ...entry, name } : name;
    });
    return checkIntents({ ...given, labels }, options, context);
  },

  async apply(item, options, context) {
    const wanted = item.labels.map((entry) => withIntent(entry, item));
    const hasIntent = wanted.some(intentOf);
    if (hasIntent) context.preview({ facts: Object.fromEntries(wanted.map(describeLabel)) });
    await checkLabelledKind(context, options);
    // Adding a label twice does no harm, so a first attempt saves the look-up.
    const present = context.resumed ? (await context.subject()).labels : [];
    const labels = wanted.filter(({ name }) => !includesName(present, name));
    if (labels.length === 0) return { status: 'unchanged', reason: 'It has these labels already.' };
    if (!options['create-if-missing']) await requireExisting(context, labels.map(nameOfLabel));
    const after = await context.github.write<Issue['labels']>(
      'POST /repos/{owner}/{repo}/issues/{issue_number}/labels',
      {
        ...context.repo,
        issue_number: context.target.number,
        labels: labels.map((one) => (hasIntent ? { name: one.name, ...restIntent(one) } : one.name)),
      },
    );
    const names = wanted.map(nameOfLabel);
    const shown = hasIntent && !context.staged ? labelNames({ labels: after }) : names;
    const held = names.filter((name) => !includesName(shown, name));
    if (held.length === 0) return { data: { labels: names } };
    const outcome = suggested(`the ${held.length > 1 ? 'labels' : 'label'} ${held.join(', ')}`);
    return { ...outcome, data: { ...outcome.data, labels: names.filter((name) => !held.includes(name)) } };
  },
});
