import type { Payloads } from '../../recording/payloads.js';
import { withTree } from './branch.js';
import type { CommitStep, Plan } from './plan.js';
import type { Remote, RemoteCommit } from './remote.js';
import { diffSnapshots } from './snapshot.js';
import { uploadCommits } from './upload.js';

interface BranchState {
  readonly name: string;
  readonly head: string;
  /** What it has gained since the plan's parent. */
  readonly gained: readonly RemoteCommit[];
  /** All of that came from earlier items of this run. */
  readonly gainedIsOurs: boolean;
}

/** Moves a branch forward to the plan's tree. Returns the new head, or `undefined` if others' commits are in the way. */
export async function advanceBranch(
  remote: Remote,
  branch: BranchState,
  plan: Plan,
  payloads: Payloads,
): Promise<string | undefined> {
  const steps = await stepsLeft(remote, branch, plan);
  if (!steps) return undefined;
  const tip = await uploadCommits(remote, branch.head, steps, payloads);
  if (await remote.fastForward(branch.name, tip)) return tip;
  // What got there first may be our own earlier attempt, which the branch did not show yet.
  const head = await remote.fetchHead(branch.name);
  return head && withTree(await remote.fetchCommitsSince(plan.parent, head), plan.tree)?.sha;
}

/** A second push in one run repeats the commits of the first, since the agent's checkout never heard of that. */
async function stepsLeft(
  remote: Remote,
  { head, gained, gainedIsOurs }: BranchState,
  plan: Plan,
): Promise<readonly CommitStep[] | undefined> {
  if (head === plan.parent) return plan.steps;
  const headTree = await remote.fetchTreeId(head);
  const reached = plan.steps.findLastIndex(({ tree }) => tree === headTree);
  if (reached >= 0) return plan.steps.slice(reached + 1);
  if (!gainedIsOurs) return undefined;

  // The first push held edits that the agent has since reworked. They may be replaced, but none may be dropped.
  const left = plan.steps.slice(plan.steps.findLastIndex(({ tree }) => withTree(gained, tree)) + 1);
  const start = left[0]?.secondParent ? await remote.fetchTreeId(plan.parent) : left[0]?.from;
  const pushed = diffSnapshots(await remote.fetchSnapshot(start ?? headTree), await remote.fetchSnapshot(headTree));
  const reworked = new Set(left.flatMap(({ edits }) => edits.flat().map(({ path }) => path)));
  return pushed.every(({ path }) => reworked.has(path)) ? left : undefined;
}
