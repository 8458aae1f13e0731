import { required } from '../../lib/fields/field.js';
import { markdown, title } from '../../lib/fields/scalars.js';
import { defineType } from '../definition.js';
import { REPORT_OPTIONS, report, reported, reportedAsJson, reportPermissions } from './report.js';

export const missingTool = defineType({
  name: 'missing-tool',
  aliases: ['report-missing-tool'],
  description: 'Report a tool or permission that you needed and lacked.',
  action: 'Report a missing tool',
  max: 1000,
  reporting: true,
  resumable: true,
  fields: {
    tool: title(),
    reason: required(markdown('What you needed it for')),
    alternatives: markdown(),
  },
  options: REPORT_OPTIONS,
  example: { item: { tool: 'psql', reason: 'The failing query can only be reproduced against a database.' } },
  outputs: {
    tools_reported: reportedAsJson('The missing tools, as a JSON list of `{tool, reason, alternatives}`.'),
    total_count: {
      description: 'How many missing tools were reported.',
      value: (receipts) => reported(receipts).length,
    },
  },
  permissions: reportPermissions,

  apply: (item, options, context) =>
    report(context, options, {
      topic: 'missing-tool',
      prefix: '[missing tool]',
      subject: item.tool,
      reason: item.reason,
      sections: { Alternatives: item.alternatives },
      data: item,
    }),
});
