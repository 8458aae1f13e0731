import { Failure } from '../../util/errors.js';
import type { Change, FileChange, Merge } from '../format.js';
import { listPaths } from '../paths.js';
import { threeWay } from '../three-way.js';
import type { Remote, Snapshot } from './remote.js';
import { applyFiles, diffSnapshots, treeIdOf } from './snapshot.js';

/** One commit to create. */
export interface CommitStep {
  readonly message: string;
  /** The tree to start from, the lists of edits to make to it in turn, and the tree that must result. */
  readonly from: string;
  readonly edits: readonly (readonly FileChange[])[];
  readonly tree: string;
  readonly secondParent?: string;
}

export interface Plan {
  readonly parent: string;
  readonly steps: readonly CommitStep[];
  /** The tree of the last commit. */
  readonly tree: string;
}

/**
 * Tests what a change claims against what GitHub holds, by reading only. The caller has shown that `parent` is on the
 * destination branch; `baseHead` is asked for only if there is a merge to judge.
 */
export async function planChange(
  remote: Remote,
  parent: string,
  { commits }: Change,
  baseHead: () => Promise<string>,
): Promise<Plan> {
  let tree = await remote.fetchTreeId(parent);
  let snapshot = await remote.fetchSnapshot(tree);
  // A tree with an empty folder or a name that is not UTF-8 cannot be hashed from its listing. GitHub alone judges it.
  const canHash = treeIdOf(snapshot) === tree;
  let lastMerged: string | undefined;
  const steps: CommitStep[] = [];
  for (const { message, merge, files, tree: recorded } of commits) {
    let from = tree;
    const edits = [files];
    if (merge) {
      const base = await provenMergeBase(remote, merge.parent, { parent, lastMerged, baseHead: await baseHead() });
      from = await remote.fetchTreeId(merge.parent);
      const theirs = await remote.fetchSnapshot(from);
      const carried = carriedOver(await remote.fetchSnapshot(await remote.fetchTreeId(base)), snapshot, theirs, merge);
      applyFiles(theirs, carried);
      edits.unshift(carried);
      [snapshot, lastMerged] = [theirs, merge.parent];
    }
    applyFiles(snapshot, files);
    tree = canHash || !recorded ? treeIdOf(snapshot) : recorded;
    // A branch is taken for ours by its trees, so a false id must not get as far as that.
    if (recorded && recorded !== tree) {
      throw new Failure(
        `The files make the tree ${tree} where the recording has ${recorded}, so nothing was published.`,
      );
    }
    steps.push({ message, from, edits, tree, secondParent: merge?.parent });
  }
  return { parent, steps, tree };
}

/** Merging an old commit of the base could bring back what the base has since removed, so each merge must be news. */
async function provenMergeBase(
  remote: Remote,
  second: string,
  { parent, lastMerged, baseHead }: { parent: string; lastMerged?: string; baseHead: string },
): Promise<string> {
  if ((await remote.fetchMergeBase(second, baseHead)) !== second) {
    throw new Failure(`The change merges ${second}, which is not on the base branch. Only the base may be merged.`);
  }
  const base = await remote.fetchMergeBase(lastMerged ?? parent, second);
  if (!base || base === second || (lastMerged && base !== lastMerged)) {
    throw new Failure(`The change merges ${second}, which does not follow on from what the branch has of the base.`);
  }
  return base;
}

function carriedOver(base: Snapshot, ours: Snapshot, theirs: Snapshot, merge: Merge): FileChange[] {
  const { carried, contested } = threeWay(diffSnapshots(base, ours), diffSnapshots(base, theirs));
  const unlisted = contested.filter((path) => !merge.contested.includes(path));
  if (unlisted.length > 0)
    throw new Failure(`Both sides of the merge changed ${listPaths(unlisted)}, which it does not list.`);
  return carried;
}
