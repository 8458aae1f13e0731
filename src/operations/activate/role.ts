import type { GitHubReader } from '../../lib/github/port.js';
import { messageOf, UsageError } from '../../lib/util/errors.js';
import { includesName, splitList } from '../../lib/util/names.js';
import { fullName, type Repo } from '../../lib/util/repo.js';
import { didYouMean, joinWithOr, quote } from '../../lib/util/text.js';

export const ROLE_NAMES = ['admin', 'maintainer', 'maintain', 'write', 'triage', 'read', 'all'];
export const DEFAULT_ROLES: readonly string[] = ['admin', 'maintainer'];

/** No user's post triggers these events. A manual run and the merge queue already require write access. */
export const EXEMPT_EVENTS: readonly string[] = ['schedule', 'workflow_dispatch', 'workflow_run', 'merge_group'];

export interface RoleCheck {
  readonly result: 'authorized' | 'safe_event' | 'insufficient_permissions' | 'api_error' | 'skipped';
  /** The actor's role, where it was looked up. */
  readonly permission?: string;
  /** Why the actor may not start the workflow. */
  readonly denial?: string;
}

/** Who may start a run. The logins have no `[bot]`. */
export interface Access {
  readonly roles: readonly string[];
  readonly bots: readonly string[];
  readonly skipRoles: readonly string[];
  readonly skipBots: readonly string[];
}

function parseRoles(input: string, given: string): string[] {
  const roles = splitList(given.toLowerCase());
  const unknown = roles.find((role) => !ROLE_NAMES.includes(role));
  if (unknown)
    throw new UsageError(`"${input}" has the unknown role ${quote(unknown)}.${didYouMean(unknown, ROLE_NAMES)}`);
  return roles;
}

const withoutBotSuffix = (login: string): string => login.replace(/\[bot\]$/i, '');

export function parseAccess(input: (name: string) => string): Access {
  const roles = parseRoles('roles', input('roles'));
  return {
    roles: roles.length > 0 ? roles : DEFAULT_ROLES,
    bots: splitList(input('bots')).map(withoutBotSuffix),
    skipRoles: parseRoles('skip-roles', input('skip-roles')),
    skipBots: splitList(input('skip-bots')).map(withoutBotSuffix),
  };
}

/** Copilot's events name it without `[bot]`, and nobody can register that login. */
export function botName(login: string): string | undefined {
  return login === 'Copilot' ? login : /^(.+)\[bot\]$/.exec(login)?.[1];
}

/** Copilot's coding agent acts under both of these logins. */
const COPILOT_LOGINS = ['copilot', 'copilot-swe-agent'];

export function isListed(logins: readonly string[], login: string): boolean {
  const name = withoutBotSuffix(login);
  return (includesName(COPILOT_LOGINS, name) ? COPILOT_LOGINS : [name]).some((one) => includesName(logins, one));
}

export async function checkRole(
  github: GitHubReader,
  repo: Repo,
  login: string,
  { roles, bots, skipRoles }: Access,
): Promise<RoleCheck> {
  const isOpen = roles.includes('all');
  // GitHub gives every app the role "none": https://github.com/anthropics/claude-code-action/issues/387
  const bot = botName(login);
  if (isOpen && (bot || skipRoles.length === 0)) return { result: 'authorized' };
  if (bot && isListed(bots, bot)) return { result: 'authorized' };
  if (bot) {
    const denial = `${login} is a bot, and a bot has no role. To let it start the workflow, add ${quote(login)} to "bots".`;
    return { result: 'insufficient_permissions', permission: 'none', denial };
  }
  try {
    // `permission` is only the base role. The maintain role and custom roles appear in `role_name`.
    const { permission: base, role_name: role } = await github.read<{ permission: string; role_name?: string }>(
      'GET /repos/{owner}/{repo}/collaborators/{username}/permission',
      { ...repo, username: login },
    );
    const permission = role || base;
    const isAmong = (names: readonly string[]): boolean =>
      names.some((name) => [permission, base].includes(name === 'maintainer' ? 'maintain' : name));
    const fact = `${login} has the role ${quote(permission)} in ${fullName(repo)}`;
    if (isAmong(skipRoles)) return { result: 'skipped', permission, denial: `${fact}, which "skip-roles" skips.` };
    if (isOpen || isAmong(roles)) return { result: 'authorized', permission };
    const denial = `${fact}, and "roles" allows ${joinWithOr(roles)}.`;
    return { result: 'insufficient_permissions', permission, denial };
  } catch (error) {
    return { result: 'api_error', denial: `The role of ${login} could not be looked up: ${messageOf(error)}` };
  }
}
