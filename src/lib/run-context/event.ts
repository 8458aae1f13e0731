import { toWholeNumber } from '../fields/scalars.js';
import { asArray, asString, dig } from '../util/json.js';

export const TARGET_KINDS = ['issue', 'pull-request', 'discussion'] as const;
export type TargetKind = (typeof TARGET_KINDS)[number];

/** What the types need to know of the event that started the run. */
export interface TriggerEvent {
  readonly name: string;
  /** The issue, pull request or discussion that the event is about. */
  readonly target?: { readonly kind: TargetKind; readonly number: number };
  /** The pull request's head when the event fired: the commit that the agent read. */
  readonly headSha?: string;
  readonly headBranch?: string;
  readonly baseBranch?: string;
  readonly releaseTag?: string;
  /** The pull request comes from a fork, so `GITHUB_TOKEN` is read-only. */
  readonly fromFork?: boolean;
  /** The authors and assignees who are not bots, in lower case. */
  readonly people: readonly string[];
}

/** Check and workflow events list pull requests. With several, the target is ambiguous, so there is none. */
function pullRequestOf(payload: unknown): unknown {
  const listed = ['workflow_run', 'check_run', 'check_suite'].flatMap((key) =>
    asArray(dig(payload, key, 'pull_requests')),
  );
  const inThisRepo = listed.filter((pull) => {
    const base = dig(pull, 'base', 'repo', 'id');
    return base === undefined || base === (dig(payload, 'repository', 'id') ?? base);
  });
  return dig(payload, 'pull_request') ?? (inThisRepo.length === 1 ? inThisRepo[0] : undefined);
}

function targetOf(payload: unknown, pull: unknown): TriggerEvent['target'] {
  const issue = dig(payload, 'issue');
  const candidates: [TargetKind, unknown][] = [
    [dig(issue, 'pull_request') ? 'pull-request' : 'issue', issue],
    ['pull-request', pull],
    ['discussion', dig(payload, 'discussion')],
  ];
  for (const [kind, candidate] of candidates) {
    const number = toWholeNumber(dig(candidate, 'number'));
    if (number) return { kind, number };
  }
  return undefined;
}

function participantLogins(payload: unknown): string[] {
  const users = ['issue', 'pull_request', 'discussion', 'comment', 'review', 'release'].flatMap((key) => [
    dig(payload, key, 'user') ?? dig(payload, key, 'author'),
    ...asArray(dig(payload, key, 'assignees')),
  ]);
  const logins = users.filter((user) => dig(user, 'type') !== 'Bot').map((user) => asString(dig(user, 'login')) ?? '');
  return [...new Set(logins.filter((login) => login && !login.endsWith('[bot]')).map((login) => login.toLowerCase()))];
}

export function describeEvent(name: string, payload: unknown): TriggerEvent {
  const pull = pullRequestOf(payload);
  const [head, base] = ['head', 'base'].map((side) => dig(pull, side, 'repo', 'full_name'));
  return {
    name,
    target: targetOf(payload, pull),
    headSha: asString(dig(pull, 'head', 'sha')),
    headBranch: asString(dig(pull, 'head', 'ref')),
    baseBranch: asString(dig(pull, 'base', 'ref')),
    releaseTag: asString(dig(payload, 'release', 'tag_name')),
    fromFork: head !== undefined && head !== (base ?? dig(payload, 'repository', 'full_name')),
    people: participantLogins(payload),
  };
}

/** The kinds of target that an event of this name can have. A called workflow gets its caller's event. */
export function eventTargetKinds(name: string): readonly TargetKind[] {
  if (name === 'workflow_call') return TARGET_KINDS;
  if (name === 'issues') return ['issue'];
  if (name === 'issue_comment') return ['issue', 'pull-request'];
  if (name.startsWith('discussion')) return ['discussion'];
  return /^(pull_request|workflow_run$|check_)/.test(name) ? ['pull-request'] : [];
}

/** The kind as it is written in a message, such as `pull request`. */
export function kindName(kind: TargetKind): string {
  return kind.replace('-', ' ');
}
