import { expect, test } from 'vitest';
import { parseRelativeTime } from '../../../src/lib/util/time.js';
import { parseConditions } from '../../../src/operations/activate/activate.js';
import { parsePeriod } from '../../../src/operations/past-runs/dates.js';
import { resolveDeadline } from '../../../src/workflows/parse/deadline.js';

const NOW = new Date('2030-03-31T08:00:00Z');
const activateDeadline = (stopAfter) =>
  parseConditions((name) => ({ roles: 'admin', 'stop-after': stopAfter })[name] ?? '').stopAfter;

test.each([
  ['2030-06-01', '2030-06-01T00:00:00Z'],
  ['2030-06-01 12:00 UTC', '2030-06-01T12:00:00Z'],
  ['2030-06-01 12:00 +02:00', '2030-06-01T10:00:00Z'],
  ['2030-06-01T12:00:30Z', '2030-06-01T12:00:30Z'],
])('compile, activate and logs all read %s as %s', (text, time) => {
  expect(resolveDeadline(text, NOW)).toBe(time);
  expect(activateDeadline(text)).toEqual(new Date(time));
  expect(parsePeriod(text, undefined, NOW).from).toBe(time);
});

test.each(['2030-02-30', '2030-06-01 25:00', 'June'])('compile, activate and logs all refuse %s', (text) => {
  expect(resolveDeadline(text, NOW)).toBeUndefined();
  expect(() => activateDeadline(text)).toThrow('must be a time');
  expect(() => parsePeriod(text, undefined, NOW)).toThrow('must be a date');
});

test.each([
  ['+1mo', '2030-04-30T08:00:00Z'],
  ['-1mo', '2030-02-28T08:00:00Z'],
  ['+1w1d2h30m', '2030-04-08T10:30:00Z'],
  ['-1d12h', '2030-03-29T20:00:00Z'],
])('%s from 31 March is %s', (text, time) => {
  expect(parseRelativeTime(text, NOW)).toEqual(new Date(time));
});
