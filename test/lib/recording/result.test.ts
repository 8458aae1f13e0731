import { expect, test } from 'vitest';
import { openRecording } from '../../../src/lib/recording/open.js';
import { ingest } from '../../../src/pipeline/ingest.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';
import { jsonl, scratch } from '../../support/scratch.js';

const POLICY = { 'create-issue': { max: 3 }, 'add-comment': {} };
const issue = (title, id?) => ({ type: 'create-issue', title, body: 'Text.', temporary_id: id });
const citing = { type: 'add-comment', body: 'See #aw_copy.' };

async function resultOf(text) {
  const { result } = await ingest(await openRecording(scratch({ 'outputs.jsonl': text })), policyOf(POLICY), {
    run: RUN,
  });
  return openRecording(scratch({ 'agent_output.json': JSON.stringify(result) }));
}

test('withdrawn, duplicate and rejected lines keep their numbers in an ingest result', async () => {
  const items = [issue('A'), { type: 'withdraw', item: 1 }, issue('B'), { type: 'x' }, issue('B', 'aw_copy'), citing];
  const brief = ({ receipts }) =>
    receipts.map(({ line, status, reason, warnings }) => ({ line, status, reason, warnings }));
  const direct = brief(await (await scenario()).apply(POLICY, items));
  expect(direct.map(({ status }) => status)).toEqual([
    'skipped',
    'skipped',
    'applied',
    'rejected',
    'skipped',
    'applied',
  ]);
  expect(brief(await (await scenario()).apply(POLICY, await resultOf(jsonl(...items))))).toEqual(direct);
});

test("a duplicate's temporary id names the same item, though blank lines shift the numbers", async () => {
  const { apply } = await scenario();
  const recording = await resultOf(`\n${jsonl(issue('A'), issue('B'), issue('A', 'aw_copy'), citing)}`);
  const { receipts } = await apply(POLICY, recording);
  const { temporaryIds } = await apply(POLICY, recording, { run: { attempt: 2 } });
  expect(temporaryIds.aw_copy).toMatchObject({ number: 6 });
  expect(receipts.filter(({ status }) => status === 'applied')).toHaveLength(3);
});
