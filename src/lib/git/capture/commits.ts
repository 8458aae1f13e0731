import { Refusal } from '../../util/errors.js';
import type { Commit, FileChange } from '../format.js';
import { listPaths } from '../paths.js';
import { threeWay } from '../three-way.js';
import { type Checkout, hasCommit, isAncestor } from './checkout.js';
import { type LocalCommit, type LocalHistory, readCommit } from './history.js';
import { diffTrees, writeTreeWith } from './trees.js';

/** The agent's commits as they will be published: based on the history's parent, without the omitted paths. */
export function readCommits(checkout: Checkout, history: LocalHistory, isOmitted: (path: string) => boolean): Commit[] {
  const commits: Commit[] = [];
  let localTree = readCommit(checkout, history.start).tree;
  let tree = hasCommit(checkout, history.parent) ? readCommit(checkout, history.parent).tree : undefined;
  let lastMerged = history.parent;
  for (const local of history.commits) {
    // Apply accepts a merge only if it brings in newer commits of the base branch. Any other becomes a plain commit.
    const isNewer = (id: string): boolean =>
      lastMerged === history.parent
        ? !isAncestor(checkout, id, lastMerged)
        : id !== lastMerged && isAncestor(checkout, lastMerged, id);
    const merged = local.parents.slice(1).filter((id) => history.mayBeOnBase(id) && isNewer(id));
    const [secondParent] = merged;
    if (secondParent) {
      if (!tree || history.start !== history.parent)
        throw new Refusal(`A merge cannot be published from here. ${MERGE_REF_ADVICE}`);
      if (merged.length > 1) throw new Refusal('A commit merges several branches at once. Merge only the base branch.');
      const commit = readMerge(checkout, local, { tree, lastMerged, secondParent }, isOmitted);
      commits.push(commit);
      [tree, lastMerged] = [commit.tree, secondParent];
    } else {
      const all = diffTrees(checkout, localTree, local.tree);
      const files = all.filter(({ path }) => !isOmitted(path));
      if (tree === localTree && files.length === all.length) tree = local.tree;
      else if (tree) tree = applyToTree(checkout, files, localTree, tree);
      if (files.length > 0 || all.length === 0) commits.push({ message: local.message, tree, files });
    }
    localTree = local.tree;
  }
  return commits;
}

const MERGE_REF_ADVICE =
  "The checkout is GitHub's test merge of a pull request. Check out the branch that the change is for, and make it there.";

function applyToTree(checkout: Checkout, files: readonly FileChange[], from: string, onto: string): string {
  const differing = new Set(diffTrees(checkout, from, onto).map(({ path }) => path));
  const conflicts = files.map(({ path }) => path).filter((path) => differing.has(path));
  if (conflicts.length > 0)
    throw new Refusal(`The branch has another version of ${listPaths(conflicts)}. ${MERGE_REF_ADVICE}`);
  return writeTreeWith(checkout, onto, files);
}

function readMerge(
  checkout: Checkout,
  local: LocalCommit,
  { tree, lastMerged, secondParent }: { tree: string; lastMerged: string; secondParent: string },
  isOmitted: (path: string) => boolean,
): Commit {
  const base = checkout.git.tryLine(['merge-base', lastMerged, secondParent]);
  if (!base) {
    throw new Refusal(
      `The checkout lacks the history shared with the merged commit ${secondParent}. Make the change without the merge, which takes a checkout with fetch-depth: 0.`,
    );
  }
  const { carried, contested } = threeWay(diffTrees(checkout, base, tree), diffTrees(checkout, base, secondParent));
  const plainMerge = writeTreeWith(checkout, secondParent, carried);
  const files = diffTrees(checkout, plainMerge, local.tree).filter(({ path }) => !isOmitted(path));
  return {
    message: local.message,
    tree: writeTreeWith(checkout, plainMerge, files),
    merge: { parent: secondParent, contested },
    files,
  };
}
