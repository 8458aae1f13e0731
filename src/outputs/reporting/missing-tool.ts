import { required } from '../../schema/field.js';
import { markdown, title } from '../../schema/scalars.js';
import { defineType } from '../definition.js';
import type { Receipt } from '../receipt.js';

const reported = (receipts: readonly Receipt[]): unknown[] => receipts.flatMap(({ data }) => data ?? []);

export const missingTool = defineType({
  name: 'missing-tool',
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
  example: { item: { tool: 'psql', reason: 'The failing query can only be reproduced against a database.' } },
  outputs: {
    tools_reported: {
      description: 'The missing tools, as a JSON list of `{tool, reason, alternatives}`.',
      value: (receipts) => JSON.stringify(reported(receipts)),
    },
    total_count: {
      description: 'How many missing tools were reported.',
      value: (receipts) => reported(receipts).length,
    },
  },
  permissions: () => ({}),

  async apply({ tool, reason, alternatives }, _options, context) {
    context.preview({ title: tool, body: reason, facts: { Alternatives: alternatives } });
    return { reason: 'Reported in the summary; nothing is written to GitHub.', data: { tool, reason, alternatives } };
  },
});
