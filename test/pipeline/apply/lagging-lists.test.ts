/** `scenario` makes every list lag three seconds behind the writes of an apply. */
import { expect, test } from 'vitest';
import { recordingOf } from '../../../src/lib/recording/open.js';
import { REGISTRY } from '../../../src/outputs/registry.js';
import { exampleRecording } from '../../support/examples.js';
import { scenario } from '../../support/scenario.js';

const issue = (title, more = {}) => ({ type: 'create-issue', title, body: 'Text.', ...more });
const DAILY = { 'create-issue': { max: 3, 'group-by-day': true } };
const EARLIER = { run: { id: '499' } };

test('the items of a day share the issue that the first has just opened', async () => {
  const { repo, apply } = await scenario();
  await apply(DAILY, [issue('A'), issue('B'), issue('C')]);
  await apply(
    { 'missing-tool': { 'create-issue': true } },
    ['a', 'b'].map((reason) => ({ type: 'missing-tool', reason })),
  );
  expect(repo.issues.slice(2).map(({ comments }) => comments.length)).toEqual([2, 1]);
});

test('after a lost reply, an issue is looked for during 15 s before it is sent again', async () => {
  for (const [fault, expected] of [
    ['error-after', [1000, 2000]],
    ['error-before', [1000, 2000, 4000, 8000]],
  ]) {
    const { fake, repo, apply } = await scenario();
    const waits = [];
    fake.inject({ at: ({ write }) => write, fault });
    await apply({ 'create-issue': {} }, [issue('A')], { sleep: async (ms) => void waits.push(ms) });
    expect([waits, repo.issues.length]).toEqual([expected, 3]);
  }
});

test('a pull request that "already exists" is looked for, and is no reason for a fallback issue', async () => {
  const { fake, repo, apply } = await scenario();
  const recording = await exampleRecording(
    REGISTRY.filter(({ name }) => name === 'create-pull-request'),
    repo,
  );
  const isCreation = ({ route }) => route === 'POST /repos/{owner}/{repo}/pulls';
  fake.inject({ at: (request) => request.write, fault: { hook: () => fake.setLag(20_000) } });
  fake.inject({ at: isCreation, fault: 'error-after' });
  const { receipts } = await apply({ 'create-pull-request': {} }, recording);
  expect(fake.writes.filter(isCreation).map(({ status }) => status)).toEqual([502, 422]);
  expect([receipts[0].status, receipts[0].fallback, repo.pulls.length, repo.issues.length]).toEqual([
    'applied',
    undefined,
    3,
    2,
  ]);
});

test('an item that became a comment is found again once that issue takes no more', async () => {
  const { repo, apply } = await scenario();
  await apply(DAILY, [issue('A')], EARLIER);
  await apply(DAILY, [issue('B')]);
  repo.issue(6).state = 'closed';
  expect((await apply(DAILY, [issue('B')])).receipts).toMatchObject([{ status: 'already-applied', number: 6 }]);
  expect(repo.issues).toHaveLength(3);
});

test("a temporary id does not unlock an earlier run's issue, in one job or across two", async () => {
  const policy = { ...DAILY, 'close-issue': {} };
  const items = [issue('B', { temporary_id: 'aw_new' }), { type: 'close-issue', issue_number: 'aw_new' }];
  const { repo, apply } = await scenario();
  await apply(DAILY, [issue('A')], EARLIER);
  const { receipts, temporaryIds } = await apply(policy, items);
  const later = await apply(policy, items, { types: ['close-issue'], temporaryIds });
  for (const receipt of [receipts[1], later.receipts[1]])
    expect(receipt).toMatchObject({ status: 'rejected', reason: expect.stringContaining('#6 is not allowed') });
  expect(repo.issue(6).state).toBe('open');
});

test('a manifest cannot give a temporary id to a tracking issue', async () => {
  const policy = { 'missing-tool': { 'create-issue': true }, 'update-issue': {} };
  const { repo, apply } = await scenario();
  await apply(policy, [{ type: 'missing-tool', reason: 'a' }], EARLIER);
  const recording = recordingOf([
    { type: 'missing-tool', reason: 'b' },
    { type: 'update-issue', issue_number: 'aw_old', status: 'closed' },
  ]);
  const dismissed = [{ line: 3, status: 'skipped', reason: '', temporaryId: 'aw_old', repeats: 1 }];
  expect((await apply(policy, { ...recording, dismissed })).receipts[1].status).toBe('rejected');
  expect(repo.issue(6).state).toBe('open');
});

test('close-older-discussions closes earlier fallback issues, and no other issue of the workflow', async () => {
  const { repo, apply } = await scenario();
  repo.settings.discussions = false;
  const policy = { 'create-discussion': { 'close-older-discussions': true }, 'create-issue': {} };
  const report = { type: 'create-discussion', title: 'Report', body: 'Text.' };
  await apply(policy, [report, issue('A')], EARLIER);
  await apply(policy, [report]);
  expect([6, 7, 8].map((number) => repo.issue(number).state)).toEqual(['closed', 'open', 'open']);
});
