import type { GitHubReader } from '../../lib/github/port.js';
import { messageOf, UsageError } from '../../lib/util/errors.js';
import { includesName, splitList } from '../../lib/util/names.js';
import { fullName, type Repo } from '../../lib/util/repo.js';
import { didYouMean, joinWithOr, quote } from '../../lib/util/text.js';

export const ROLE_NAMES = ['admin', 'maintainer', 'maintain', 'write', 'triage', 'read', 'all'];
const DEFAULT_ROLES = ['admin', 'maintainer'];
/** No user's post triggers these events, and a manual run already requires write access. */
const EXEMPT_EVENTS = ['schedule', 'workflow_dispatch', 'workflow_run'];

export interface RoleCheck {
  readonly result: 'authorized' | 'safe_event' | 'insufficient_permissions' | 'api_error';
  /** The actor's role, where it was looked up. */
  readonly permission?: string;
  /** Why the actor may not start the workflow. */
  readonly denial?: string;
}

export interface Actor {
  readonly login: string;
  readonly repo: Repo;
  readonly event: string;
}

export function parseRoles(given: string): string[] {
  const roles = splitList(given.toLowerCase());
  const unknown = roles.find((role) => !ROLE_NAMES.includes(role));
  if (unknown)
    throw new UsageError(`"roles" has the unknown role ${quote(unknown)}.${didYouMean(unknown, ROLE_NAMES)}`);
  return roles.length > 0 ? roles : DEFAULT_ROLES;
}

/** Copilot's events name it without `[bot]`, and nobody can register that login. */
function botName(login: string): string | undefined {
  return login === 'Copilot' ? login : /^(.+)\[bot\]$/.exec(login)?.[1];
}

export async function checkRole(
  github: GitHubReader,
  actor: Actor,
  { roles, bots }: { readonly roles: readonly string[]; readonly bots: readonly string[] },
): Promise<RoleCheck> {
  const { login, repo, event } = actor;
  if (EXEMPT_EVENTS.includes(event)) return { result: 'safe_event' };
  if (roles.includes('all')) return { result: 'authorized' };
  // GitHub gives every app the role "none": https://github.com/anthropics/claude-code-action/issues/387
  const bot = botName(login);
  if (bot && includesName(bots, bot)) return { result: 'authorized' };
  if (bot) {
    const denial = `${login} is a bot, and a bot has no role. To let it start the workflow, add ${quote(login)} to "bots".`;
    return { result: 'insufficient_permissions', permission: 'none', denial };
  }
  try {
    // `permission` is only the base role. The maintain role and custom roles appear in `role_name`.
    const { permission: base, role_name: permission = base } = await github.read<{
      permission: string;
      role_name?: string;
    }>('GET /repos/{owner}/{repo}/collaborators/{username}/permission', { ...repo, username: login });
    const listed = roles.map((role) => (role === 'maintainer' ? 'maintain' : role));
    if (listed.includes(permission) || listed.includes(base)) return { result: 'authorized', permission };
    const denial = `${login} has the role ${quote(permission || base)} in ${fullName(repo)}, and "roles" allows ${joinWithOr(roles)}.`;
    return { result: 'insufficient_permissions', permission: permission || base, denial };
  } catch (error) {
    return { result: 'api_error', denial: `The role of ${login} could not be looked up: ${messageOf(error)}` };
  }
}
