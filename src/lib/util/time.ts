const OFFSET = /^([+-])(?=\d)(?:(\d{1,4})mo)?(?:(\d{1,4})w)?(?:(\d{1,5})d)?(?:(\d{1,6})h)?(?:(\d{1,7})m)?$/;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-]\d\d:\d\d)?)?$/;

/**
 * Parses `2030-06-01`, `2030-06-01 12:00 UTC` or an ISO 8601 time. The default zone is UTC.
 * @param defaultTime the time of day for a date that has none.
 */
export function parseTimestamp(text: string, defaultTime = '00:00'): Date | undefined {
  const [, date, time = defaultTime, zone = 'Z'] = TIMESTAMP.exec(text) ?? [];
  const parsed = new Date(`${date}T${time}${zone.replace('UTC', 'Z')}`);
  // JavaScript would read 30 February as a day in March.
  return date && new Date(date).toJSON()?.startsWith(date) && parsed.toJSON() ? parsed : undefined;
}

/** Parses an offset from `now`, such as `+1d12h` or `-1mo2w`. */
export function parseRelativeTime(text: string, now: Date): Date | undefined {
  const [, sign, ...amounts] = OFFSET.exec(text) ?? [];
  if (!sign) return undefined;
  const [months = 0, weeks = 0, days = 0, hours = 0, minutes = 0] = amounts.map((n) => Number(`${sign}${n ?? 0}`));
  const time = new Date(now);
  time.setUTCMonth(time.getUTCMonth() + months);
  // One month after 31 January is the end of February, where JavaScript would go on into March.
  if (time.getUTCDate() !== now.getUTCDate()) time.setUTCDate(0);
  return new Date(time.getTime() + (((weeks * 7 + days) * 24 + hours) * 60 + minutes) * 60_000);
}

/** ISO 8601 without milliseconds, as GitHub writes times. */
export function formatTimestamp(time: Date): string {
  return time.toISOString().replace(/\.\d+Z$/, 'Z');
}
