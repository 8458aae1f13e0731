import { Refusal } from '../../base/errors.js';
import { MAX_COMMITS } from '../format.js';
import type { Checkout } from './checkout.js';

export interface LocalCommit {
  readonly id: string;
  readonly tree: string;
  readonly parents: readonly string[];
  readonly message: string;
}

/** Where a change is headed, as far as is known without asking GitHub. */
export interface Destination {
  readonly kind: 'pull-request' | 'push';
  /** The base branch of a new pull request. */
  readonly base?: string;
  /** Commits that GitHub is known to have, such as the one that the run started on. */
  readonly published: readonly string[];
  /** One of them that is known to be on the base branch. */
  readonly onBase?: string;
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

export function hasCommit({ git }: Checkout, id: string): boolean {
  return /^[0-9a-f]{40}$/.test(id) && git.ask(['cat-file', '-e', `${id}^{commit}`]) !== undefined;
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

/** The commits up to `tip` that the destination does not have yet. */
export function historyOf(checkout: Checkout, tip: string, destination: Destination): History {
  const not = publishedTips(checkout, destination).map((id) => `^${id}`);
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
      return { parent: destination.kind === 'push' ? second : first, start: id, commits, isPublished };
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

/** The first of these that the checkout knows: the base branch, all that was fetched, or the local base branch. */
function publishedTips(checkout: Checkout, { base, published, onBase }: Destination): string[] {
  const refs = (wanted: (name: string) => boolean): string[] =>
    [...checkout.refs].filter(([name]) => wanted(name)).map(([, id]) => id);
  // `git pull . topic` writes FETCH_HEAD too, though nothing came from a remote.
  const fetched = (words: string): string[] =>
    checkout
      .stateFile('FETCH_HEAD')
      .filter((line) => line.includes(words) && !line.endsWith(' of .'))
      .map((line) => line.slice(0, 40));
  const present = (ids: readonly string[]): string[] => ids.filter((id) => hasCommit(checkout, id));
  const ofBase = [...refs((name) => name === `refs/remotes/origin/${base}`), ...fetched(`\tbranch '${base}' of `)];
  const candidates = [
    base ? [...ofBase, ...present(onBase ? [onBase] : [])] : [],
    [...refs((name) => /^refs\/(remotes|pull)\//.test(name)), ...fetched("' of "), ...present(published)],
    refs((name) => (base ? [base] : ['main', 'master']).some((branch) => name === `refs/heads/${branch}`)),
  ];
  return candidates.find((ids) => ids.length > 0) ?? refs((name) => name === 'HEAD');
}

/** Only apply can be sure of this, but a full clone shows it while the agent can still act. */
export function refuseRewrite({ git, refs }: Checkout, branch: string, parent: string): void {
  const remote = refs.get(`refs/remotes/origin/${branch}`);
  if (!remote || git.line(['rev-parse', '--is-shallow-repository']) === 'true') return;
  if (git.ask(['merge-base', '--is-ancestor', parent, remote]) !== undefined) return;
  throw new Refusal(
    `The commits do not build on origin/${branch}, which is never force-pushed. Work on that branch. Merge the base branch, and do not rebase.`,
  );
}
