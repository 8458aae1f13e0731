import { type Checkout, hasCommit } from './checkout.js';

/** Where a change will be published, as far as is known without asking GitHub. */
export interface Destination {
  readonly kind: 'pull-request' | 'push';
  /** The base branch of the pull request. */
  readonly base?: string;
  /** The pull request that a push is for. For a new pull request, the one that triggered the run. */
  readonly pull?: {
    readonly number?: number;
    readonly headBranch?: string;
    readonly headSha?: string;
    readonly baseBranch?: string;
    readonly isOpen?: boolean;
  };
  /** Commits that GitHub is known to have, such as the one that the run started on. */
  readonly published: readonly string[];
  /** One of them that is known to be on the base branch. */
  readonly onBase?: string;
  /** What was checked out before the agent began. It counts only where nothing else says what is published. */
  readonly startedOn?: string;
}

/** Reflog messages that say that a commit came from another repository. `.` is the repository itself. */
const FROM_A_REMOTE =
  /^(clone:|fetch (?!(-\S+ )*\. )|branch: Created from (FETCH_HEAD$|(refs\/remotes\/)?origin\/)|checkout: .* to FETCH_HEAD$)/;

/** If no base branch is named, the usual default branch names are assumed. */
export function baseNames({ base }: Destination): string[] {
  return base ? [base] : ['main', 'master'];
}

/**
 * Commits whose history is not the agent's work. In order of preference: the base branch, everything that was fetched,
 * and the local branches of a repository with no remote. Empty if none of these is available.
 */
export function publishedTips(checkout: Checkout, destination: Destination): string[] {
  const present = (ids: readonly (string | undefined)[]): string[] =>
    ids.filter((id) => id !== undefined).filter((id) => hasCommit(checkout, id));

  const baseCommits = destination.kind === 'push' ? [] : baseTips(checkout, destination);
  if (baseCommits.length > 0) return baseCommits;
  const tracking = [...checkout.refs].filter(([name]) => /^refs\/(remotes|pull)\//.test(name)).map(([, id]) => id);
  const known = [...tracking, ...fetchedTips(checkout, "' of "), ...present(destination.published)];
  // Each fetch overwrites FETCH_HEAD, and removing a remote removes its refs, but the reflog keeps both.
  const fromReflog = reflogCommits(checkout, FROM_A_REMOTE);
  if (known.length > 0) return [...known, ...fromReflog];

  const others = baseNames(destination).filter((name) => name !== checkout.branch);
  const local = [...fromReflog, ...present(others.map((name) => checkout.refs.get(`refs/heads/${name}`)))];
  return local.length > 0
    ? local
    : present([...reflogCommits(checkout, /^branch: Created from /), destination.startedOn]);
}

/** The commits in `FETCH_HEAD` whose line contains `substring`. Lines from a local `git pull . topic` are skipped. */
export function fetchedTips(checkout: Checkout, substring: string): string[] {
  return checkout
    .readStateFile('FETCH_HEAD')
    .filter((line) => line.includes(substring) && !line.endsWith(' of .'))
    .map((line) => line.slice(0, 40));
}

/** The fetched tips of a branch, the latest first. */
export function branchTips(checkout: Checkout, branch: string | undefined): string[] {
  if (!branch) return [];
  const tracked = checkout.refs.get(`refs/remotes/origin/${branch}`);
  return [...fetchedTips(checkout, `\tbranch '${branch}' of `), ...(tracked ? [tracked] : [])];
}

/** The commits that are known to be on the base branch. */
export function baseTips(checkout: Checkout, { base, onBase, pull }: Destination): string[] {
  if (!base) return [];
  const known = [onBase, base === pull?.headBranch ? pull.headSha : undefined].filter((id) => id !== undefined);
  return [...branchTips(checkout, base), ...known.filter((id) => hasCommit(checkout, id))];
}

/** The fetched commit that the work in HEAD began on, whatever was amended, reset or rebased since. */
export function lastCheckedOut(checkout: Checkout): string | undefined {
  const tips = new Set([...checkout.refs].filter(([name]) => /^refs\/(remotes|pull)\//.test(name)).map(([, id]) => id));
  // `git fetch origin pull/2/head:pr` leaves no remote ref, only an entry in that branch's reflog.
  for (const id of reflogCommits(checkout, /^fetch (?!(-\S+ )*\. )/)) tips.add(id);
  for (const line of checkout.readStateFile('logs/HEAD').toReversed()) {
    const [from, to = ''] = line.split(' ');
    const reason = line.slice(line.indexOf('\t') + 1);
    if (tips.has(to) && /^(clone|checkout|(merge|pull)[^(:]*):/.test(reason)) return to;
    // Earlier entries are about other work.
    if (reason.startsWith('checkout:') && from !== to) return undefined;
  }
  return undefined;
}

/** The commits that a reflog shows to be the result of `git commit --amend`. */
export function amendedCommits(checkout: Checkout): string[] {
  return reflogCommits(checkout, /^commit \(amend\)/);
}

/** The commits in the reflog of HEAD or its branch whose message matches `reason`. */
function reflogCommits(checkout: Checkout, reason: RegExp): string[] {
  return ['logs/HEAD', ...(checkout.branch ? [`logs/refs/heads/${checkout.branch}`] : [])]
    .flatMap((name) => checkout.readStateFile(name))
    .filter((line) => reason.test(line.slice(line.indexOf('\t') + 1)))
    .flatMap((line) => /^\w{40} ([0-9a-f]{40}) /.exec(line)?.[1] ?? []);
}
