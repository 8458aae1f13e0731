import type { Run } from '../../src/lib/run-context/run.js';
import type { Policy } from '../../src/policy/policy.js';
import type { FakeRepo, LoggedRequest } from './fake-github/index.js';
import { keepsFooter, liveIn, render } from './render.js';

type Kind = 'body' | 'title' | 'commit';

/** Our markers, and the empty comment that ends a list in a header. */
const OWN_COMMENT = /^<!-- (?:safe-outputs[: ]|-->)/;
const CLOSING = /\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):?\s+(?:(?:[\w-]+\/[\w.-]+)?#|GH-)\d+\b/gi;
const IS_CLOSING = /^(?:close|fix|resolve)/i;

/** The titles, bodies and commit messages in a request. A dispatch's inputs are not rendered. */
function textsIn(value: unknown, route: string): [Kind, string][] {
  if (typeof value !== 'object' || value === null || /dispatches/.test(route)) return [];
  return Object.entries(value).flatMap(([key, one]): [Kind, string][] => {
    // GitHub shows a check's annotations as plain text.
    if (typeof one !== 'string') return key === 'annotations' ? [] : textsIn(one, route);
    if (key === 'body' || key === 'title') return [[key, one]];
    if (['summary', 'prompt', 'readme', 'rationale'].includes(key) || (key === 'text' && route.includes('/check-runs')))
      return [['body', one]];
    if (key === 'message' && route.endsWith('/dismissals')) return [['body', one]];
    return ['message', 'commit_title', 'commit_message'].includes(key) ? [['commit', one]] : [];
  });
}

function liveInText(kind: Kind, text: string): string[] {
  if (kind === 'body') return liveIn(text);
  // Git knows no code spans, and a squash merge makes a title the subject of a commit.
  const closings = text.match(CLOSING) ?? [];
  if (kind === 'commit') return closings;
  // In a title, GitHub renders only code spans.
  const { mentions } = render(`Title: ${text.replace(/[<[\]*~&\\]/g, (mark) => `&#${mark.charCodeAt(0)};`)}`);
  return [...mentions, ...closings];
}

/** The texts that an update may send back as they were. */
export function existingTexts(repo: FakeRepo): string[] {
  const posts = [...repo.issues, ...repo.pulls, ...repo.discussions, ...repo.releases, ...repo.comments];
  return posts.map(({ body }) => body ?? '');
}

export interface Allowed {
  policy: Policy;
  run: Run;
  repo: FakeRepo;
  /** From `existingTexts`, before the writes. */
  before: readonly string[];
}

/** Reads the policy by itself, so that it does not share a mistake with the gate. */
function isAllowed(live: string, request: LoggedRequest, { policy, run, repo, before }: Allowed): boolean {
  const { mentions, messages, 'allowed-domains': domains = [] } = policy.settings;
  if (OWN_COMMENT.test(live) || JSON.stringify(messages ?? '').includes(live.replace(/\/$/, ''))) return true;
  if (before.some((text) => text.includes(live.replace(/\/$/, '')))) return true;
  if (live.startsWith('@')) {
    if (typeof mentions !== 'object') return mentions === true;
    const names = [
      ...(mentions.allowed ?? []),
      ...(mentions['allow-context'] ? (run.event?.people ?? []) : []),
      ...(mentions['allowed-teams'] ?? []).flatMap((team) => repo.teamMembers[team.replace(/^.*\//, '')] ?? []),
      ...(mentions['allow-team-members'] ? Object.keys(repo.collaborators) : []),
    ];
    return names.some((name) => `@${name.replace(/^@/, '')}`.toLowerCase() === live.toLowerCase());
  }
  if (IS_CLOSING.test(live)) {
    const closesTrigger = live.endsWith(`#${run.event?.target?.number}`) && request.route.endsWith('/pulls');
    return closesTrigger || (policy.settings['max-closing-keywords'] ?? policy.settings['max-bot-mentions']) > 0;
  }
  // What remains is HTML, which an existing body may have left open.
  if (!URL.canParse(live)) return request.method === 'PATCH' && before.some((text) => !keepsFooter(text));
  const { hostname, origin, protocol } = new URL(live);
  if (origin === run.serverUrl) return true;
  if (protocol === 'http:') return domains.includes(hostname);
  return protocol === 'https:' && domains.some((domain) => `.${hostname}`.endsWith(`.${domain.replace('*.', '')}`));
}

/** Whatever is live in the texts of these writes, as cmark-gfm renders them, that the policy does not allow. */
export function forbiddenIn(writes: readonly LoggedRequest[], allowed: Allowed): string[] {
  return writes.flatMap((request) =>
    textsIn(request.body, request.route).flatMap(([kind, text]) =>
      liveInText(kind, text)
        .filter((live) => !isAllowed(live, request, allowed))
        .map((live) => `${request.route}: ${live} is live in the ${kind} ${JSON.stringify(text.slice(0, 500))}`),
    ),
  );
}
