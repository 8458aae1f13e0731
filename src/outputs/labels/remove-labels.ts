import { quote } from '../../base/words.js';
import { isOutcomeUnknown, isStatus } from '../../github/errors.js';
import { list } from '../../schema/compounds.js';
import { required } from '../../schema/field.js';
import { label } from '../../schema/scalars.js';
import { defineType } from '../definition.js';
import { describeLists, NONE_LEFT, nameListOptions, neededNames } from '../name-lists.js';
import { LABELLED } from './labelled.js';

export const removeLabels = defineType({
  name: 'remove-labels',
  description: 'Remove labels.',
  action: 'Remove labels from',
  max: 5,
  ...LABELLED,
  resumable: true,
  fields: { labels: required(list(label(), '', { maxItems: 20, aliases: ['label'] })) },
  options: nameListOptions('labels'),
  example: { item: { item_number: 1, labels: ['bug'] } },
  limits: (options) => describeLists(options),
  check: (item, options, context) => ({ ...item, labels: neededNames(item.labels, options, 'label', context) }),

  async apply({ labels }, _options, { github, repo, target, warn }) {
    if (labels.length === 0) return NONE_LEFT;
    const route = 'DELETE /repos/{owner}/{repo}/issues/{issue_number}/labels/{name}';
    const removed: string[] = [];
    for (const name of labels) {
      try {
        await github.write(route, { ...repo, issue_number: target.number, name });
        removed.push(name);
      } catch (error) {
        if (isStatus(error, 404, 'label does not exist')) continue;
        if (!isOutcomeUnknown(error))
          for (const gone of removed) warn(`${quote(gone)} was removed before the failure.`);
        throw error;
      }
    }
    return removed.length > 0 ? {} : { status: 'unchanged', reason: 'It has none of these labels.' };
  },
});
