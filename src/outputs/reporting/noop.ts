import { required } from '../../lib/fields/field.js';
import { boolean, markdown } from '../../lib/fields/scalars.js';
import { defineType } from '../definition.js';
import { FOOTER_OPTION } from '../options.js';
import { track } from '../shared/issue.js';
import { reported } from './report.js';

export const noop = defineType({
  name: 'noop',
  description: 'Say that nothing needs doing, and why. Use it when you call no other tool.',
  action: 'No action needed',
  max: 1,
  reporting: true,
  resumable: true,
  fields: { message: required(markdown()) },
  options: {
    'report-as-issue': boolean(
      'If the agent asks for nothing else, record its message in an issue that collects such runs of this workflow.',
    ),
    ...FOOTER_OPTION,
  },
  example: { item: { message: 'The report repeats an issue that is already fixed.' } },
  outputs: {
    noop_message: {
      description: "The agent's explanation of why there was nothing to do.",
      value: (receipts) =>
        reported(receipts)
          .map(({ message }) => message)
          .find((message) => typeof message === 'string'),
    },
  },
  permissions: (options) => (options['report-as-issue'] ? { issues: 'write' } : {}),

  async apply({ message }, options, context) {
    context.preview({ body: message });
    if (options['report-as-issue'] && context.recordedTypes.every((name) => name === 'noop')) {
      return { ...(await track(context, { topic: 'noop', prefix: '[no-op]', text: message })), data: { message } };
    }
    return { status: 'skipped', reason: 'The agent found nothing to do.', data: { message } };
  },
});
