import { Failure } from '../../base/errors.js';
import { isStatus } from '../../github/errors.js';
import type { Payloads } from '../../recording/payloads.js';
import type { Plan } from './plan.js';
import type { Remote, RemoteCommit } from './remote.js';
import { uploadCommits } from './upload.js';

/** A commit is known again by its tree, since its id depends on when GitHub made it. */
export function withTree(commits: readonly RemoteCommit[] | undefined, tree: string): RemoteCommit | undefined {
  return commits?.findLast(({ commit }) => commit.tree.sha === tree);
}

/** Puts the plan's commits on a new branch, unless an earlier attempt did. A branch that exists is never moved. */
export async function publishBranch(remote: Remote, branch: string, plan: Plan, payloads: Payloads): Promise<void> {
  let head = await remote.headOf(branch);
  if (!head) {
    const tip = await uploadCommits(remote, plan.parent, plan.steps, payloads);
    try {
      return await remote.createBranch(branch, tip);
    } catch (error) {
      // A branch that was made a moment ago may not have shown yet.
      head = isStatus(error, 422, 'already exists') ? await remote.headOf(branch) : undefined;
      if (!head) throw error;
    }
  }
  if (isExactly(plan, head, (await remote.commitsSince(plan.parent, head)) ?? [])) return;
  throw new Failure(
    `The branch ${branch} exists with other commits, and is never overwritten. Delete it, or turn preserve-branch-name off.`,
  );
}

/** Anything more on the branch, before our commits or after them, would ride into the pull request unchecked. */
function isExactly({ parent, steps }: Plan, head: string, commits: readonly RemoteCommit[]): boolean {
  let at: string | undefined = head;
  for (const { tree, secondParent } of steps.toReversed()) {
    const found = commits.find(({ sha }) => sha === at);
    const [first, ...others] = found?.parents.map(({ sha }) => sha) ?? [];
    if (found?.commit.tree.sha !== tree || others.join() !== (secondParent ?? '')) return false;
    at = first;
  }
  return at === parent;
}
