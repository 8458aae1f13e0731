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
 * Verifies a change against the repository on GitHub, with reads only. The caller has checked that `parent` is on the
 * destination branch. `baseHead` is called only if the change has a merge.
 */
export async function planChange(
  remote: Remote,
  parent: string,
  { commits }: Change,
  baseHead: () => Promise<string>,
): Promise<Plan> {
  let tree = await remote.fetchTreeId(parent);
  let snapshot = await remote.fetchSnapshot(tree);
  // A tree with an empty folder or a non-UTF-8 name cannot be hashed from its listing, so it is verified on upload.
  const canHash = treeIdOf(snapshot) === tree;
  let lastMerged: string | undefined;
  const steps: CommitStep[] = [];
  for (const { message, merge, files, tree: recorded } of commits) {
    let from = tree;
    const edits = [files];
    if (merge) {
      const base = await fetchVerifiedMergeBase(remote, merge.parent, {
        parent,
        lastMerged,
        baseHead: await baseHead(),
      });
      from = await remote.fetchTreeId(merge.parent);
      const theirs = await remote.fetchSnapshot(from);
      const carried = carriedFiles(await remote.fetchSnapshot(await remote.fetchTreeId(base)), snapshot, theirs, merge);
      applyFiles(theirs, carried);
      edits.unshift(carried);
      [snapshot, lastMerged] = [theirs, merge.parent];
    }
    applyFiles(snapshot, files);
    tree = canHash || !recorded ? treeIdOf(snapshot) : recorded;
    // We recognize our own branch by its tree ids, so a forged id must be rejected first.
    if (recorded && recorded !== tree) {
      throw new Failure(
        `The files make the tree ${tree} where the recording has ${recorded}, so nothing was published.`,
      );
    }
    steps.push({ message, from, edits, tree, secondParent: merge?.parent });
  }
  return { parent, steps, tree };
}

/**
 * Merging an old commit of the base could restore what the base has since removed, so each merge must bring in newer
 * commits.
 */
async function fetchVerifiedMergeBase(
  remote: Remote,
  secondParent: string,
  { parent, lastMerged, baseHead }: { parent: string; lastMerged?: string; baseHead: string },
): Promise<string> {
  if ((await remote.fetchMergeBase(secondParent, baseHead)) !== secondParent) {
    throw new Failure(
      `The change merges ${secondParent}, which is not on the base branch. Only the base may be merged.`,
    );
  }
  const base = await remote.fetchMergeBase(lastMerged ?? parent, secondParent);
  if (!base || base === secondParent || (lastMerged && base !== lastMerged)) {
    throw new Failure(
      `The change merges ${secondParent}, which is not newer than the base commits that the branch already has.`,
    );
  }
  return base;
}

function carriedFiles(base: Snapshot, ours: Snapshot, theirs: Snapshot, merge: Merge): FileChange[] {
  const { carried, contested } = threeWay(diffSnapshots(base, ours), diffSnapshots(base, theirs));
  const unlisted = contested.filter((path) => !merge.contested.includes(path));
  if (unlisted.length > 0)
    throw new Failure(`Both sides of the merge changed ${listPaths(unlisted)}, which it does not list.`);
  return carried;
}
