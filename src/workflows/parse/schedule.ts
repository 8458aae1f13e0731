import { sha256 } from '../../lib/util/hash.js';

const DAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];
const DAY = 24 * 60;
const TIME = String.raw`noon|midnight|\d{1,2}(?::\d\d)? ?(?:am|pm)?`;
/** Hours from UTC. A cron line knows no daylight saving time, so `pt` is Pacific Standard Time all year. */
const ZONES: Readonly<Record<string, number>> = { pt: -8, pst: -8, pdt: -7, est: -5, edt: -4 };
const ZONE = String.raw`utc(?:[+-]\d{1,2}(?::\d\d)?)?|${Object.keys(ZONES).join('|')}`;
const CLAUSE = new RegExp(
  ` (?:(at|around) (${TIME})|between (${TIME})(?: (?:${ZONE}))? and (${TIME}))(?: (${ZONE}))?(?= |$)`,
);
const SYNONYMS: Readonly<Record<string, string>> = {
  hourly: 'every hour',
  daily: 'every day',
  weekly: 'every week',
  'bi-weekly': 'every 2 weeks',
  'tri-weekly': 'every 3 weeks',
  monthly: 'every month',
};
const UNITS = {
  minute: /^(m|mins?|minutes?)$/,
  hour: /^(h|hours?)$/,
  day: /^(d|days?)$/,
  week: /^(w|weeks?)$/,
  month: /^(mo|months?)$/,
};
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

/** The minutes by which a zone is ahead of UTC, or NaN. */
function offsetOf(zone = 'utc'): number {
  const [, sign = '+', hours = '0', minutes = '0'] = /^utc([+-])(\d+)(?::(\d+))?$/.exec(zone) ?? [];
  if (Number(hours) > 14 || Number(minutes) > 59) return Number.NaN;
  return (ZONES[zone] ?? 0) * 60 + Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes));
}

/** @param shift is 1 or -1 where the time falls on another day in UTC. */
function weekdayField(days: string | undefined, shift: number): string | undefined {
  if (days === undefined) return '*';
  if (days === 'weekdays') return `${1 + shift}-${5 + shift}`;
  const index = DAYS.findIndex((day) => days === day || days === `${day}s`);
  return index < 0 ? undefined : String((index + shift + 7) % 7);
}

/** `every 120 minutes` is two hours. */
function periodOf(words: string): [step: number, unit: string | undefined] {
  const [, amount = '1', word = ''] = /^every (?:(\d+) ?)?([a-z]+)$/.exec(SYNONYMS[words] ?? words) ?? [];
  const unit = Object.entries(UNITS).find(([, form]) => form.test(word))?.[0];
  const step = Number(amount);
  if (step === 0) return [0, undefined];
  if (unit === 'minute' && step % 60 === 0) return periodOf(`every ${step / 60} hours`);
  if (unit === 'hour' && step % 24 === 0) return [step / 24, 'day'];
  return unit === 'week' && step > 1 ? [step * 7, 'day'] : [step, unit];
}

/** The minute and hour fields of `every 4 hours`. */
function interval(step: number, unit: string | undefined, seed: number): string | undefined {
  if (unit === 'minute') return step >= 5 && step <= 30 ? `${seed % step}-59/${step} *` : undefined;
  if (unit !== 'hour' || step > 12) return undefined;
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
  const inUtc = ((start + (seed % length)) % DAY) - offsetOf(clause?.[5]);
  const shift = Math.floor(inUtc / DAY);
  const minute = inUtc - shift * DAY;
  if (Number.isNaN(minute) || rest.length > 0) return undefined;
  const time = `${minute % 60} ${Math.floor(minute / 60)}`;
  const anyDay = Math.floor(seed / DAY);
  const [step, unit] = periodOf(period);

  if (unit === 'month') {
    const day = days === undefined ? (anyDay % 28) + 1 : Number(days) + shift;
    const isDay = Number.isInteger(day) && day >= 1 && day <= 31;
    return isDay && step <= 12 ? `${time} ${day} ${step === 1 ? '*' : `*/${step}`} *` : undefined;
  }
  // Cron counts days from the first of each month, and would add a weekday to them instead of limiting them.
  if (unit === 'day' && step > 1) return step <= 31 && days === undefined ? `${time} */${step} * *` : undefined;
  const weekday = weekdayField(days ?? (unit === 'week' ? DAYS[anyDay % 7] : undefined), shift);
  if (!weekday) return undefined;
  if (unit === 'day' || (unit === 'week' && days !== 'weekdays')) return `${time} * * ${weekday}`;
  const repeats = clause ? undefined : interval(step, unit, seed);
  return repeats && `${repeats} * * ${weekday}`;
}
