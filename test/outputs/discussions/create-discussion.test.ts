import { expect, test } from 'vitest';
import { createDiscussion } from '../../../src/outputs/discussions/create-discussion.js';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { scenario } from '../../support/scenario.js';

const policy = (options = {}) => ({ 'create-discussion': options });
const post = (fields = {}) => [{ type: 'create-discussion', title: 'Week 1', body: 'All is well.', ...fields }];

test.each([
  [undefined, undefined, 'General', 0],
  ['q-a', undefined, 'Q&A', 0],
  [undefined, 'IDEAS', 'Ideas', 0],
  ['ideas', 'Announcements', 'Ideas', 1],
  ['audits', undefined, 'General', 1],
])("the policy's category %j and the item's %j give %j", async (category, asked, expected, warnings) => {
  const { repo, apply } = await scenario();
  const { receipts } = await apply(policy({ category }), post({ category: asked }));
  expect([repo.discussion(6).category, receipts[0].warnings?.length ?? 0]).toEqual([expected, warnings]);
});

test('takes a category by id, a prefix, and the labels that exist', async () => {
  const { repo, apply } = await scenario();
  const options = { category: `DIC_${repo.id}_3`, 'title-prefix': '[news] ', labels: ['absent'] };
  const { receipts } = await apply(policy(options), post({ labels: ['bug'] }));
  expect(repo.discussion(6)).toMatchObject({ title: '[news] Week 1', category: 'Ideas', labels: ['bug'] });
  expect(receipts[0].warnings).toEqual([expect.stringContaining('no label "absent"')]);
});

test("closes only this workflow's older discussions", async () => {
  const { repo, apply } = await scenario();
  for (const run of [{ id: '1' }, { id: '2', workflowId: 'other' }, { id: '3' }]) {
    await apply(policy({ 'close-older-discussions': true }), post(), { run });
  }
  expect(repo.discussions.map(({ stateReason }) => stateReason)).toEqual([null, 'outdated', null, null]);
  expect(repo.discussion(6).comments).toMatchObject([{ body: expect.stringContaining('Superseded by #8') }]);
});

test.each(['turned off', 'discussions: write'])('falls back to one issue, and says %j', async (words) => {
  const { fake, repo, apply } = await scenario();
  Object.assign(repo.settings, { private: true, discussions: words !== 'turned off' });
  const token = fake.token(repo.settings.discussions ? { permissions: { issues: 'write' } } : {});
  const refused = (await apply(policy({ 'fallback-to-issue': false }), post(), { token })).receipts;
  expect(createDiscussion.outputs.create_discussion_errors.value(refused)).toContain(words);
  expect(createDiscussion.outputs.create_discussion_error_count.value(refused)).toBe(1);

  const { receipts } = await apply(policy(), post(), { token });
  const fallback = { fallback: 'issue', kind: 'issue', number: 6 };
  expect(receipts).toMatchObject([{ ...fallback, status: 'applied', reason: expect.stringContaining(words) }]);
  expect(createDiscussion.outputs.created_discussion_number.value(receipts)).toBeUndefined();
  repo.settings.discussions = true;
  const again = await apply(policy(), post(), { run: { attempt: 2 } });
  expect(again.receipts).toMatchObject([{ ...fallback, status: 'already-applied' }]);
});

test('a re-run finds its discussion behind 250 newer ones', async () => {
  const { repo, apply } = await scenario();
  await apply(policy(), post());
  for (let n = 0; n < 250; n++) repo.addDiscussion();
  expect((await apply(policy(), post())).receipts).toMatchObject([{ status: 'already-applied', number: 6 }]);
});

test('labels and closing survive faults', () =>
  expectSameAfterFaults(policy({ labels: ['bug'], 'close-older-discussions': true }), post(), async ({ apply }) => {
    await apply(policy(), post(), { run: { id: '1' } });
  }));
