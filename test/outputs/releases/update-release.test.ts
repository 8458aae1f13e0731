import { expect, test } from 'vitest';
import { describeEvent } from '../../../src/lib/run-context/event.js';
import { scenario } from '../../support/scenario.js';

const policy = { 'update-release': {} };
const update = (fields) => [{ type: 'update-release', operation: 'prepend', body: 'Highlights.', ...fields }];

test("takes the event's tag, finds a draft, and allows a release's longer notes", async () => {
  const { repo, apply } = await scenario();
  const draft = repo.addRelease({ tag: 'v2/beta', draft: true, body: 'x'.repeat(100_000) });
  const event = describeEvent('release', { release: { tag_name: 'v2/beta' } });
  expect((await apply(policy, update({}), { run: { event } })).receipts[0].status).toBe('applied');
  expect(draft.body).toMatch(/^Highlights\.\n\n---\n\nxxx/);
});

test('refuses a missing tag, and fails on an unknown one', async () => {
  const { apply } = await scenario();
  for (const run of [{}, { event: undefined }]) {
    expect((await apply(policy, update({}), { run })).receipts).toMatchObject([{ status: 'rejected' }]);
  }
  const { receipts } = await apply(policy, update({ tag: 'v9' }));
  expect(receipts).toMatchObject([
    { status: 'failed', reason: expect.stringContaining('no release with the tag "v9"') },
  ]);
});
