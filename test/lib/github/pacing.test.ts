import { expect, it, onTestFinished, vi } from 'vitest';
import { failureOf, json, ok, serve } from './scripted-server.js';

/** When each of `count` writes is sent, on a clock that only waiting moves. */
async function sendingTimes(count: number, writeIntervalMs: number | undefined) {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const { connect, logged } = await serve(ok);
  const sleep = async (ms: number) => {
    now += ms;
  };
  const client = connect({ writeIntervalMs, sleep });
  const times: number[] = [];
  while (times.length < count) {
    await client.write('POST /x', {});
    await client.read('GET /x');
    times.push(now);
  }
  return { times, logged };
}

it('sends a burst, then one write a second', async () => {
  const { times, logged } = await sendingTimes(81, undefined);
  expect(times.slice(8, 13)).toEqual([0, 0, 1000, 2000, 3000]);
  expect(times.filter((time) => time <= 60_000)).toHaveLength(70);
  expect(logged).toEqual([expect.stringContaining('1 s between writes')]);
});

it('keeps a chosen interval from the start', async () => {
  expect((await sendingTimes(3, 250)).times).toEqual([0, 250, 500]);
});

it('does not pace at 0', async () => {
  expect(await sendingTimes(15, 0)).toEqual({ times: Array(15).fill(0), logged: [] });
});

it('sends writes one at a time, through retries and past a failure', async () => {
  const { client, lines } = await serve(json(429, {}), json(404, {}), ok);
  await Promise.all([failureOf(client.write('POST /a', {})), client.write('POST /b', {})]);
  expect(lines()).toEqual(['POST /a', 'POST /a', 'POST /b']);
});
