import type { Issue } from '../../lib/github/models.js';
import type { ApplyContext, Target } from '../context.js';

/** Makes an issue a sub-issue of `parent`, unless it is one. Safe to repeat. `child.id` is the database id. */
export async function linkSubIssue(
  { github }: ApplyContext,
  parent: Target,
  child: { readonly id: number; readonly number: number },
): Promise<{ alreadyLinked: boolean }> {
  const params = { ...parent.repo, issue_number: parent.number };
  for await (const { id } of github.list<Issue>('GET /repos/{owner}/{repo}/issues/{issue_number}/sub_issues', params)) {
    if (id === child.id) return { alreadyLinked: true };
  }
  await github.write('POST /repos/{owner}/{repo}/issues/{issue_number}/sub_issues', {
    ...params,
    sub_issue_id: child.id,
  });
  return { alreadyLinked: false };
}
