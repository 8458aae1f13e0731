import { refuse } from './errors.js';
import type { FakeRepo } from './repo.js';

export const ACTIONS_BOT = 'github-actions[bot]';
export const COPILOT_AGENT = 'copilot-swe-agent[bot]';

const DEFAULT_SCOPES = [
  'actions',
  'administration',
  'agent-tasks',
  'checks',
  'contents',
  'discussions',
  'issues',
  'members',
  'organization-projects',
  'pull-requests',
  'security-events',
  'statuses',
] as const;

export type Scope = (typeof DEFAULT_SCOPES)[number] | 'workflows' | 'metadata';
export type Level = 'read' | 'write';

export interface TokenOptions {
  /** Unlisted scopes are none. Default: write on all but `workflows`. */
  permissions?: Readonly<Record<string, string | undefined>>;
  login?: string;
  kind?: 'app' | 'user';
  /** The repositories that it was issued for. Default: all. */
  repos?: string[];
  /** false: a user who may open issues, but whose labels and assignees are silently dropped. */
  pushAccess?: boolean;
  fineGrained?: boolean;
  /** Whether it may assign Copilot. Default: a user's token may, and so may one that lists no permissions and has all. */
  copilot?: boolean;
}

export type Caller = Required<Omit<TokenOptions, 'repos'>> & Pick<TokenOptions, 'repos'>;

export const ANONYMOUS: Caller = {
  login: '',
  kind: 'user',
  permissions: {},
  repos: [],
  pushAccess: false,
  fineGrained: false,
  copilot: false,
};

export function describeCaller(options: TokenOptions): Caller {
  const kind = options.kind ?? (options.login === undefined || isBot(options.login) ? 'app' : 'user');
  const login = options.login ?? (kind === 'app' ? ACTIONS_BOT : 'maintainer');
  return {
    kind,
    login: kind === 'app' && !isBot(login) ? `${login}[bot]` : login,
    permissions: options.permissions ?? Object.fromEntries(DEFAULT_SCOPES.map((scope) => [scope, 'write'])),
    repos: options.repos,
    pushAccess: options.pushAccess ?? true,
    fineGrained: options.fineGrained ?? false,
    copilot: options.copilot ?? (kind === 'user' || !options.permissions),
  };
}

export function isBot(login: string): boolean {
  return login.endsWith('[bot]');
}

function covers(caller: Caller, repo: FakeRepo): boolean {
  return caller.repos?.includes(repo.fullName) ?? true;
}

export function canSee(caller: Caller, repo: FakeRepo): boolean {
  return !repo.settings.private || covers(caller, repo);
}

function holds(caller: Caller, repo: FakeRepo, scope: Scope, level: Level): boolean {
  const isPublic = !repo.settings.private && scope !== 'administration' && scope !== 'security-events';
  if (level === 'read' && (isPublic || scope === 'metadata')) return true;
  if (level === 'write' && scope === 'contents' && !caller.pushAccess) return false;
  return covers(caller, repo) && ['write', level].includes(caller.permissions[scope] ?? 'none');
}

/** Refuses unless the caller holds one of the scopes. */
export function demand(caller: Caller, repo: FakeRepo, scopes: Scope | Scope[], level: Level): void {
  if (![scopes].flat().some((scope) => holds(caller, repo, scope, level))) forbid(caller);
  if (level === 'write' && repo.settings.archived) refuse(403, 'Repository was archived so is read-only.');
}

export function forbid(caller: Caller): never {
  if (caller === ANONYMOUS) refuse(401, 'Requires authentication');
  return refuse(403, `Resource not accessible by ${caller.kind === 'app' ? 'integration' : 'personal access token'}`);
}

export function scopeOf(item: { kind: 'issue' | 'pull' | 'discussion' }): Scope {
  return ({ issue: 'issues', pull: 'pull-requests', discussion: 'discussions' } as const)[item.kind];
}
