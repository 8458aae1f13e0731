import { Refusal } from '../../base/errors.js';
import { MAX_COMMITS } from '../format.js';
import { type Checkout, hasCommit } from './checkout.js';

export interface LocalCommit {
  readonly id: string;
  readonly tree: string;
  readonly parents: readonly string[];
  readonly message: string;
}

export interface History {
  /** The published commit to build on. */
  readonly parent: string;
  /** The commit that the agent started from: `parent`, or GitHub's trial merge of it. */
  readonly start: string;
  /** Oldest first, along first parents. */
  readonly commits: readonly LocalCommit[];
  isPublished(id: string): boolean;
}

/** The raw object, which names its parents even at the edge of a shallow clone. */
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

/** The commits up to `tip` that are in the history of none of the `published` ones. */
export function historyOf(checkout: Checkout, tip: string, published: readonly string[], isPush: boolean): History {
  const not = published.map((id) => `^${id}`);
  const unpublished = (id: string): string[] =>
    checkout.git
      .line(['rev-list', '--ignore-missing', '--first-parent', `--max-count=${MAX_COMMITS + 1}`, '--stdin'], {
        input: `${[id, ...not].join('\n')}\n`,
      })
      .split('\n');
  const fresh = new Set(unpublished(tip));
  const isPublished = (id: string): boolean => !unpublished(id).includes(id);
  const commits: LocalCommit[] = [];
  for (let id = tip; commits.length <= MAX_COMMITS; ) {
    const commit = readCommit(checkout, id);
    const [first, second] = commit.parents;
    if (first && second && isTrialMerge(checkout, commit)) {
      return { parent: isPush ? second : first, start: id, commits, isPublished };
    }
    // The edge of a shallow clone was fetched, so it is not the agent's work.
    if (!fresh.has(id) || (first && !fresh.has(first) && !hasCommit(checkout, first))) {
      return { parent: id, start: id, commits, isPublished };
    }
    if (!first) throw new Refusal('The commits share no history with the repository. Start from its base branch.');
    commits.unshift(commit);
    id = first;
  }
  throw new Refusal(`The change has over ${MAX_COMMITS} commits. Squash them, or start from the base branch.`);
}

/** GitHub's `refs/pull/N/merge`, which a `pull_request` run checks out, and which is on no branch. */
function isTrialMerge({ refs }: Checkout, { id, message }: LocalCommit): boolean {
  const isMergeRef = [...refs].some(([name, target]) => target === id && /\/pull\/\d+\/merge$/.test(name));
  return isMergeRef || /^Merge [0-9a-f]{40} into [0-9a-f]{40}$/.test(message);
}

/**
 * Only apply can be sure that a push builds on its branch, but the checkout may show that it does not while the agent
 * can still act. `atCall` also refuses a push that is merely behind, which would otherwise end in a fallback.
 */
export function refuseRewrite({ git, refs }: Checkout, branch: string, parent: string, atCall: boolean): void {
  const remote = refs.get(`refs/remotes/origin/${branch}`);
  if (!remote || remote === parent) return;
  if (git.ask(['merge-base', '--is-ancestor', parent, remote]) !== undefined) {
    if (!atCall) return;
    throw new Refusal(
      `The commits do not start from the head of origin/${branch}, which is never force-pushed. Run git rebase origin/${branch}, and call again.`,
    );
  }
  if (git.line(['rev-parse', '--is-shallow-repository']) === 'true') return;
  throw new Refusal(
    `The commits do not build on origin/${branch}, which is never force-pushed. Work on that branch. Merge the base branch, and do not rebase.`,
  );
}
