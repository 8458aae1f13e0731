import { required } from '../../lib/fields/field.js';
import { markdown } from '../../lib/fields/scalars.js';
import { defineType } from '../definition.js';
import { FOOTER_OPTION } from '../options.js';
import { closeTarget } from '../shared/close.js';

export const closePullRequest = defineType({
  name: 'close-pull-request',
  description: 'Close a pull request without merging it.',
  action: 'Close',
  max: 1,
  target: { kinds: ['pull-request'], field: 'pull_request_number', aliases: ['pr_number', 'item_number'] },
  resumable: true,
  fields: { body: required(markdown('Closing comment')) },
  options: FOOTER_OPTION,
  example: { item: { pull_request_number: 2, body: 'Quantities are counted on the main branch by now.' } },
  changes: () => ({ state: 'closed' }),
  permissions: () => ({ 'pull-requests': 'write' }),

  apply: (item, _options, context) => closeTarget(context, { text: item.body }),
});
