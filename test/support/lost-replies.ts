import { expect } from 'vitest';
import type { JsonObject } from '../../src/lib/util/json.js';
import { scenario } from './scenario.js';

type World = Awaited<ReturnType<typeof scenario>>;

/** Loses the reply to each write in turn, then kills the job after each and runs it again. The end must be the same. */
export async function expectSameAfterFaults(
  policy: JsonObject,
  items: JsonObject[],
  seed = async (_world: World) => {},
) {
  const seeded = async () => {
    const world = await scenario();
    await seed(world);
    return world;
  };
  const clean = await seeded();
  const before = clean.fake.requests.length;
  expect((await clean.apply(policy, items)).ok).toBe(true);
  for (const [index, { write, path }] of clean.fake.requests.slice(before).entries()) {
    for (const kill of write ? [false, true] : []) {
      const { fake, apply } = await seeded();
      const killed = new AbortController();
      fake.inject({ at: index + 1, fault: kill ? { hook: () => killed.abort(), after: true } : 'error-after' });
      await apply(policy, items, { signal: killed.signal });
      if (kill) await apply(policy, items, { run: { attempt: 2 } });
      expect(fake.snapshot(), `${kill ? 'kill' : 'lost reply'} at ${path}`).toEqual(clean.fake.snapshot());
    }
  }
}
