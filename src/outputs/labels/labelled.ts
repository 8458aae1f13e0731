import type { TypeDefinition } from '../definition.js';

/** What takes labels through REST, and what that needs. */
export const LABELLED: Pick<TypeDefinition, 'target' | 'permissions'> = {
  target: {
    kinds: ['issue', 'pull-request'],
    field: 'item_number',
    aliases: ['issue_number', 'pull_request_number', 'pr_number'],
  },
  permissions: () => ({ issues: 'write', 'pull-requests': 'write' }),
};
