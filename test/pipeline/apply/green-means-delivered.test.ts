import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { describeEvent } from '../../../src/lib/run-context/event.js';
import { REGISTRY } from '../../../src/outputs/registry.js';
import { headline } from '../../../src/pipeline/render/outcome.js';
import { applySummary } from '../../../src/pipeline/render/summary.js';
import { examplePolicy, exampleRecording } from '../../support/examples.js';
import { openPolicy, recordings, seeded } from '../../support/generated-items.js';
import { policyOf, scenario } from '../../support/scenario.js';
import { jsonl, scratch } from '../../support/scratch.js';
import { runCli } from '../../support/shipped.js';

const COMMENT = { type: 'add-comment', body: 'Hello.' };
const NOTHING = 'Nothing that the agent asked for was delivered.';
const isRequest = (type) => !REGISTRY.find(({ name }) => name === type)?.reporting;

test('a job is green only if nothing failed and, where anything was lost, something was delivered', async () => {
  await fc.assert(
    fc.asyncProperty(recordings, fc.nat(31), fc.nat(12), async (recording, spoilt, at) => {
      const items = recording.map((item, index) =>
        ((spoilt | 1) >> (index % 5)) & 1 ? { ...item, repo: 'acme/vault' } : item,
      );
      const { fake, apply } = await scenario();
      fake.inject({ at: at + 1, fault: { status: 400, body: { message: 'Bad request' } } });
      const { ok, errors, receipts } = await apply(openPolicy(), items);
      const requests = receipts.filter(({ type }) => isRequest(type));
      const isLost = ({ status, reason = '' }) => /failed|rejected/.test(status) || reason.startsWith('A duplicate');
      if (receipts.some(({ status }) => status === 'failed') || (requests.length > 0 && requests.every(isLost)))
        expect(ok).toBe(false);
      if (!ok) expect(errors.length > 0 || receipts.some(({ status }) => status === 'failed')).toBe(true);
    }),
    seeded(60),
  );
});

test.each(REGISTRY.filter(({ reporting, calls }) => !reporting && !calls).map((type) => [type.name, type]))(
  'a failure of %s names what was written before it',
  async (_name, type) => {
    const clean = await scenario();
    const recording = await exampleRecording([type], clean.repo);
    await clean.apply(examplePolicy([type]), recording);
    const visible = (writes) =>
      writes.filter(({ path, status }) => status < 300 && !/git\/(blobs|trees|commits)$/.test(path));
    const { fake, apply } = await scenario();
    fake.inject({ at: clean.fake.requests.findLastIndex(({ write }) => write) + 1, fault: { status: 400, body: {} } });
    const [{ status, reason = '' }] = (await apply(examplePolicy([type]), recording)).receipts;
    expect(reason.includes('Already written for this item: ')).toBe(
      status === 'failed' && visible(fake.writes).length > 0,
    );
  },
);

test.each([
  [
    { 'add-labels': { allowed: ['bug'], min: 1 } },
    [{ type: 'add-labels', labels: ['wontfix'] }],
    'the job delivered 0',
  ],
  [
    { 'add-comment': { min: 1, 'required-labels': ['nope'] } },
    [COMMENT, { type: 'noop', message: 'Done.' }],
    'the job delivered 0',
  ],
  [
    { 'add-comment': { target: 9 } },
    [
      { ...COMMENT, item_number: 1 },
      { type: 'missing-tool', reason: 'psql' },
    ],
    NOTHING,
  ],
  [
    { 'add-comment': {} },
    [{ type: 'report-incomplete', reason: 'No linter.' }, COMMENT],
    'could not finish its task: No linter.',
  ],
])('%j with %j fails', async (policy, items, error) => {
  const { apply } = await scenario();
  const { ok, errors } = await apply(policy, items);
  expect([ok, errors.join(' ')]).toEqual([false, expect.stringContaining(error)]);
});

test('an emptied item takes no slot, and a job is judged by its own types', async () => {
  const { apply } = await scenario();
  const policy = { 'add-labels': { allowed: ['enhancement'], max: 1 }, 'add-comment': {} };
  const items = [
    { ...COMMENT, item_number: 4 },
    ...['wontfix', 'enhancement'].map((name) => ({ type: 'add-labels', labels: [name] })),
  ];
  expect((await apply(policy, items, { types: ['add-comment'] })).errors).toEqual([NOTHING]);
  const { ok, receipts } = await apply(policy, items, { types: ['add-labels'] });
  expect([ok, receipts[2].status]).toEqual([true, 'applied']);
});

test('a report is not counted as written', async () => {
  const result = await (await scenario()).apply({ noop: {} }, [COMMENT, { type: 'missing-tool', reason: 'psql' }]);
  expect(headline(result)).toBe('1 rejected, 1 reported. Nothing was written.');
});

test('staged at the top of the policy wins, with a warning', async () => {
  const { fake, apply } = await scenario();
  const policy = { staged: true, 'add-comment': { staged: false } };
  expect([(await apply(policy, [COMMENT])).receipts[0].status, fake.writes]).toEqual(['staged', []]);
  expect(policyOf(policy).warnings).toEqual([expect.stringContaining('at the top of the policy wins')]);
});

test('a preview with a failed item still reads as a preview', async () => {
  const { apply } = await scenario();
  const result = await apply({ staged: true, 'hide-comment': {} }, [{ type: 'hide-comment', comment_id: 'IC_9' }]);
  expect(applySummary(result)).toMatch(/^## Safe outputs: staged preview\n\n\*\*1 failed\. Nothing was written\./);
});

test.each(['apply', 'replay'])('%s treats a path that does not exist as a usage error', async (command) => {
  const cwd = scratch({ 'policy.yml': 'noop:', 'recording/outputs.jsonl': jsonl() });
  const { code, stderr } = await runCli([command, 'recordng', '--config', 'policy.yml'], { cwd });
  expect([code, stderr]).toEqual([2, 'There is no recording at recordng. Check the path.\n']);
});

test('no receipt holds a token', async () => {
  const token = `ghp_${'a1B2'.repeat(9)}`;
  const { apply } = await scenario();
  const dismissed = [{ line: 2, status: 'rejected', reason: token, item: { [token]: token } }];
  const entries = [{ line: 1, value: { ...COMMENT, [token]: 1 }, repairs: [] }];
  const result = await apply({ 'add-comment': {} }, { entries, dismissed, warnings: [{ text: token }] });
  expect(JSON.stringify(result)).not.toContain(token);
});

describe('after a failed push', () => {
  const PUSH = REGISTRY.find(({ pushes }) => pushes);
  const run = { event: describeEvent('pull_request', { pull_request: { number: 2 } }) };
  const others = [
    { type: 'reply-to-pull-request-review-comment', comment_id: 201, body: 'Fixed.' },
    { type: 'resolve-pull-request-review-thread', thread_id: 'PRRT_1' },
    { type: 'mark-pull-request-as-ready-for-review', reason: 'Fixed.' },
  ];
  const policy = Object.fromEntries([PUSH.name, ...others.map(({ type }) => type)].map((name) => [name, {}]));

  test('a reply says so and what depends on it is skipped, whatever the recorded order', async () => {
    const { fake, repo, apply } = await scenario();
    const { entries, ...recording } = await exampleRecording([PUSH], repo);
    const all = [...others, entries[0].value].map((value, index) => ({ line: index + 1, value, repairs: [] }));
    fake.inject({ at: ({ method }) => method === 'PATCH', fault: { status: 403, body: { message: 'Forbidden' } } });
    const { receipts } = await apply(policy, { ...recording, entries: all }, { run });
    expect(receipts.map(({ status }) => status)).toEqual(['applied', 'skipped', 'skipped', 'failed']);
    expect(receipts[1].reason).toContain('The push on line 4 did not reach the branch');
    expect(repo.threads[0]).toMatchObject({
      resolved: false,
      comments: [{}, { body: expect.stringContaining('The push to this pull request failed') }],
    });
  });

  test('a comment on an issue says nothing of a push that the policy does not enable', async () => {
    const { repo, apply } = await scenario();
    await apply({ 'add-comment': {} }, [
      { type: PUSH.name, message: 'Fix' },
      { type: 'x', item_number: { toString: 0 } },
      COMMENT,
    ]);
    expect(repo.issue(1).comments.at(-1).body).toMatch(/^Hello\./);
  });
});
