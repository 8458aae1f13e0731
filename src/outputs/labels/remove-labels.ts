import { list } from '../../lib/fields/composite.js';
import { required } from '../../lib/fields/field.js';
import { label } from '../../lib/fields/scalars.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import { defineType } from '../definition.js';
import { describeLists, nameListOptions, namesSetTo, requireAllowedNames } from '../shared/names.js';
import { kindFromEvent, kindLimits, refuseKind } from '../shared/target-kinds.js';
import { checkLabelledKind, LABELLED, LABELLED_OPTIONS } from './labelled.js';

export const removeLabels = defineType({
  name: 'remove-labels',
  description: 'Remove labels.',
  action: 'Remove labels from',
  max: 5,
  ...LABELLED,
  resumable: true,
  fields: { labels: required(list(label(), '', { maxItems: 20, aliases: ['label'] })) },
  options: { ...nameListOptions('labels'), ...LABELLED_OPTIONS },
  example: { item: { item_number: 1, labels: ['bug'] } },
  changes: (item) => namesSetTo('label', item.labels, false),
  limits: (options) => [...describeLists(options), ...kindLimits(options)],

  check(item, options, context) {
    refuseKind(kindFromEvent(item, options, context), options);
    return { ...item, labels: requireAllowedNames(item.labels, options, 'label', context) };
  },

  async apply({ labels }, options, context) {
    const { github, repo, target } = context;
    await checkLabelledKind(context, options);
    const route = 'DELETE /repos/{owner}/{repo}/issues/{issue_number}/labels/{name}';
    const removed: string[] = [];
    for (const name of labels) {
      try {
        await github.write(route, { ...repo, issue_number: target.number, name });
        removed.push(name);
      } catch (error) {
        if (isKnownError(error, 'labelAbsent')) continue;
        throw error;
      }
    }
    return removed.length > 0
      ? { data: { labels: removed } }
      : { status: 'unchanged', reason: 'It has none of these labels.' };
  },
});
