import type { GitHubReader } from '../../lib/github/port.js';
import { asString, dig } from '../../lib/util/json.js';
import { includesName } from '../../lib/util/names.js';
import { fullName, type Repo } from '../../lib/util/repo.js';
import { type Access, botName, checkRole, EXEMPT_EVENTS, isListed, type RoleCheck } from './role.js';
import type { Trigger } from './trigger.js';

/** How the run was started. */
export interface Start {
  readonly actor: string;
  readonly repo: Repo;
  readonly event: string;
  readonly payload: unknown;
  readonly trigger?: Trigger;
}

/** Whether a `workflow_run` follows a run of code from another repository. A deleted fork is null in the payload. */
function followsFork({ event, payload, repo }: Start): boolean {
  const isOther = (key: string): boolean => {
    const other = dig(payload, 'workflow_run', key);
    return other !== undefined && !includesName([fullName(repo)], asString(dig(other, 'full_name')) ?? '');
  };
  return event === 'workflow_run' && ['head_repository', 'repository'].some(isOther);
}

/**
 * The author of what the agent will read, where the actor's act is no approval of it. To label or reopen a stranger's
 * issue is one. To correct its title is not, and neither is a bot's push, which anybody can ask the bot for.
 */
function authorToCheck({ event, payload, actor, trigger }: Start, isCommand: boolean): string | undefined {
  if (event === 'workflow_run') return asString(dig(payload, 'workflow_run', 'actor', 'login'));
  const { action, author } = trigger ?? {};
  // Ticking a box in a bot's comment is an edit, and the person's own act.
  const isEdit = action === 'edited' && !botName(author ?? '');
  return isCommand || isEdit || (action === 'synchronize' && botName(actor)) ? author : undefined;
}

/** Whether those who started the run may do so. */
export async function checkActor(
  github: GitHubReader,
  start: Start,
  access: Access,
  isCommand: boolean,
): Promise<RoleCheck> {
  const { actor, repo, event } = start;
  // The actor of a schedule is only whoever last changed it.
  if (event !== 'schedule' && isListed(access.skipBots, actor)) {
    return { result: 'skipped', denial: `${actor} is listed in "skip-bots".` };
  }
  if (EXEMPT_EVENTS.includes(event) && !followsFork(start)) return { result: 'safe_event' };
  const ofActor = await checkRole(github, repo, actor, access);
  const author = authorToCheck(start, isCommand);
  if (ofActor.denial || !author || includesName([actor], author)) return ofActor;
  const ofAuthor = await checkRole(github, repo, author, { ...access, skipRoles: [] });
  if (!ofAuthor.denial) return ofActor;
  return { ...ofAuthor, denial: `${actor} started the run, but on the work of ${author}. ${ofAuthor.denial}` };
}
