import { required } from '../../lib/fields/field.js';
import { markdown } from '../../lib/fields/scalars.js';
import { defineType } from '../definition.js';
import { REPORT_OPTIONS, report, reportedAsJson, reportPermissions } from './report.js';

export const reportIncomplete = defineType({
  name: 'report-incomplete',
  description: 'Report that you could not finish the task, and why.',
  action: 'Report an unfinished task',
  max: 5,
  reporting: true,
  resumable: true,
  fields: { reason: required(markdown()), details: markdown() },
  options: REPORT_OPTIONS,
  example: { item: { reason: 'The test database did not start, so the fix is not verified.' } },
  outputs: {
    incomplete_reported: reportedAsJson('Why the task is unfinished, as a JSON list of `{reason, details}`.'),
  },
  permissions: reportPermissions,
  failsJob: ({ reason }) => `The agent could not finish its task: ${reason}`,

  apply: (item, options, context) =>
    report(context, options, {
      topic: 'report-incomplete',
      prefix: '[incomplete]',
      reason: item.reason,
      sections: { Details: item.details },
      data: item,
    }),
});
