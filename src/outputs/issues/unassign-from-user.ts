import { includesName } from '../../lib/util/names.js';
import { defineType } from '../definition.js';
import { ASSIGNEES_FIELD, removeAssignees } from '../shared/issue.js';
import { describeLists, nameListOptions, namesSetTo, requireAllowedNames } from '../shared/names.js';

export const unassignFromUser = defineType({
  name: 'unassign-from-user',
  description: 'Take assignees off an issue.',
  action: 'Unassign people from',
  max: 1,
  target: { kinds: ['issue'], field: 'issue_number', aliases: ['item_number'] },
  resumable: true,
  fields: ASSIGNEES_FIELD,
  options: nameListOptions('logins'),
  example: { item: { issue_number: 1, assignees: ['maintainer'] } },
  permissions: () => ({ issues: 'write' }),
  changes: (item) => namesSetTo('assignee', item.assignees, false),
  limits: (options) => describeLists(options),
  check: (item, options, context) => ({
    ...item,
    assignees: requireAllowedNames(item.assignees, options, 'login', context),
  }),

  async apply({ assignees }, _options, context) {
    const { assignees: present, number, url } = await context.subject();
    const assigned = assignees.filter((login) => includesName(present, login));
    if (assigned.length === 0) return { status: 'unchanged', reason: 'None of them is assigned.', url };
    await removeAssignees(context, number, assigned);
    return { url };
  },
});
