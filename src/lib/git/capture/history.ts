import { Refusal } from '../../util/errors.js';
import { MAX_COMMITS } from '../format.js';
import { type Checkout, hasCommit, isAncestor } from './checkout.js';
import { amendedCommits, baseTips, type Destination, lastCheckedOut } from './published.js';

export interface LocalCommit {
  readonly id: string;
  readonly tree: string;
  readonly parents: readonly string[];
  readonly message: string;
}

export interface LocalHistory {
  /** The published commit to build on. */
  readonly parent: string;
  /** The commit that the agent started from: `parent`, or GitHub's test merge of it. */
  readonly start: string;
  /** Oldest first, along first parents. */
  readonly commits: readonly LocalCommit[];
  /** If the checkout lacks the base branch, this is true for any published commit. */
  mayBeOnBase(id: string): boolean;
}

/** Reads the raw object, which lists its parents even at the boundary of a shallow clone. */
export function readCommit({ git }: Checkout, id: string): LocalCommit {
  const raw = git.bytes(['cat-file', 'commit', id]);
  const end = raw.indexOf('\n\n');
  const headers = raw.toString('utf8', 0, end);
  const values = (name: string): string[] => headers.match(new RegExp(`(?<=^${name} ).*`, 'gm')) ?? [];
  const message = values('encoding').length
    ? git.line(['log', '-1', '--encoding=UTF-8', '--format=%B', id])
    : raw.toString('utf8', end + 2);
  return { id, tree: values('tree')[0] ?? '', parents: values('parent'), message: message.trimEnd() };
}

/**
 * The commits up to `tip` that are not reachable from any `published` commit. For a push, `head` is the head of the
 * target branch.
 */
export function readHistory(
  checkout: Checkout,
  tip: string,
  published: readonly string[],
  destination: Destination,
  head?: string,
): LocalHistory {
  const { kind, base, pull } = destination;
  const isOntoHead = kind === 'push' || (base !== undefined && base === pull?.headBranch);
  const exclusions = published.map((id) => `^${id}`);
  const listUnpublished = (id: string): string[] =>
    checkout.git
      .line(['rev-list', '--ignore-missing', '--first-parent', `--max-count=${MAX_COMMITS + 1}`, '--stdin'], {
        input: `${[id, ...exclusions].join('\n')}\n`,
      })
      .split('\n');
  let unpublishedIds = new Set(listUnpublished(tip));
  const baseCommits = baseTips(checkout, destination);
  const mayBeOnBase = (id: string): boolean =>
    baseCommits.length > 0
      ? baseCommits.some((known) => isAncestor(checkout, id, known))
      : !listUnpublished(id).includes(id);
  const branchTip = kind === 'push' ? head : baseCommits[0];
  const commits: LocalCommit[] = [];
  for (let id = tip; commits.length <= MAX_COMMITS; ) {
    const commit = readCommit(checkout, id);
    const [first, second] = commit.parents;
    if (first && second && isTestMerge(checkout, commit)) {
      if (amendedCommits(checkout).includes(id)) {
        throw rewrittenStartRefusal(
          checkout,
          "The amended commit is GitHub's test merge, which is never published.",
          branchTip,
        );
      }
      return { parent: isOntoHead ? second : first, start: id, commits, mayBeOnBase };
    }
    // The boundary commit of a shallow clone was fetched, so it is not the agent's work.
    if (!unpublishedIds.has(id) || (first && !unpublishedIds.has(first) && !hasCommit(checkout, first))) {
      return { parent: id, start: id, commits, mayBeOnBase };
    }
    if (!first) throw rewrittenStartRefusal(checkout, 'The commits share no history with the repository.', branchTip);
    const followed = withHeadAsFirstParent(checkout, commit, head);
    commits.unshift(followed);
    id = followed.parents[0] ?? first;
    if (id !== first) unpublishedIds = new Set(listUnpublished(id));
  }
  throw new Refusal(`The change has over ${MAX_COMMITS} commits. Squash them, or start from the base branch.`);
}

/**
 * GitHub's `refs/pull/N/merge`, which a `pull_request` run checks out, and which is on no branch.
 * https://docs.github.com/en/actions/reference/workflows-and-actions/events-that-trigger-workflows#pull_request
 */
function isTestMerge({ refs }: Checkout, { id, message }: LocalCommit): boolean {
  const isMergeRef = [...refs].some(([name, target]) => target === id && /\/pull\/\d+\/merge$/.test(name));
  return isMergeRef || /^Merge [0-9a-f]{40} into [0-9a-f]{40}$/.test(message);
}

/** In a shallow clone, amending the fetched commit gives one with no parent. */
function rewrittenStartRefusal(checkout: Checkout, problem: string, branchTip: string | undefined): Refusal {
  const start = lastCheckedOut(checkout);
  const advice = start
    ? `Run \`git reset --soft ${start}\`, which keeps your files, or check out that commit and redo the change. Then call again. Do not amend what is published.`
    : `${branchTip ? `Run \`git checkout ${branchTip}\`` : 'Check out the branch that the change is for'}, make the change there, and call again.`;
  return new Refusal(`${problem} ${advice}`);
}

/** Puts the parent that contains `head` first, because `git pull` makes it the second parent. */
function withHeadAsFirstParent(checkout: Checkout, commit: LocalCommit, head: string | undefined): LocalCommit {
  const main = head && commit.parents.length > 1 && commit.parents.find((id) => isAncestor(checkout, head, id));
  return main ? { ...commit, parents: [main, ...commit.parents.filter((id) => id !== main)] } : commit;
}
