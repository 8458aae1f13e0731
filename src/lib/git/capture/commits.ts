import { Refusal } from '../../util/errors.js';
import type { Commit, FileChange } from '../format.js';
import { listPaths } from '../paths.js';
import { threeWay } from '../three-way.js';
import { type Checkout, hasCommit, isAncestor } from './checkout.js';
import { type LocalCommit, type LocalHistory, readCommit } from './history.js';
import { diffTrees, treeWith } from './trees.js';

/** The agent's commits as they are to be published: on the history's parent, without the paths that are left out. */
export function readCommits(checkout: Checkout, history: LocalHistory, isLeftOut: (path: string) => boolean): Commit[] {
  const commits: Commit[] = [];
  let theirTree = readCommit(checkout, history.start).tree;
  let tree = hasCommit(checkout, history.parent) ? readCommit(checkout, history.parent).tree : undefined;
  let lastMerged = history.parent;
  for (const local of history.commits) {
    // Apply takes only a merge that brings in newer commits of the base. Any other becomes a plain commit.
    const isNewer = (id: string): boolean =>
      lastMerged === history.parent
        ? !isAncestor(checkout, id, lastMerged)
        : id !== lastMerged && isAncestor(checkout, lastMerged, id);
    const merged = local.parents.slice(1).filter((id) => history.mayBeOnBase(id) && isNewer(id));
    const [second] = merged;
    if (second) {
      if (!tree || history.start !== history.parent)
        throw new Refusal(`A merge cannot be published from here. ${OFF_MERGE_REF}`);
      if (merged.length > 1) throw new Refusal('A commit merges several branches at once. Merge only the base branch.');
      const commit = mergeOf(checkout, local, { tree, lastMerged, second }, isLeftOut);
      commits.push(commit);
      [tree, lastMerged] = [commit.tree, second];
    } else {
      const all = diffTrees(checkout, theirTree, local.tree);
      const files = all.filter(({ path }) => !isLeftOut(path));
      if (tree === theirTree && files.length === all.length) tree = local.tree;
      else if (tree) tree = transplant(checkout, files, theirTree, tree);
      if (files.length > 0 || all.length === 0) commits.push({ message: local.message, tree, files });
    }
    theirTree = local.tree;
  }
  return commits;
}

const OFF_MERGE_REF =
  "The checkout is GitHub's trial merge of a pull request. Check out the branch that the change is for, and make it there.";

function transplant(checkout: Checkout, files: readonly FileChange[], from: string, onto: string): string {
  const differing = new Set(diffTrees(checkout, from, onto).map(({ path }) => path));
  const clashes = files.map(({ path }) => path).filter((path) => differing.has(path));
  if (clashes.length > 0)
    throw new Refusal(`The branch has another version of ${listPaths(clashes)}. ${OFF_MERGE_REF}`);
  return treeWith(checkout, onto, files);
}

function mergeOf(
  checkout: Checkout,
  local: LocalCommit,
  { tree, lastMerged, second }: { tree: string; lastMerged: string; second: string },
  isLeftOut: (path: string) => boolean,
): Commit {
  const base = checkout.git.ask(['merge-base', lastMerged, second]);
  if (!base) {
    throw new Refusal(
      `The checkout lacks the history shared with the merged commit ${second}. Make the change without the merge, which takes a checkout with fetch-depth: 0.`,
    );
  }
  const { carried, contested } = threeWay(diffTrees(checkout, base, tree), diffTrees(checkout, base, second));
  const plainMerge = treeWith(checkout, second, carried);
  const files = diffTrees(checkout, plainMerge, local.tree).filter(({ path }) => !isLeftOut(path));
  return {
    message: local.message,
    tree: treeWith(checkout, plainMerge, files),
    merge: { parent: second, contested },
    files,
  };
}
