import { expect, test } from 'vitest';
import { scenario } from '../../support/scenario.js';

async function world() {
  const { repo, apply } = await scenario();
  const update = async (options, fields) =>
    (await apply({ 'update-discussion': { target: 3, ...options } }, [{ type: 'update-discussion', ...fields }]))
      .receipts[0];
  return { discussion: repo.discussion(3), update };
}

test('replaces title and body, but labels only where the policy names them', async () => {
  const { discussion, update } = await world();
  await update({}, { title: 'Vouchers', body: 'New.' });
  expect(discussion).toMatchObject({ title: 'Vouchers', body: expect.stringMatching(/^New\./) });
  expect((await update({}, { labels: ['bug'] })).status).toBe('rejected');
  expect((await update({ labels: null }, { title: 'T' })).status).toBe('rejected');
});

test('allowed-labels bounds both what is added and what is removed', async () => {
  const { discussion, update } = await world();
  const options = { 'allowed-labels': ['bug', 'enh*'] };
  discussion.labels = ['bug', 'documentation'];
  expect((await update(options, { labels: ['documentation'] })).status).toBe('rejected');
  expect((await update(options, { labels: ['enhancement'] })).status).toBe('applied');
  expect(discussion.labels).toEqual(['documentation', 'enhancement']);
  expect((await update(options, { labels: ['enhancement'] })).status).toBe('skipped');
});

test('a label that does not exist fails by itself, and the text is still updated', async () => {
  const { update } = await world();
  const options = { labels: true, title: true };
  expect((await update(options, { labels: ['absent'] })).status).toBe('failed');
  expect(await update(options, { labels: ['absent'], title: 'T' })).toMatchObject({
    status: 'applied',
    warnings: [expect.stringContaining('absent')],
  });
});
