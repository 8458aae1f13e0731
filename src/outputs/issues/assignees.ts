import { list } from '../../lib/fields/composite.js';
import { required } from '../../lib/fields/field.js';
import { login } from '../../lib/fields/scalars.js';
import { assigneeLogins, type Issue } from '../../lib/github/models.js';
import { Failure } from '../../lib/util/errors.js';
import { includesName } from '../../lib/util/names.js';
import type { ApplyContext } from '../context.js';

type Assigner = Pick<ApplyContext, 'github' | 'repo' | 'staged'>;

export const ASSIGNEES_FIELD = { assignees: required(list(login(), 'Logins', { maxItems: 5, aliases: ['assignee'] })) };

/** GitHub answered with success, and left some logins as they were. */
export class Ignored extends Failure {
  constructor(
    message: string,
    readonly logins: readonly string[],
  ) {
    super(message);
  }
}

/** GitHub drops a bad login silently, so the reply is read. */
export async function addAssignees(
  { github, repo, staged }: Assigner,
  number: number,
  assignees: readonly string[],
): Promise<void> {
  const route = 'POST /repos/{owner}/{repo}/issues/{issue_number}/assignees';
  const after = assigneeLogins(await github.write<Issue>(route, { ...repo, issue_number: number, assignees }));
  const dropped = staged ? [] : assignees.filter((name) => !includesName(after, name));
  if (dropped.length === 0) return;
  throw new Ignored(
    `GitHub did not accept ${dropped.join(', ')}. An assignee needs access to the repository.`,
    dropped,
  );
}

export async function removeAssignees(
  { github, repo }: Assigner,
  number: number,
  assignees: readonly string[],
): Promise<void> {
  const route = 'DELETE /repos/{owner}/{repo}/issues/{issue_number}/assignees';
  const after = assigneeLogins(await github.write<Issue>(route, { ...repo, issue_number: number, assignees }));
  const kept = assignees.filter((name) => includesName(after, name));
  if (kept.length > 0)
    throw new Ignored(`GitHub did not unassign ${kept.join(', ')}. The token's user needs push access.`, kept);
}
