import type { GitHubReader } from '../../lib/github/port.js';
import { type SanitizeOptions, sanitize, sanitizeTitle } from '../../lib/sanitize/index.js';
import { UsageError } from '../../lib/util/errors.js';
import { paragraphs } from '../../lib/util/markdown.js';
import { includesName, splitList } from '../../lib/util/names.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import { parseTimestamp } from '../../lib/util/time.js';
import { type Actor, checkRole, parseRoles, type RoleCheck } from './role.js';
import { leadingCommand, type Trigger } from './trigger.js';

/** A step output holds 120 KiB, which leaves room for a title. A UTF-16 unit takes up to three bytes. */
const MAX_BODY_BYTES = 120_000;

/** The conditions for running the agent. */
interface Conditions {
  readonly roles: readonly string[];
  /** Their logins, without `[bot]`. */
  readonly bots: readonly string[];
  readonly commands: readonly string[];
  readonly stopAfter?: Date;
}

interface Decision extends Omit<RoleCheck, 'result'> {
  readonly result: RoleCheck['result'] | 'expired' | 'no_command';
  /** The role check passed, or did not apply. */
  readonly isTeamMember: boolean;
}

function parseDeadline(given: string): Date {
  const deadline = parseTimestamp(given);
  if (deadline) return deadline;
  throw new UsageError(`"stop-after" must be a time like 2030-06-01T12:00:00Z, not ${quote(given)}.`);
}

export function parseConditions(
  given: Readonly<Record<'roles' | 'bots' | 'command' | 'stopAfter', string>>,
): Conditions {
  const commands = splitList(given.command).map((name) => name.replace(/^\//, ''));
  const invalid = commands.find((name) => !/^\w[\w-]*$/.test(name));
  if (invalid !== undefined) throw new UsageError(`"command" takes names such as "review", not ${quote(invalid)}.`);
  const stopAfter = given.stopAfter ? parseDeadline(given.stopAfter) : undefined;
  const bots = splitList(given.bots).map((login) => login.replace(/\[bot\]$/i, ''));
  return { roles: parseRoles(given.roles), bots, commands, stopAfter };
}

/** Whether the agent may run. It may if there is no `denial`. */
export async function decide(
  github: GitHubReader,
  { roles, bots, commands, stopAfter }: Conditions,
  actor: Actor,
  trigger: Trigger | undefined,
): Promise<Decision> {
  const role = await checkRole(github, actor, { roles, bots });
  const decision = { ...role, isTeamMember: role.denial === undefined };
  if (stopAfter && stopAfter.getTime() <= Date.now()) {
    const denial = `The workflow stopped on ${stopAfter.toISOString()}. Move "stop-after" to run it again.`;
    return { ...decision, result: 'expired', denial };
  }
  if (trigger && commands.length > 0 && !includesName(commands, leadingCommand(trigger) ?? '')) {
    const denial = `The text does not start with ${joinWithOr(commands.map((name) => `/${name}`))}.`;
    return { ...decision, result: 'no_command', denial };
  }
  return decision;
}

/**
 * The title and body, or the comment, made safe for a prompt. Title and body are sanitized separately, as GitHub
 * renders them. If they were joined, a title that opens a code block would stop the body from being sanitized.
 */
export function triggerText({ title = '', body }: Trigger, rules: SanitizeOptions): string {
  const sanitized = sanitize(body, rules).text;
  const fits = Buffer.byteLength(sanitized) <= MAX_BODY_BYTES;
  return paragraphs(
    sanitizeTitle(title, rules).text,
    fits ? sanitized : sanitize(body, { ...rules, maxLength: MAX_BODY_BYTES / 3 }).text,
  );
}
