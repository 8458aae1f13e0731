import type { Payloads } from '../../recording/payloads.js';
import { findByTree } from './branch.js';
import type { CommitStep, Plan } from './plan.js';
import type { Remote, RemoteCommit } from './remote.js';
import { diffSnapshots } from './snapshot.js';
import { uploadCommits } from './upload.js';

interface BranchState {
  readonly name: string;
  readonly head: string;
  /** The commits added to the branch since the plan's parent. */
  readonly newCommits: readonly RemoteCommit[];
  /** All of those commits came from earlier items of this run. */
  readonly newCommitsAreOurs: boolean;
}

/** Fast-forwards a branch to the plan's tree. Returns the new head, or `undefined` if someone else has pushed to it. */
export async function advanceBranch(
  remote: Remote,
  branch: BranchState,
  plan: Plan,
  payloads: Payloads,
): Promise<string | undefined> {
  const steps = await findRemainingSteps(remote, branch, plan);
  if (!steps) return undefined;
  const tip = await uploadCommits(remote, branch.head, steps, payloads);
  if (await remote.fastForward(branch.name, tip)) return tip;
  // The conflicting push may be our own earlier attempt, which GitHub did not show yet.
  const head = await remote.fetchHead(branch.name);
  return head && findByTree(await remote.fetchCommitsSince(plan.parent, head), plan.tree)?.sha;
}

/**
 * A second push in one run includes the commits of the first, because the agent's checkout does not know of that push.
 */
async function findRemainingSteps(
  remote: Remote,
  { head, newCommits, newCommitsAreOurs }: BranchState,
  plan: Plan,
): Promise<readonly CommitStep[] | undefined> {
  if (head === plan.parent) return plan.steps;
  const headTree = await remote.fetchTreeId(head);
  const reached = plan.steps.findLastIndex(({ tree }) => tree === headTree);
  if (reached >= 0) return plan.steps.slice(reached + 1);
  if (!newCommitsAreOurs) return undefined;

  // The first push held edits that the agent has since reworked. They may be replaced, but none may be dropped.
  const remaining = plan.steps.slice(plan.steps.findLastIndex(({ tree }) => findByTree(newCommits, tree)) + 1);
  const start = remaining[0]?.secondParent ? await remote.fetchTreeId(plan.parent) : remaining[0]?.from;
  const pushed = diffSnapshots(await remote.fetchSnapshot(start ?? headTree), await remote.fetchSnapshot(headTree));
  const reworked = new Set(remaining.flatMap(({ edits }) => edits.flat().map(({ path }) => path)));
  return pushed.every(({ path }) => reworked.has(path)) ? remaining : undefined;
}
