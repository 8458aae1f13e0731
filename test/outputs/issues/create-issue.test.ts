import { describe, expect, test } from 'vitest';
import { withTrailer } from '../../../src/lib/github/markers/marker.js';
import { Gate } from '../../../src/pipeline/gate/gate.js';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';

const author = 'github-actions[bot]';
const issue = (title, more = {}) => ({ type: 'create-issue', title, body: `About ${title}.`, ...more });
const earlier = (marker = {}) => ({
  author,
  body: withTrailer('Old.', [{ key: 'k', workflow: 'triage', run: '1', ...marker }]),
});

test('a labelled issue takes two requests, and is not filed under the triggering one', async () => {
  const { fake, repo, apply } = await scenario();
  await apply({ 'create-issue': { labels: ['bug'] } }, [issue('A')]);
  expect(fake.requests).toHaveLength(2);
  expect(repo.issue(6)).toMatchObject({ labels: ['bug'], parent: null });
});

describe('parent', () => {
  test('is the triggering issue, or one of this run in any order', async () => {
    const { repo, apply } = await scenario();
    const items = [issue('Child', { parent: 'aw_top' }), issue('Top', { parent: 1, temporary_id: 'aw_top' })];
    await apply({ 'create-issue': { max: 2 } }, items);
    expect([repo.issue(6).parent, repo.issue(7).parent]).toEqual([repo.issue(1).nodeId, repo.issue(6).nodeId]);
  });

  test('is refused at the call, and dropped later, unless the policy allows it', async () => {
    const { repo, apply } = await scenario();
    const policy = { 'create-issue': {} };
    const item = issue('A', { parent: 4 });
    await expect(new Gate(policyOf(policy), { run: RUN }).validate(item, true)).rejects.toThrow('parent-target');
    for (const run of [{}, { id: '501', event: undefined }]) {
      const { receipts } = await apply(policy, [item], { run });
      expect(receipts).toMatchObject([{ status: 'applied', warnings: [expect.stringContaining('dropped')] }]);
    }
    expect(repo.issue(4).subIssues).toEqual([]);
    await apply({ 'create-issue': { 'parent-target': '*' } }, [item]);
    expect(repo.issue(4).subIssues).toHaveLength(1);
  });

  test('never prevents the issue from being created', async () => {
    const { apply } = await scenario();
    const { receipts } = await apply({ 'create-issue': { 'parent-target': 99 } }, [issue('A', { parent: 99 })]);
    expect(receipts).toMatchObject([{ status: 'applied', warnings: [expect.stringContaining('under #99')] }]);
  });
});

test('Copilot is assigned by the policy alone, and is a warning where it is off', async () => {
  const { repo, apply } = await scenario();
  const policy = { 'create-issue': { assignees: 'copilot', 'allowed-assignees': ['*'] } };
  repo.settings.copilot = true;
  await apply(policy, [issue('A', { assignees: ['reviewer'] })]);
  await apply({ 'create-issue': { 'allowed-assignees': ['*'] } }, [issue('B', { assignees: ['Copilot'] })]);
  expect([repo.issue(6).assignees, repo.issue(7).assignees]).toEqual([['reviewer', 'copilot-swe-agent[bot]'], []]);
  repo.settings.copilot = false;
  const { receipts } = await apply(policy, [issue('C')]);
  expect(receipts).toMatchObject([{ status: 'applied', warnings: [expect.stringContaining('assign Copilot')] }]);
});

test('group keeps one parent across runs, and opens the next after 64', async () => {
  const { fake, repo, apply } = await scenario();
  const policy = { 'create-issue': { max: 5, group: true, 'title-prefix': '[plan] ' } };
  await apply(policy, [issue('A'), issue('B')]);
  const first = repo.issue(7);
  expect([first.title, first.subIssues.length]).toEqual(['[plan] Triage: issue group', 2]);
  while (first.subIssues.length < 63) first.subIssues.push(repo.addIssue({ parent: first.nodeId }).nodeId);
  const items = [issue('C'), issue('D'), issue('E')];
  await apply(policy, items, { run: { id: '501' } });
  const sizes = () => repo.issues.map(({ subIssues }) => subIssues.length).filter(Boolean);
  expect(sizes()).toEqual([64, 2]);
  const writes = fake.writes.length;
  await apply(policy, items, { run: { id: '501', attempt: 2 } });
  expect(fake.writes).toHaveLength(writes);
});

test("group-by-day comments on today's open issue, and a re-run finds that after it is closed", async () => {
  const { repo, apply } = await scenario();
  const policy = { 'create-issue': { max: 2, 'group-by-day': true } };
  repo.addIssue({ ...earlier(), createdAt: '2020-01-01T00:00:00Z' });
  const items = [issue('A'), issue('B')];
  expect((await apply(policy, items)).receipts).toMatchObject([{ number: 7 }, { number: 7, status: 'applied' }]);
  expect(repo.issue(7).comments).toMatchObject([{ body: expect.stringMatching(/^### B\n\nAbout B/) }]);
  repo.issue(7).state = 'closed';
  const { receipts } = await apply(policy, items, { run: { attempt: 2 } });
  expect(receipts.map(({ status }) => status)).toEqual(['already-applied', 'already-applied']);
});

describe('close-older-issues', () => {
  const policy = { 'create-issue': { max: 2, 'close-older-issues': true } };

  test("closes only this workflow's issues of earlier runs, with one comment", async () => {
    const { repo, apply } = await scenario();
    const older = [repo.addIssue(earlier()), repo.addIssue({ author, body: '<!-- gh-aw-workflow-id: triage -->' })];
    const others = [{ workflow: 'other' }, { run: '900' }, { role: 'group' }].map((one) => repo.addIssue(earlier(one)));
    others.push(repo.addIssue({ ...earlier(), author: 'visitor' }), repo.addPull(earlier()));
    const { receipts } = await apply(policy, [issue('A'), issue('B')]);
    const comments = [{ body: expect.stringContaining(`Superseded by #${receipts[0].number}.`) }];
    for (const one of older) expect(one).toMatchObject({ state: 'closed', stateReason: 'not_planned', comments });
    for (const one of [...others, ...receipts.map(({ number }) => repo.issue(number))]) expect(one.state).toBe('open');
  });

  test('closes ten, and a re-run no more', async () => {
    const { repo, apply } = await scenario();
    for (let n = 0; n < 12; n++) repo.addIssue(earlier());
    for (const attempt of [1, 2]) await apply(policy, [issue('A')], { run: { attempt } });
    expect(repo.issues.filter(({ state }) => state === 'closed')).toHaveLength(10);
  });

  test('goes by close-older-key across workflows', async () => {
    const { repo, apply } = await scenario();
    const keyed = { 'create-issue': { 'close-older-issues': true, 'close-older-key': 'Weekly Report' } };
    const unkeyed = repo.addIssue(earlier());
    await apply(keyed, [issue('A')], { run: { id: '400', workflowId: 'other' } });
    await apply(keyed, [issue('B')]);
    expect([unkeyed.state, repo.issue(7).state]).toEqual(['open', 'closed']);
  });
});

test('a preview of every option writes nothing, and shows what would be closed', async () => {
  const { fake, repo, apply } = await scenario();
  repo.addIssue(earlier());
  const policy = { 'create-issue': { group: true, assignees: 'copilot', 'close-older-issues': true } };
  const [receipt] = (await apply(policy, [issue('A')], { staged: true })).receipts;
  expect(receipt.preview.requests).toContain('PATCH /repos/acme/shop/issues/6');
  expect([receipt.warnings, fake.writes]).toEqual([undefined, []]);
});

test.each([{ group: true, 'close-older-issues': true }, { 'group-by-day': true }])('%j survives faults', (options) =>
  expectSameAfterFaults({ 'create-issue': { max: 2, ...options } }, [issue('A'), issue('B')], async ({ repo }) => {
    repo.addIssue({ ...earlier(), createdAt: '2020-01-01T00:00:00Z' });
  }),
);
