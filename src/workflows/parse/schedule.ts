import { sha256 } from '../../lib/util/hash.js';

const DAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];
const DAY = 24 * 60;
const TIME = String.raw`noon|midnight|\d{1,2}(?::\d\d)? ?(?:am|pm)?`;
const CLAUSE = new RegExp(` (?:(at|around) (${TIME})|between (${TIME}) and (${TIME}))(?: utc)?(?= |$)`);
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

/** Of each field of a cron line: its lowest and highest value, and the names of its values. */
const CRON_FIELDS: readonly [number, number, string[]?][] = [
  [0, 59],
  [0, 23],
  [1, 31],
  [1, 12, MONTHS],
  [0, 6, DAYS.map((day) => day.slice(0, 3))],
];

/** GitHub refuses a whole workflow for one value out of range. */
function isCron(line: string): boolean {
  const fields = line.toLowerCase().split(' ');
  if (fields.length !== CRON_FIELDS.length) return false;
  return CRON_FIELDS.every(([lowest, highest, names = []], index) =>
    (fields[index] ?? '').split(',').every((part) => {
      const [match, from, to = from] = /^(?:\*|(\d+|[a-z]+)(?:-(\d+|[a-z]+))?)(?:\/[1-9]\d*)?$/.exec(part) ?? [];
      const value = (word = `${lowest}`): number =>
        names.includes(word) ? lowest + names.indexOf(word) : Number(word);
      return match !== undefined && lowest <= value(from) && value(from) <= value(to) && value(to) <= highest;
    }),
  );
}

/** Minutes after midnight, or NaN. */
function minuteOf(time = ''): number {
  if (time === 'noon' || time === 'midnight') return time === 'noon' ? DAY / 2 : 0;
  const [, hour, minute = '0', amPm] = /^(\d+)(?::(\d+))? ?(am|pm)?$/.exec(time) ?? [];
  if (Number(hour) > (amPm ? 12 : 23) || Number(minute) > 59) return Number.NaN;
  return (amPm ? (Number(hour) % 12) + (amPm === 'pm' ? 12 : 0) : Number(hour)) * 60 + Number(minute);
}

/** The first minute that a clause allows, and how many. `around` stays inside the day, so that the weekday does not change. */
function windowOf(clause: RegExpExecArray | null): [start: number, length: number] {
  if (!clause) return [0, DAY];
  const [, word, time, from, to] = clause;
  if (!word) return [minuteOf(from), ((minuteOf(to) - minuteOf(from) + DAY) % DAY) + 1];
  if (word === 'at') return [minuteOf(time), 1];
  const start = Math.max(0, minuteOf(time) - 60);
  return [start, Math.min(DAY, minuteOf(time) + 61) - start];
}

function weekdayField(days: string | undefined): string | undefined {
  if (days === undefined) return '*';
  if (days === 'weekdays') return '1-5';
  const index = DAYS.findIndex((day) => days === day || days === `${day}s`);
  return index < 0 ? undefined : String(index);
}

/** The minute and hour fields of `every 4 hours`. */
function interval(period: string, seed: number): string | undefined {
  const [, amount = '1', unit] = /^every (?:(\d+) ?)?(m|min|minutes?|h|hours?)$/.exec(period) ?? [];
  const step = Number(amount);
  if (unit?.startsWith('m')) return step >= 5 && step <= 30 ? `${seed % step}-59/${step} *` : undefined;
  if (!unit || step < 1 || step > 12) return undefined;
  return `${seed % 60} ${step === 1 ? '*' : `${Math.floor(seed / 60) % step}-23/${step}`}`;
}

/**
 * Converts a schedule in words to a cron line in UTC. Returns a cron line unchanged, and undefined for anything else.
 * Unspecified times come from a hash of the workflow's name, so that workflows do not all start at once.
 */
export function toCron(schedule: string, name: string): string | undefined {
  const given = schedule.trim().replace(/\s+/g, ' ');
  if (isCron(given)) return given;
  const seed = Number.parseInt(sha256(name).slice(0, 8), 16);
  const clause = CLAUSE.exec(given.toLowerCase());
  const [period = '', days, ...rest] = given.toLowerCase().replace(CLAUSE, '').split(' on ');
  const [start, length] = windowOf(clause);
  const minute = (start + (seed % length)) % DAY;
  if (Number.isNaN(minute) || rest.length > 0) return undefined;
  const time = `${minute % 60} ${Math.floor(minute / 60)}`;
  const anyDay = Math.floor(seed / DAY);

  if (period === 'monthly') {
    const day = Number(days ?? (anyDay % 28) + 1);
    return Number.isInteger(day) && day >= 1 && day <= 31 ? `${time} ${day} * *` : undefined;
  }
  const weekday = weekdayField(days ?? (period === 'weekly' ? DAYS[anyDay % 7] : undefined));
  if (!weekday) return undefined;
  if (period === 'daily' || (period === 'weekly' && days !== 'weekdays')) return `${time} * * ${weekday}`;
  const repeats = clause ? undefined : interval(period === 'hourly' ? 'every hour' : period, seed);
  return repeats && `${repeats} * * ${weekday}`;
}
