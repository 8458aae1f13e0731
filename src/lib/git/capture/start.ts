import { Refusal } from '../../util/errors.js';
import { quote } from '../../util/text.js';
import { type Checkout, hasCommit, isAncestor } from './checkout.js';
import type { LocalHistory } from './history.js';
import { baseNames, baseTips, branchTips, type Destination, fetchedTips, lastCheckedOut } from './published.js';

// Only apply can be sure that a change starts on its branch, but the checkout often shows that it does not while the
// agent can still act. The commands in these refusals name commits by id: a branch's name may hold shell syntax.

/** The head of the branch that a push is for, as far as the checkout shows it. */
export interface Head {
  readonly id: string;
  /** It is the branch's remote-tracking ref, so no later commit of that branch has been fetched. */
  readonly isTracked: boolean;
}

/** @param branch the local branch, whose name counts only where the event does not name the pull request's. */
export function findPushHead(checkout: Checkout, { pull }: Destination, branch: string | undefined): Head | undefined {
  const [tracked] = branchTips(checkout, pull?.headBranch ?? branch);
  const pullHead =
    fetchedTips(checkout, `'refs/pull/${pull?.number}/head' of `)[0] ??
    checkout.refs.get(`refs/remotes/pull/${pull?.number}/head`) ??
    pull?.headSha;
  if (tracked && (pull?.headBranch || !pullHead)) return { id: tracked, isTracked: true };
  return pullHead ? { id: pullHead, isTracked: false } : undefined;
}

/** Checks a push after the agent has ended. One that is only behind its branch passes, and apply uses the fallback. */
export function checkRecordedPush(checkout: Checkout, { parent }: LocalHistory, head: Head | undefined): void {
  if (!head?.isTracked || isAncestor(checkout, parent, head.id) || isShallow(checkout)) return;
  throw new Refusal(
    "The commits do not build on the pull request's branch, which is never force-pushed. Work on that branch. Merge the base branch, and do not rebase.",
  );
}

/** Refuses a push that does not start at its branch's head. Returns warnings if the checkout cannot tell. */
export function checkPush(
  checkout: Checkout,
  history: LocalHistory,
  destination: Destination,
  known: Head | undefined,
  isCheckedOut: boolean,
): string[] {
  const { parent, start } = history;
  const checkedOut = isCheckedOut ? lastCheckedOut(checkout) : undefined;
  const head = known ?? guessHead(checkout, destination, parent, checkedOut);
  if (!head || head.id === parent) return testMergeWarnings(checkout, history);
  if (!hasCommit(checkout, head.id)) {
    if (start !== parent || !destination.pull?.headBranch || branchesAt(checkout, parent).length === 0) {
      return testMergeWarnings(checkout, history);
    }
    throw new Refusal(
      `The change is not on the pull request's branch, and the checkout lacks that. Run \`git fetch origin ${head.id}\` and \`git checkout ${head.id}\`, make the change there, and call again.`,
    );
  }
  if (!head.isTracked && isAncestor(checkout, head.id, parent)) return [];
  const problem = "The commits do not start from the head of the pull request's branch, which is never force-pushed.";
  if (checkedOut === head.id) {
    throw new Refusal(
      `${problem} Run \`git reset --soft ${head.id}\`, which keeps your files, or check out that commit and redo the change. Then call again. Merge the base branch, and do not rebase or amend what is published.`,
    );
  }
  if (isCheckedOut && start === parent && isAncestor(checkout, parent, head.id)) {
    throw new Refusal(`${problem} Commit your edits, run \`git merge ${head.id}\`, and call again.`);
  }
  throw new Refusal(
    `${problem} Run \`git checkout ${head.id}\`, make the change there, and call again without "branch".`,
  );
}

/**
 * With no branch name, assumes that a push is for what the agent checked out, unless it moved to another fetched
 * branch.
 */
function guessHead(
  checkout: Checkout,
  destination: Destination,
  parent: string,
  checkedOut?: string,
): Head | undefined {
  const bases = baseNames(destination);
  const hasMoved = branchesAt(checkout, parent).some((name) => !bases.includes(name));
  const isBase = checkedOut && branchesAt(checkout, checkedOut).some((name) => bases.includes(name));
  return checkedOut && !isBase && !hasMoved ? { id: checkedOut, isTracked: false } : undefined;
}

/** Refuses a new pull request that does not start on its base. Returns warnings if the checkout cannot tell. */
export function checkPullRequest(checkout: Checkout, history: LocalHistory, destination: Destination): string[] {
  const { base, pull } = destination;
  const { parent, start } = history;
  const tips = baseTips(checkout, destination);
  const isTestMerge = start !== parent;
  const isMergeParent = isTestMerge && (!pull?.baseBranch || [pull.baseBranch, pull.headBranch].includes(base));
  const isHead = parent === pull?.headSha;
  if (!base || isMergeParent || (isHead && base === pull.headBranch)) return testMergeWarnings(checkout, history);
  if (tips.some((tip) => isAncestor(checkout, parent, tip))) return [];

  const isOnOtherBranch = isTestMerge || isHead || branchesAt(checkout, parent).length > 0;
  const problem = `The change does not start on the base branch ${quote(base)}.`;
  if (tips[0] && isOnOtherBranch) {
    throw new Refusal(
      `${problem} Run \`git checkout ${tips[0]}\`, make the change there, and call again without "branch".`,
    );
  }
  const advice = 'fetch that branch, check it out, make the change there, and call again';
  if (isHead && pull.isOpen && base === pull.baseBranch) {
    throw new Refusal(
      `${problem} It starts on the triggering pull request, and the checkout lacks the base: ${advice}.`,
    );
  }
  return isOnOtherBranch || (pull?.headSha && tips.length === 0)
    ? [
        `The checkout lacks the base branch ${quote(base)}. The change arrives only if ${parent} is in its history. If it is not, withdraw this item, ${advice}.`,
      ]
    : [];
}

function testMergeWarnings(checkout: Checkout, { parent }: LocalHistory): string[] {
  if (hasCommit(checkout, parent)) return [];
  return [
    "The checkout is GitHub's test merge of a pull request, without its history. The change arrives only if the files that it edits are the same on the branch that it is for. " +
      `If they are not, withdraw this item, run \`git fetch origin ${parent}\` and \`git checkout ${parent}\`, and make the change there.`,
  ];
}

/** The fetched branches whose tip is this commit. */
function branchesAt({ refs }: Checkout, commit: string): string[] {
  return [...refs]
    .filter(([, id]) => id === commit)
    .flatMap(([name]) => /^refs\/remotes\/(?:origin\/)?(?!HEAD$|origin\/HEAD$)(.+)/.exec(name)?.[1] ?? []);
}

function isShallow({ git }: Checkout): boolean {
  return git.line(['rev-parse', '--is-shallow-repository']) === 'true';
}
