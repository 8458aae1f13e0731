import { toWholeNumber } from '../../lib/fields/scalars.js';
import { UsageError } from '../../lib/util/errors.js';
import { quote } from '../../lib/util/text.js';
import type { Script } from '../parse/scripts.js';
import type { ScriptServer, ServerLimits } from '../parse/servers.js';

/** Without `tools.timeout`, the engine decides how long it waits for a call. */
export const NO_LIMIT_SECONDS = 24 * 60 * 60;
/** Long enough to pull an image. */
const STARTUP_SECONDS = 120;
const SCRIPT_SECONDS = 60;

/** An expression may give any text, and gives none for an input that was left out. */
function seconds(value: number | string | undefined, key: string): number | undefined {
  if (value === undefined || value === '') return undefined;
  const number = toWholeNumber(value) ?? 0;
  if (number < 1) throw new UsageError(`"tools.${key}" must be a number of seconds, not ${quote(value)}.`);
  return Math.min(number, NO_LIMIT_SECONDS);
}

export function toolSeconds(value: number | string | undefined): number | undefined {
  return seconds(value, 'timeout');
}

export function startupLimit({ startupTimeout }: ServerLimits): { seconds: number; limitName: string } {
  return {
    seconds: seconds(startupTimeout, 'startup-timeout') ?? STARTUP_SECONDS,
    limitName: '"tools.startup-timeout"',
  };
}

export function scriptSeconds(script: Script, { timeout }: ServerLimits): number {
  return script.timeout ?? toolSeconds(timeout) ?? SCRIPT_SECONDS;
}

export function callMilliseconds(server: ServerLimits): number | undefined {
  const limit = callSeconds(server);
  return limit && limit * 1000;
}

/** How long to wait for a call. A script is stopped by its own limit, a little earlier. */
export function callSeconds(server: ScriptServer | ServerLimits): number | undefined {
  if (!('scripts' in server)) return toolSeconds(server.timeout);
  return Math.max(0, ...Object.values(server.scripts).map((script) => scriptSeconds(script, server))) + 5;
}
