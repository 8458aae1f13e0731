import { expect, test } from 'vitest';
import { pullRun } from './pull-run.js';

const TYPE = 'resolve-pull-request-review-thread';

async function world() {
  const { apply, ...rest } = await pullRun();
  const resolve = async (thread_id, options = {}, more = {}) =>
    (await apply([{ type: TYPE, thread_id, ...more }], { [TYPE]: options })).receipts[0];
  return { ...rest, resolve };
}

test('by default, only a thread of the triggering pull request is resolved', async () => {
  const { repo, pull, resolve } = await world();
  const other = repo.addThread(5, {});
  expect(await resolve('PRRT_1')).toMatchObject({ status: 'applied', number: 2, url: expect.stringContaining('r201') });
  expect((await resolve(other.nodeId)).status).toBe('rejected');
  expect([pull.threads[0].resolved, other.resolved]).toEqual([true, false]);
});

test('a thread in another repository needs allowed-repos, and must be where the item says', async () => {
  const { fake, resolve } = await world();
  const vault = fake.addRepo('acme/vault');
  const { nodeId } = vault.addThread(vault.addPull().number, {});
  const open = { target: '*', 'allowed-repos': ['acme/vault'] };
  expect((await resolve(nodeId, { target: '*' })).status).toBe('rejected');
  expect((await resolve(nodeId, open, { repo: 'acme/shop' })).status).toBe('rejected');
  expect(await resolve(nodeId, open)).toMatchObject({ status: 'applied', repo: 'acme/vault' });
});

test('an id of something else is named as the mistake', async () => {
  const { resolve } = await world();
  for (const id of ['PRRC_201', 'PRRT_0']) expect((await resolve(id)).reason).toContain('no review thread');
  expect((await resolve(201)).reason).toContain("a review thread's node id");
});
