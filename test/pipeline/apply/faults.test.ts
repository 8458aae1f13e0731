import fc from 'fast-check';
import { expect, test } from 'vitest';
import { REGISTRY } from '../../../src/outputs/registry.js';
import { examplePolicy, exampleRecording } from '../../support/examples.js';
import { scenario } from '../../support/scenario.js';

const FAULTS = ['error-before', 'error-after', 'drop-before', 'drop-after', 'rate-limit', 'kill-before', 'kill-after'];

/** Applies a recording to a new world with one fault at one request. A kill is followed by a re-run. */
async function faulted(policy, recording, fault, at) {
  const { fake, apply } = await scenario();
  const killed = new AbortController();
  const kill = { hook: () => killed.abort(), after: fault === 'kill-after' };
  const injection = fake.inject({ at, fault: fault.startsWith('kill') ? kill : fault });
  const first = await apply(policy, recording, { signal: killed.signal });
  const last = killed.signal.aborted ? await apply(policy, recording, { run: { attempt: 2 } }) : first;
  expect(injection.hits).toBe(1);
  return { state: fake.snapshot(), first: first.receipts, last: last.receipts, rerun: last !== first };
}

/** Every fault at every request of a clean run must end in that run's state, with receipts that say so. */
async function expectExactlyOnce(types, faultsAt = (_at) => FAULTS) {
  const policy = examplePolicy(types);
  const { fake, repo, apply } = await scenario();
  const recording = await exampleRecording(types, repo);
  const untouched = fake.snapshot();
  const clean = (await apply(policy, recording)).receipts;
  expect(clean.filter(({ status }) => status === 'failed' || status === 'rejected')).toEqual([]);

  for (let at = 1; at <= fake.requests.length; at++) {
    for (const fault of faultsAt(at)) {
      const where = `${fault} at ${fake.requests[at - 1].method} ${fake.requests[at - 1].path}`;
      const { state, first, last, rerun } = await faulted(policy, recording, fault, at);
      if (!types[0].resumable && last[0].status === 'failed') {
        // It is sent at most once, and the receipt does not claim to know more.
        expect(last[0].reason, where).toContain('outcome is unknown');
        expect([untouched, fake.snapshot()], where).toContainEqual(state);
        continue;
      }
      expect(state, where).toEqual(fake.snapshot());
      expect(first, where).toHaveLength(types.length);
      for (const [index, { status, number, warnings }] of last.entries()) {
        const expected = rerun ? [clean[index].status, 'already-applied', 'skipped'] : [clean[index].status];
        expect(expected, `${where}: ${JSON.stringify(last[index])}`).toContain(status);
        expect({ number, warnings }, where).toEqual({ number: clean[index].number, warnings: undefined });
      }
    }
  }
}

test.each(REGISTRY.map((type) => [type.name, type] as const))(
  '%s is applied exactly once under every fault',
  async (_name, type) => {
    await expectExactlyOnce([type]);
  },
);

test('a mixed recording is applied exactly once under a fault at each request in turn', async () => {
  const seed = 20_26;
  const always = ['create-issue', 'add-comment', 'create-pull-request', 'add-labels', 'missing-tool'];
  const pool = REGISTRY.filter(
    ({ name }) => always.includes(name) || (name.includes('discussion') && !name.startsWith('close')),
  );
  const [types] = fc.sample(fc.shuffledSubarray(pool, { minLength: pool.length }), { seed, numRuns: 1 });
  const draws = fc.sample(fc.shuffledSubarray(FAULTS, { minLength: 3, maxLength: 3 }), { seed, numRuns: 100 });
  await expectExactlyOnce(types, (at) => draws[at]);
});
