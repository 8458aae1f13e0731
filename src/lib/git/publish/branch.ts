import { isKnownError } from '../../github/known-errors.js';
import type { Payloads } from '../../recording/payloads.js';
import { Failure } from '../../util/errors.js';
import type { Plan } from './plan.js';
import type { Remote, RemoteCommit } from './remote.js';
import { uploadCommits } from './upload.js';

/** A commit is known again by its tree, since its id depends on when GitHub made it. */
export function withTree(commits: readonly RemoteCommit[] | undefined, tree: string): RemoteCommit | undefined {
  return commits?.findLast(({ commit }) => commit.tree.sha === tree);
}

/**
 * Puts the plan's commits on a new branch, unless an earlier attempt did. A branch that exists is never moved, but
 * `makeWay` may delete it, once the commits are safely uploaded.
 */
export async function publishBranch(
  remote: Remote,
  branch: string,
  plan: Plan,
  payloads: Payloads,
  makeWay?: (head: string) => Promise<void>,
): Promise<void> {
  const isOurs = async (head: string): Promise<boolean> =>
    isExactly(plan, head, (await remote.fetchCommitsSince(plan.parent, head)) ?? []);
  const taken = new Failure(
    `The branch ${branch} exists with other commits, and is never overwritten. Turn preserve-branch-name off, or recreate-ref on.`,
  );
  const old = await remote.fetchHead(branch);
  if (old && (await isOurs(old))) return;
  if (old && !makeWay) throw taken;
  const tip = await uploadCommits(remote, plan.parent, plan.steps, payloads);
  if (old) await makeWay?.(old);
  try {
    await remote.createBranch(branch, tip);
  } catch (error) {
    // A branch that was made a moment ago may not have shown yet.
    const head = isKnownError(error, 'refExists') ? await remote.fetchHead(branch) : undefined;
    if (!head) throw error;
    if (!(await isOurs(head))) throw taken;
  }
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
