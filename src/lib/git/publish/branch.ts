import { isKnownError } from '../../github/known-errors.js';
import type { Payloads } from '../../recording/payloads.js';
import { Failure } from '../../util/errors.js';
import type { Plan } from './plan.js';
import type { Remote, RemoteCommit } from './remote.js';
import { uploadCommits } from './upload.js';

/** A commit is recognized by its tree, because its id depends on when GitHub created it. */
export function findByTree(commits: readonly RemoteCommit[] | undefined, tree: string): RemoteCommit | undefined {
  return commits?.findLast(({ commit }) => commit.tree.sha === tree);
}

/**
 * Puts the plan's commits on a new branch, unless an earlier attempt did. A branch that exists is never moved, but
 * `deleteExisting` may delete it, once the commits are safely uploaded.
 */
export async function publishBranch(
  remote: Remote,
  branch: string,
  plan: Plan,
  payloads: Payloads,
  deleteExisting?: (head: string) => Promise<void>,
): Promise<void> {
  const isOurs = async (head: string): Promise<boolean> =>
    matchesPlan(plan, head, (await remote.fetchCommitsSince(plan.parent, head)) ?? []);
  const branchExists = new Failure(
    `The branch ${branch} exists with other commits, and is never overwritten. Turn preserve-branch-name off, or recreate-ref on.`,
  );
  const existing = await remote.fetchHead(branch);
  if (existing && (await isOurs(existing))) return;
  if (existing && !deleteExisting) throw branchExists;
  const tip = await uploadCommits(remote, plan.parent, plan.steps, payloads);
  if (existing) await deleteExisting?.(existing);
  try {
    await remote.createBranch(branch, tip);
  } catch (error) {
    // GitHub may not have shown a branch that was created a moment ago.
    const head = isKnownError(error, 'refExists') ? await remote.fetchHead(branch) : undefined;
    if (!head) throw error;
    if (!(await isOurs(head))) throw branchExists;
  }
}

/** The branch must have only the planned commits. Any other would enter the pull request unchecked. */
function matchesPlan({ parent, steps }: Plan, head: string, commits: readonly RemoteCommit[]): boolean {
  let current: string | undefined = head;
  for (const { tree, secondParent } of steps.toReversed()) {
    const found = commits.find(({ sha }) => sha === current);
    const [first, ...others] = found?.parents.map(({ sha }) => sha) ?? [];
    if (found?.commit.tree.sha !== tree || others.join() !== (secondParent ?? '')) return false;
    current = first;
  }
  return current === parent;
}
