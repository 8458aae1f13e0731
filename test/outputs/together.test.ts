import { expect, test } from 'vitest';
import { describeEvent } from '../../src/lib/run-context/event.js';
import { receipt } from '../support/one-type.js';
import { scenario } from '../support/scenario.js';

const issue = { type: 'create-issue', title: 'Rounding', body: 'A cent is lost.', temporary_id: 'aw_new' };
const statuses = ({ receipts }) => receipts.map(({ status }) => status);

const onNewIssue = [
  { type: 'add-comment', body: 'Seen twice.' },
  { type: 'update-issue', title: 'Rounding loses a cent' },
  { type: 'add-labels', labels: ['bug', 'enhancement'] },
  { type: 'remove-labels', labels: ['enhancement'] },
  { type: 'set-issue-type', issue_type: 'Bug' },
  { type: 'assign-milestone', milestone_number: 1 },
  { type: 'assign-to-user', assignees: ['reviewer', 'maintainer'] },
  { type: 'unassign-from-user', assignee: 'maintainer' },
  { type: 'assign-to-agent' },
  { type: 'close-issue', body: 'Done.' },
].map((item) => ({ ...item, issue_number: 'aw_new' }));

test('every issue type takes a temporary id that a later line declares, in a preview and live', async () => {
  const { fake, repo, apply } = await scenario();
  const items = [...onNewIssue, issue];
  const policy = Object.fromEntries(items.map(({ type }) => [type, {}]));
  const run = { event: describeEvent('schedule', {}) };
  expect(statuses(await apply(policy, items, { run, staged: true }))).toEqual(items.map(() => 'staged'));
  expect(fake.writes).toEqual([]);
  expect(statuses(await apply(policy, items, { run }))).toEqual(items.map(() => 'applied'));
  expect(repo.issue(6)).toMatchObject({
    title: 'Rounding loses a cent',
    labels: ['bug'],
    type: 'Bug',
    milestone: 1,
    assignees: ['reviewer', 'copilot-swe-agent[bot]'],
    state: 'closed',
  });
  const once = fake.snapshot();
  await apply(policy, items, { run: { ...run, attempt: 2 } });
  expect(fake.snapshot()).toEqual(once);
});

test('staged labels are previewed while the issue that they go on is created', async () => {
  const { repo, apply } = await scenario();
  const result = await apply({ 'create-issue': {}, 'add-labels': { staged: true } }, [issue, onNewIssue[2]]);
  expect(statuses(result)).toEqual(['applied', 'staged']);
  expect(result.receipts[1].preview).toMatchObject({
    action: 'Add labels to acme/shop#6',
    facts: { labels: 'bug, enhancement' },
  });
  expect(repo.issue(6).labels).toEqual([]);
});

test("a manual run reaches the policy's pull request, and guesses none without it", async () => {
  const { fake, repo, apply } = await scenario();
  const run = { event: describeEvent('workflow_dispatch', { inputs: { pull_request_number: 2 } }) };
  const items = [{ type: 'add-reviewer', reviewers: ['reviewer'] }];
  expect((await apply({ 'add-reviewer': {} }, items, { run })).receipts).toMatchObject([
    receipt('rejected', '"target"'),
  ]);
  expect(fake.requests).toEqual([]);
  await apply({ 'add-reviewer': { target: '5' } }, items, { run });
  expect(repo.pull(5).reviewers).toEqual(['reviewer']);
});
