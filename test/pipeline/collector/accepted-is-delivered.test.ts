import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openRecording, recordingOf } from '../../../src/lib/recording/open.js';
import { Recorder } from '../../../src/pipeline/collector/recorder.js';
import { ingest } from '../../../src/pipeline/ingest.js';
import { openPolicy, recordings, seeded } from '../../support/generated-items.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';
import { scratch } from '../../support/scratch.js';

const POLICY = openPolicy();

function collector() {
  const dir = scratch();
  const workspace = { dir: scratch(), tempDirs: [] };
  const recorder = new Recorder({ policy: policyOf(POLICY), run: RUN, file: join(dir, 'outputs.jsonl'), workspace });
  return {
    call: ({ type, ...args }) => recorder.call(type, args).catch((error) => `Refused: ${error.message}`),
    recording: () => openRecording(dir),
  };
}

/** GitHub's own refusals, which only a look-up can foresee. */
const BY_GITHUB = /is not merged|is closed|Pull request is closed/;

test('apply delivers every accepted call, unless the agent was told that an id is missing', async () => {
  const withdrawals = fc.array(fc.tuple(fc.nat(6), fc.integer({ min: 1, max: 4 })), { maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(recordings, withdrawals, async (items, withdrawn) => {
      const calls = withdrawn.reduce((all, [at, item]) => all.toSpliced(at, 0, { type: 'withdraw', item }), items);
      const { call, recording } = collector();
      const warned = new Set();
      for (const one of calls) {
        const reply = await call(one);
        if (reply.includes('No item declares')) warned.add(Number(/Recorded as item (\d+)/.exec(reply)[1]));
        for (const [, line] of reply.matchAll(/Item (\d+) uses aw_/g)) warned.add(Number(line));
      }
      const { apply } = await scenario();
      for (const { line, status, reason } of (await apply(POLICY, await recording())).receipts) {
        if (!/failed|rejected/.test(status) || BY_GITHUB.test(reason)) continue;
        expect(reason).toMatch(/temporary id aw_\w+ is unknown/);
        expect(warned.has(line) || reason.startsWith('It depends on'), reason).toBe(true);
      }
    }),
    seeded(60),
  );
});

const PLAN = { type: 'create-issue', title: 'Plan', body: 'Parts: #aw_one', temporary_id: 'aw_plan' };
const PART = { type: 'create-issue', title: 'Part', body: 'One.', temporary_id: 'aw_one', parent: 'aw_plan' };

test.each([[[PLAN, PART]], [[PART, PLAN]]])('a plan may list the part that names it as parent', async (items) => {
  const { call, recording } = collector();
  for (const item of items) expect(await call(item)).toContain('Recorded');
  const { repo, apply } = await scenario();
  const { receipts } = await apply(POLICY, await recording());
  expect(receipts.map(({ status, warnings }) => [status, warnings])).toEqual(Array(2).fill(['applied', undefined]));
  expect(repo.issue(7).body).toMatch(/^Parts: #6/);
  expect(repo.issue(6).parent).toBe(repo.issue(7).nodeId);
});

test('a cycle and an id of the wrong kind are refused at the call, and by ingest', async () => {
  const cycle = [PLAN, { ...PART, body: 'See #aw_plan.' }];
  const discussion = { type: 'create-discussion', title: 'Talk', body: 'Text.', temporary_id: 'aw_one' };
  const close = { type: 'close-issue', issue_number: 'aw_one' };
  for (const [items, reason] of [
    [cycle, 'form a cycle'],
    [[discussion, close], 'is for issues'],
    [[close, discussion], 'is for issues'],
  ]) {
    const { call } = collector();
    await call(items[0]);
    expect(await call(items[1])).toMatch(new RegExp(`^Refused: .*${reason}`));
    const { result } = await ingest(recordingOf(items), policyOf(POLICY), { run: RUN });
    expect(result.errors.join()).toContain(reason);
  }
});

test('withdrawing an item names those that use its id', async () => {
  const { call } = collector();
  for (const item of [PART, PLAN]) await call(item);
  expect(await call({ type: 'withdraw', item: 1 })).toContain('Item 2 uses aw_one, and will be refused unless');
});

test.each([
  [{ type: 'Withdraw', item: 1 }, 'skipped'],
  [{ type: 'withdraw', item: '#1' }, 'skipped'],
  [{ type: 'withdraw', line: '1' }, 'skipped'],
  [{ type: 'withdraw', item: true }, 'applied'],
  [{ type: 'withdraw', item: { toString: 0 } }, 'applied'],
])('after the line %j, the first item is %s', async (withdrawal, status) => {
  const { apply } = await scenario();
  const { receipts } = await apply(POLICY, [{ ...PLAN, body: 'Text.' }, withdrawal]);
  expect(receipts.map((receipt) => receipt.status)).toEqual([status, status === 'applied' ? 'rejected' : 'skipped']);
});
