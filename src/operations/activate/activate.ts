import type { GitHubReader } from '../../lib/github/port.js';
import type { Run } from '../../lib/run-context/run.js';
import { UsageError } from '../../lib/util/errors.js';
import { includesName, splitList } from '../../lib/util/names.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import { parseTimestamp } from '../../lib/util/time.js';
import { checkActor, type Start } from './actor.js';
import { type Access, parseAccess, type RoleCheck } from './role.js';
import { parseSkips, reasonToSkip, type Skips } from './skip.js';
import { leadingCommand, type Trigger } from './trigger.js';

/** The conditions for running the agent. */
interface Conditions {
  readonly access: Access;
  readonly commands: readonly string[];
  readonly stopAfter?: Date;
  readonly skips: Skips;
}

interface Decision extends Omit<RoleCheck, 'result'> {
  readonly result: RoleCheck['result'] | 'expired' | 'no_command';
  /** The role check passed, or did not apply. */
  readonly isTeamMember: boolean;
  /** The command that was given, as the workflow spells it. */
  readonly command?: string;
}

function parseDeadline(given: string): Date {
  const deadline = parseTimestamp(given);
  if (deadline) return deadline;
  throw new UsageError(`"stop-after" must be a time like 2030-06-01T12:00:00Z, not ${quote(given)}.`);
}

/** @param input gives an input of the action, by its name. */
export function parseConditions(input: (name: string) => string): Conditions {
  const commands = splitList(input('command')).map((name) => name.replace(/^\//, ''));
  const invalid = commands.find((name) => !/^\w[\w-]*$/.test(name));
  if (invalid !== undefined) throw new UsageError(`"command" takes names such as "review", not ${quote(invalid)}.`);
  const stopAfter = input('stop-after') ? parseDeadline(input('stop-after')) : undefined;
  return { access: parseAccess(input), commands, stopAfter, skips: parseSkips(input) };
}

function findCommand(commands: readonly string[], trigger: Trigger): Pick<Decision, 'command' | 'denial'> {
  const commandIn = (body: string): string | undefined =>
    commands.find((name) => includesName([name], leadingCommand(body) ?? ''));
  const command = commandIn(trigger.body);
  if (!command) return { denial: `The text does not start with ${joinWithOr(commands.map((name) => `/${name}`))}.` };
  if (trigger.action === 'edited' && commandIn(trigger.earlierBody ?? trigger.body) === command) {
    return { denial: `The text started with /${command} before this edit too. To run again, write a new comment.` };
  }
  return { command };
}

/** Whether the agent may run. It may if there is no `denial`. */
export async function decide(github: GitHubReader, conditions: Conditions, start: Start, run: Run): Promise<Decision> {
  const { access, commands, stopAfter, skips } = conditions;
  const { command, denial } = start.trigger && commands.length > 0 ? findCommand(commands, start.trigger) : {};
  const role = await checkActor(github, start, access, command !== undefined);
  const decision = { ...role, command, isTeamMember: role.denial === undefined };
  if (stopAfter && stopAfter.getTime() <= Date.now()) {
    const expiry = `The workflow stopped on ${stopAfter.toISOString()}. Move "stop-after" to run it again.`;
    return { ...decision, result: 'expired', denial: expiry };
  }
  if (denial) return { ...decision, result: 'no_command', denial };
  const reason = role.denial ? undefined : await reasonToSkip(github, start.repo, run, skips);
  return reason ? { ...decision, result: 'skipped', denial: reason } : decision;
}
