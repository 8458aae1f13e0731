import { required } from '../../schema/field.js';
import { markdown } from '../../schema/scalars.js';
import { defineType } from '../definition.js';

export const noop = defineType({
  name: 'noop',
  description: 'Say that nothing needs doing, and why. Use it when you call no other tool.',
  action: 'No action needed',
  max: 1,
  reporting: true,
  resumable: true,
  fields: { message: required(markdown()) },
  example: { item: { message: 'The report repeats an issue that is already fixed.' } },
  outputs: {
    noop_message: {
      description: 'Why the agent found nothing to do.',
      value: (receipts) => receipts.map(({ data }) => data?.message).find((message) => typeof message === 'string'),
    },
  },
  permissions: () => ({}),

  async apply({ message }, _options, context) {
    context.preview({ body: message });
    return { status: 'skipped', reason: 'The agent found nothing to do.', data: { message } };
  },
});
