import { markdown, title } from '../../lib/fields/scalars.js';
import { Refusal } from '../../lib/util/errors.js';
import { defineType } from '../definition.js';
import { REPORT_OPTIONS, report, reportedAsJson, reportPermissions } from './report.js';

export const missingData = defineType({
  name: 'missing-data',
  aliases: ['report-missing-data'],
  description: 'Report data that you needed and lacked, instead of guessing.',
  action: 'Report missing data',
  max: 20,
  reporting: true,
  resumable: true,
  fields: {
    data_type: title(),
    reason: markdown('What you needed it for'),
    context: markdown('Where the agent looked for the data', { hidden: true }),
    alternatives: markdown(),
  },
  options: REPORT_OPTIONS,
  example: { item: { data_type: 'Server log', reason: 'The report does not say which request failed.' } },
  outputs: {
    missing_data_reported: reportedAsJson(
      'The missing data, as a JSON list of `{data_type, reason, context, alternatives}`.',
    ),
  },
  permissions: reportPermissions,

  check(item) {
    if (Object.keys(item).length === 0) throw new Refusal('Say what is missing: give "data_type" or "reason".');
    return item;
  },

  apply: (item, options, context) =>
    report(context, options, {
      topic: 'missing-data',
      prefix: '[missing data]',
      subject: item.data_type,
      reason: item.reason,
      sections: { Context: item.context, Alternatives: item.alternatives },
      data: item,
    }),
});
