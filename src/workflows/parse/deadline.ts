import { formatTimestamp, parseRelativeTime, parseTimestamp } from '../../lib/util/time.js';

/** The ISO time that a `stop-after` means. Undefined if it is neither a timestamp nor an offset like `+1d12h`. */
export function resolveDeadline(stopAfter: string, now: Date): string | undefined {
  const time = stopAfter.startsWith('+') ? parseRelativeTime(stopAfter, now) : parseTimestamp(stopAfter);
  return time && formatTimestamp(time);
}
