import { expect, test } from 'vitest';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { scenario } from '../../support/scenario.js';

const policy = (options = {}) => ({ 'update-pull-request': { target: 2, ...options } });
const update = (fields) => [{ type: 'update-pull-request', ...fields }];

test("replaces the body unless the policy's operation differs, and sets title and draft", async () => {
  const { repo, apply } = await scenario();
  await apply(policy({ footer: false }), update({ title: 'New', body: 'Fresh.', draft: false }));
  expect(repo.pull(2)).toMatchObject({
    title: 'New',
    draft: false,
    body: expect.stringMatching(/^Fresh\.\n\n<!--.*$/),
  });
  await apply(policy({ operation: 'append' }), update({ body: 'More.', draft: true }));
  expect(repo.pull(2)).toMatchObject({ draft: true, body: expect.stringMatching(/^Fresh\.\n\n---\n\nMore\./) });
});

test.each([
  [{ title: false }, { title: 'T' }],
  [{ allow_body: false }, { body: 'B' }],
  [{ draft: false }, { draft: false }],
  [{}, { update_branch: true }],
  [{}, { update_branch: false }],
])('%j refuses %j', async (options, fields) => {
  const { apply } = await scenario();
  expect((await apply(policy(options), update(fields))).receipts[0].status).toBe('rejected');
});

test('merges the base in once; a conflict fails only the merge, and the text is still updated', async () => {
  const { repo, apply } = await scenario();
  const run = async (fields) => (await apply(policy({ 'update-branch': true }), update(fields))).receipts[0];
  repo.commit('main', { 'NEWS.md': 'News\n' });
  expect((await run({ update_branch: true })).status).toBe('applied');
  expect(String(repo.readFile('feature', 'NEWS.md'))).toBe('News\n');
  expect((await run({ update_branch: true })).status).toBe('skipped');
  repo.commit('main', { 'src/cart.js': 'gone\n' });
  expect(await run({ update_branch: true })).toMatchObject({ status: 'failed' });
  expect(await run({ title: 'New' })).toMatchObject({
    status: 'applied',
    warnings: [expect.stringContaining('conflict')],
  });
});

test('all of it together survives faults', () =>
  expectSameAfterFaults(
    policy({ 'update-branch': true }),
    update({ body: 'More.', operation: 'append', draft: false }),
    async ({ repo }) => void repo.commit('main', { 'NEWS.md': 'News\n' }),
  ));
