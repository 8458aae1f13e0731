import { boolean } from '../../lib/fields/scalars.js';
import { includesName } from '../../lib/util/names.js';
import { defineType } from '../definition.js';
import { ASSIGNEES_FIELD, AssigneesIgnored, addAssignees, removeAssignees } from '../shared/issue.js';
import { describeLists, nameListOptions, namesSetTo, requireAllowedNames, withinMax } from '../shared/names.js';

export const assignToUser = defineType({
  name: 'assign-to-user',
  description: 'Assign people to an issue.',
  action: 'Assign people to',
  max: 1,
  target: { kinds: ['issue'], field: 'issue_number', aliases: ['item_number'] },
  resumable: true,
  fields: ASSIGNEES_FIELD,
  options: {
    ...nameListOptions('logins'),
    'unassign-first': boolean(
      "The item's people replace the present assignees, who stay if GitHub accepts none of them.",
    ),
  },
  example: { item: { issue_number: 4, assignees: ['maintainer'] } },
  permissions: () => ({ issues: 'write' }),
  changes: ({ assignees }, options) =>
    options['unassign-first'] ? { assignees } : namesSetTo('assignee', assignees, true),
  limits: (options) => [...describeLists(options), options['unassign-first'] && 'They replace the present assignees.'],
  check: (item, options, context) => ({
    ...item,
    assignees: withinMax(requireAllowedNames(item.assignees, options, 'login', context), options, 'assignee', context),
  }),

  async apply({ assignees }, options, context) {
    const { assignees: current, number, url } = await context.subject();
    const missing = assignees.filter((login) => !includesName(current, login));
    const others = options['unassign-first'] ? current.filter((login) => !includesName(assignees, login)) : [];
    if (missing.length + others.length === 0) return { status: 'unchanged', reason: 'They are assigned already.', url };
    try {
      if (missing.length > 0) await addAssignees(context, number, missing);
    } catch (error) {
      if (!(error instanceof AssigneesIgnored) || error.logins.length === assignees.length) throw error;
      context.warn(error.message);
      if (error.logins.length === missing.length && others.length === 0)
        return { status: 'unchanged', reason: 'The others are assigned already.', url };
    }
    if (others.length > 0) await removeAssignees(context, number, others);
    return { url };
  },
});
