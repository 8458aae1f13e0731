import { withDefault } from '../../lib/fields/field.js';
import { choice, markdown } from '../../lib/fields/scalars.js';
import { defineType } from '../definition.js';
import { FOOTER_OPTION } from '../options.js';
import { closeTarget } from '../shared/close.js';

const REASONS = ['completed', 'not_planned', 'duplicate'] as const;

export const closeIssue = defineType({
  name: 'close-issue',
  description: 'Close an issue.',
  action: 'Close',
  max: 1,
  target: { kinds: ['issue'], field: 'issue_number', aliases: ['item_number'] },
  resumable: true,
  fields: {
    body: markdown('Closing comment'),
    state_reason: choice(REASONS),
  },
  options: {
    'state-reason': withDefault(choice(REASONS, 'The reason where the item gives none.'), 'completed'),
    ...FOOTER_OPTION,
  },
  example: { item: { issue_number: 4, body: 'The guide now has a section on the cart.' } },
  changes: () => ({ state: 'closed' }),
  permissions: () => ({ issues: 'write' }),

  apply: (item, options, context) =>
    closeTarget(context, { text: item.body, reason: item.state_reason ?? options['state-reason'] }),
});
