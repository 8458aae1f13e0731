import type { TargetSpec } from '../definition.js';

export const PULL_TARGET: TargetSpec = {
  kinds: ['pull-request'],
  field: 'pull_request_number',
  aliases: ['pull_number', 'pr_number', 'item_number'],
};
