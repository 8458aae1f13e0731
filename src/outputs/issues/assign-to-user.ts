import { boolean } from '../../lib/fields/scalars.js';
import { isNotFound, orUndefined } from '../../lib/github/errors.js';
import { includesName } from '../../lib/util/names.js';
import type { ApplyContext } from '../context.js';
import { defineType } from '../definition.js';
import {
  checkIntent,
  INTENT_FIELDS,
  INTENT_OPTION,
  intentFacts,
  intentOmits,
  intentRequires,
  restIntent,
  suggested,
} from '../shared/intent.js';
import { ASSIGNEES_FIELD, AssigneesIgnored, addAssignees, removeAssignees } from '../shared/issue.js';
import { describeLists, nameListOptions, namesSetTo, requireAllowedNames, withinMax } from '../shared/names.js';

async function assignableAmong({ github, repo }: ApplyContext, logins: readonly string[]): Promise<string[]> {
  const assignable: string[] = [];
  for (const assignee of logins) {
    const request = github.read('GET /repos/{owner}/{repo}/assignees/{assignee}', { ...repo, assignee });
    if (
      await orUndefined(
        request.then(() => true),
        isNotFound,
      )
    )
      assignable.push(assignee);
  }
  return assignable;
}

export const assignToUser = defineType({
  name: 'assign-to-user',
  description: 'Assign people to an issue.',
  action: 'Assign people to',
  max: 1,
  target: { kinds: ['issue'], field: 'issue_number', aliases: ['item_number'] },
  resumable: true,
  fields: { ...ASSIGNEES_FIELD, ...INTENT_FIELDS },
  options: {
    ...nameListOptions('logins'),
    'unassign-first': boolean(
      'Replace the current assignees with the new ones. If GitHub accepts none of the new ones, the current assignees stay.',
    ),
    ...INTENT_OPTION,
  },
  example: { item: { issue_number: 4, assignees: ['maintainer'] } },
  permissions: () => ({ issues: 'write' }),
  changes({ assignees, suggest }, options) {
    if (suggest) return {};
    return options['unassign-first'] ? { assignees } : namesSetTo('assignee', assignees, true);
  },
  omits: intentOmits,
  requires: intentRequires,
  limits: (options) => [...describeLists(options), options['unassign-first'] && 'They replace the present assignees.'],
  check: (item, options, context) => ({
    ...checkIntent(item, options, context),
    assignees: withinMax(requireAllowedNames(item.assignees, options, 'login', context), options, 'assignee', context),
  }),

  async apply(item, options, context) {
    const { assignees } = item;
    const intent = restIntent(item);
    if (intent) context.preview({ facts: { Assignees: assignees.join(', '), ...intentFacts(item) } });
    const { assignees: current, number, url } = await context.subject();
    const missing = assignees.filter((login) => !includesName(current, login));
    // A suggestion changes nothing, so it takes nobody off the issue.
    const others =
      options['unassign-first'] && !item.suggest ? current.filter((login) => !includesName(assignees, login)) : [];
    if (missing.length + others.length === 0) return { status: 'unchanged', reason: 'They are assigned already.', url };
    try {
      if (missing.length > 0) await addAssignees(context, number, missing, intent);
    } catch (error) {
      // The reply does not tell a login that GitHub holds as a suggestion from one that it ignores.
      if (error instanceof AssigneesIgnored && intent) {
        const held = await assignableAmong(context, error.logins);
        const ignored = error.logins.filter((login) => !held.includes(login));
        if (held.length > 0 && ignored.length > 0) context.warn(`GitHub cannot assign ${ignored.join(', ')}.`);
        if (held.length > 0) return suggested(`assigning ${held.join(', ')}`, url);
      }
      if (!(error instanceof AssigneesIgnored) || error.logins.length === assignees.length) throw error;
      context.warn(error.message);
      if (error.logins.length === missing.length && others.length === 0)
        return { status: 'unchanged', reason: 'The others are assigned already.', url };
    }
    if (others.length > 0) await removeAssignees(context, number, others);
    return { url };
  },
});
