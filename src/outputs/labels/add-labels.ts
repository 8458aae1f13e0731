import { list } from '../../lib/fields/composite.js';
import { required } from '../../lib/fields/field.js';
import { integer, label } from '../../lib/fields/scalars.js';
import { Refusal } from '../../lib/util/errors.js';
import { includesName } from '../../lib/util/names.js';
import { count } from '../../lib/util/text.js';
import { defineType } from '../definition.js';
import { describeLists, nameListOptions, namesSetTo, requireAllowedNames } from '../shared/names.js';
import { kindFromEvent, kindLimits, refuseKind } from '../shared/target-kinds.js';
import { checkLabelledKind, LABELLED, LABELLED_OPTIONS } from './labelled.js';

const DEFAULT_MAX = 5;
const GITHUB_MAX = 100;

function labelsPerItem({ max }: { readonly max?: number }): number {
  return max === -1 ? GITHUB_MAX : Math.min(max || DEFAULT_MAX, GITHUB_MAX);
}

export const addLabels = defineType({
  name: 'add-labels',
  description: 'Add labels.',
  action: 'Add labels to',
  max: DEFAULT_MAX,
  ...LABELLED,
  resumable: true,
  fields: { labels: required(list(label(), '', { aliases: ['label'] })) },
  options: {
    max: integer('The most items in a run, and the most labels in an item. -1 is no limit.', { min: -1 }),
    ...nameListOptions('labels'),
    ...LABELLED_OPTIONS,
  },
  example: { item: { item_number: 4, labels: ['documentation'] } },
  changes: (item) => namesSetTo('label', item.labels, true),
  limits: (options) => [
    `Max ${count(labelsPerItem(options), 'label')} per call.`,
    ...describeLists(options),
    ...kindLimits(options),
  ],

  check(item, options, context) {
    refuseKind(kindFromEvent(item, options, context), options);
    const labels = requireAllowedNames(item.labels, options, 'label', context);
    const limit = labelsPerItem(options);
    if (labels.length > limit) {
      const excess = `"labels" has ${labels.length} entries, and the limit is ${limit} ("max").`;
      if (context.duringToolCall) throw new Refusal(`${excess} Send fewer.`);
      context.warn(`${excess} Dropped: ${labels.slice(limit).join(', ')}.`);
    }
    return { ...item, labels: labels.slice(0, limit) };
  },

  async apply(item, options, context) {
    await checkLabelledKind(context, options);
    // Adding a label twice does no harm, so a first attempt saves the look-up.
    const present = context.resumed ? (await context.subject()).labels : [];
    const labels = item.labels.filter((name) => !includesName(present, name));
    if (labels.length === 0) return { status: 'unchanged', reason: 'It has these labels already.' };
    await context.github.write('POST /repos/{owner}/{repo}/issues/{issue_number}/labels', {
      ...context.repo,
      issue_number: context.target.number,
      labels,
    });
    return { data: { labels: item.labels } };
  },
});
