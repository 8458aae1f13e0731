const RELATIVE = /^\+(?=\d)(?:(\d{1,4})mo)?(?:(\d{1,4})w)?(?:(\d{1,5})d)?(?:(\d{1,6})h)?(?:(\d{1,7})m)?$/;
const ABSOLUTE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-]\d\d:\d\d)?)?$/;

function after(now: Date, amounts: readonly (string | undefined)[]): Date {
  const [months = 0, weeks = 0, days = 0, hours = 0, minutes = 0] = amounts.map((amount) => Number(amount ?? 0));
  const time = new Date(now);
  time.setUTCMonth(time.getUTCMonth() + months);
  // 31 January and a month is the end of February.
  if (time.getUTCDate() !== now.getUTCDate()) time.setUTCDate(0);
  return new Date(time.getTime() + (((weeks * 7 + days) * 24 + hours) * 60 + minutes) * 60_000);
}

function at(timestamp: string): Date | undefined {
  const [, date, time = '00:00', zone = 'Z'] = ABSOLUTE.exec(timestamp) ?? [];
  const parsed = new Date(`${date}T${time}${zone.replace('UTC', 'Z')}`);
  // JavaScript would read 30 February as a day in March.
  return date && new Date(date).toJSON()?.startsWith(date) && parsed.toJSON() ? parsed : undefined;
}

/** The ISO time that a `stop-after` stands for, or nothing if it is neither a timestamp nor like `+1d12h`. */
export function resolveDeadline(stopAfter: string, now: Date): string | undefined {
  const relative = RELATIVE.exec(stopAfter);
  return (relative ? after(now, relative.slice(1)) : at(stopAfter))?.toISOString().replace(/\.\d+Z$/, 'Z');
}
