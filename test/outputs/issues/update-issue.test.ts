import { expect, test } from 'vitest';
import { toolsOf } from '../../../src/pipeline/collector/tools.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';

const update = (fields) => [{ type: 'update-issue', ...fields }];

test.each([
  ['{}', ['title', 'body', 'operation', 'status']],
  ['{ status: }', ['status']],
  ['{ body: false }', ['title', 'status']],
  ['{ allow_body: true, labels: true }', ['body', 'operation', 'labels']],
])('%s offers and permits %j', async (options, fields) => {
  const { apply } = await scenario();
  const policy = `update-issue: ${options}`;
  expect(Object.keys(toolsOf(policyOf(policy), RUN)[0].definition.inputSchema.properties)).toEqual(fields);
  for (const [name, value] of Object.entries({ title: 'T', body: 'B', status: 'closed', labels: [], milestone: 1 })) {
    const { receipts } = await apply(policy, update({ [name]: value }));
    expect(receipts[0].status, name).toBe(fields.includes(name) ? 'applied' : 'rejected');
  }
});

test('sets and clears labels, assignees and the milestone', async () => {
  const { repo, apply } = await scenario();
  const policy = { 'update-issue': { labels: true, assignees: true, milestone: true, status: true } };
  const fields = { labels: ['enhancement'], assignees: ['reviewer'], milestone: 1, state: 'closed' };
  await apply(policy, update(fields));
  expect(repo.issue(1)).toMatchObject(fields);
  expect((await apply(policy, update(fields))).receipts[0].status).toBe('skipped');
  await apply(policy, update({ assignees: [], milestone: null }));
  expect(repo.issue(1)).toMatchObject({ labels: ['enhancement'], assignees: [], milestone: null });
});

test('refuses an empty update, a pull request, a title without the prefix, and a policy that permits nothing', async () => {
  const { fake, apply } = await scenario();
  for (const [options, fields, words] of [
    [{}, { operation: 'append' }, 'nothing to change'],
    [{ target: '*' }, { issue_number: 2, title: 'T' }, 'pull request'],
    [{ 'title-prefix': '[bot] ' }, { title: 'T' }, 'does not start with'],
  ]) {
    const { receipts } = await apply({ 'update-issue': options }, update(fields));
    expect(receipts).toMatchObject([{ status: 'rejected', reason: expect.stringContaining(words) }]);
  }
  expect(fake.writes).toEqual([]);
  expect(() => policyOf({ 'update-issue': { title: false, body: false, status: false } })).toThrow('no field');
});

test('an issue that was created and then replaced is still found by a re-run', async () => {
  const { repo, apply } = await scenario();
  const policy = { 'create-issue': {}, 'update-issue': {} };
  const items = [
    { type: 'create-issue', title: 'A', body: 'First.', temporary_id: 'aw_new' },
    ...update({ issue_number: 'aw_new', body: 'Second.', operation: 'replace' }),
  ];
  await apply(policy, items);
  const { receipts } = await apply(policy, items, { run: { attempt: 2 } });
  expect(receipts.map(({ status }) => status)).toEqual(['already-applied', 'already-applied']);
  expect(repo.issue(6).body).toMatch(/^Second\./);
});

test('what GitHub silently drops is a warning beside other changes, and a failure by itself', async () => {
  const { fake, apply } = await scenario();
  const policy = { 'update-issue': { title: true, labels: true, milestone: true } };
  const token = fake.token({ kind: 'user', pushAccess: false });
  const send = async (fields) => (await apply(policy, update(fields), { token })).receipts[0];
  const problem = expect.stringContaining('did not set the labels and milestone');
  expect(await send({ labels: [], milestone: 1 })).toMatchObject({ status: 'failed', reason: problem });
  expect(await send({ labels: [], milestone: 1, title: 'T' })).toMatchObject({
    status: 'applied',
    warnings: [problem],
  });
});
