import { type Checkout, hasCommit } from './checkout.js';

/** Where a change is headed, as far as is known without asking GitHub. */
export interface Destination {
  readonly kind: 'pull-request' | 'push';
  /** The base branch of a new pull request. */
  readonly base?: string;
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

/** Where the base is not named, it is taken to have one of the usual names. */
export function baseNames({ base }: Destination): string[] {
  return base ? [base] : ['main', 'master'];
}

/**
 * Commits whose history is not the agent's work: those of the base branch, else all that was fetched, else what a
 * repository with no remote shows. There are none where only a guess is left.
 */
export function publishedTips(checkout: Checkout, destination: Destination): string[] {
  const { base, published, onBase } = destination;
  // `git pull . topic` writes FETCH_HEAD too, though nothing came from a remote.
  const fetched = (words: string): string[] =>
    checkout
      .stateFile('FETCH_HEAD')
      .filter((line) => line.includes(words) && !line.endsWith(' of .'))
      .map((line) => line.slice(0, 40));
  const present = (ids: readonly (string | undefined)[]): string[] =>
    ids.filter((id) => id !== undefined).filter((id) => hasCommit(checkout, id));

  if (base) {
    const tracked = checkout.refs.get(`refs/remotes/origin/${base}`);
    const ofBase = [...(tracked ? [tracked] : []), ...fetched(`\tbranch '${base}' of `), ...present([onBase])];
    if (ofBase.length > 0) return ofBase;
  }
  const tracking = [...checkout.refs].filter(([name]) => /^refs\/(remotes|pull)\//.test(name)).map(([, id]) => id);
  const known = [...tracking, ...fetched("' of "), ...present(published)];
  // Each fetch overwrites FETCH_HEAD, and removing a remote removes its refs, but the reflog remembers.
  const remembered = logged(checkout, FROM_A_REMOTE);
  if (known.length > 0) return [...known, ...remembered];

  const others = baseNames(destination).filter((name) => name !== checkout.branch);
  const local = [...remembered, ...present(others.map((name) => checkout.refs.get(`refs/heads/${name}`)))];
  return local.length > 0 ? local : present([...logged(checkout, /^branch: Created from /), destination.startedOn]);
}

/** The commits that HEAD or its branch was moved to, for a reason that matches. */
function logged(checkout: Checkout, reason: RegExp): string[] {
  return ['logs/HEAD', ...(checkout.branch ? [`logs/refs/heads/${checkout.branch}`] : [])]
    .flatMap((name) => checkout.stateFile(name))
    .filter((line) => reason.test(line.slice(line.indexOf('\t') + 1)))
    .flatMap((line) => /^\w{40} ([0-9a-f]{40}) /.exec(line)?.[1] ?? []);
}
