import { UsageError } from '../../lib/util/errors.js';
import { quote } from '../../lib/util/text.js';
import { formatTimestamp, parseRelativeTime, parseTimestamp } from '../../lib/util/time.js';

function bound(flag: string, given: string | undefined, timeOfDay: string, now: Date): string | undefined {
  if (given === undefined) return undefined;
  const time = given.startsWith('-') ? parseRelativeTime(given, now) : parseTimestamp(given, timeOfDay);
  if (time) return formatTimestamp(time);
  throw new UsageError(`${flag} must be a date like 2025-03-31, or like -1d, -12h or -1mo2w3d, not ${quote(given)}.`);
}

/** From one time to another, both included. */
export interface Period {
  readonly from?: string;
  readonly to?: string;
}

/** A date is its whole day in UTC. */
export function parsePeriod(start: string | undefined, end: string | undefined, now: Date): Period {
  const [from, to] = [bound('--start-date', start, '00:00:00', now), bound('--end-date', end, '23:59:59', now)];
  if (from && to && from > to) throw new UsageError(`--start-date (${from}) is after --end-date (${to}). Swap them.`);
  return { from, to };
}

export function isWithin({ from, to }: Period, time: string): boolean {
  return Date.parse(from ?? time) <= Date.parse(time) && Date.parse(time) <= Date.parse(to ?? time);
}

/** In GitHub's search syntax. */
export function searchRange({ from, to }: Period): string | undefined {
  if (from && to) return `${from}..${to}`;
  return from ? `>=${from}` : to && `<=${to}`;
}
