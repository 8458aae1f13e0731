import { UsageError } from '../../lib/util/errors.js';
import { quote } from '../../lib/util/text.js';

const RELATIVE = /^-(?=\d)(?:(\d{1,3})mo)?(?:(\d{1,4})w)?(?:(\d{1,5})d)?(?:(\d{1,6})h)?(?:(\d{1,7})m)?$/;
const ABSOLUTE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

function before(now: Date, amounts: readonly (string | undefined)[]): Date {
  const [months = 0, weeks = 0, days = 0, hours = 0, minutes = 0] = amounts.map((amount) => Number(amount ?? 0));
  const time = new Date(now);
  time.setUTCMonth(time.getUTCMonth() - months);
  // A month before 31 March is the end of February.
  if (time.getUTCDate() !== now.getUTCDate()) time.setUTCDate(0);
  return new Date(time.getTime() - (((weeks * 7 + days) * 24 + hours) * 60 + minutes) * 60_000);
}

function at(given: string, timeOfDay: string): Date | undefined {
  const [, date, time = timeOfDay, zone = 'Z'] = ABSOLUTE.exec(given) ?? [];
  // JavaScript would read 30 February as a day in March.
  return date && new Date(date).toJSON()?.startsWith(date) ? new Date(`${date}T${time}${zone}`) : undefined;
}

function bound(flag: string, given: string | undefined, timeOfDay: string, now: Date): string | undefined {
  if (given === undefined) return undefined;
  const relative = RELATIVE.exec(given);
  const time = (relative ? before(now, relative.slice(1)) : at(given, timeOfDay))?.toJSON();
  if (time) return time.replace(/\.\d+Z$/, 'Z');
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
