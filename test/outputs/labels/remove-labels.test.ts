import { expect, test } from 'vitest';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { oneType, receipt } from '../../support/one-type.js';

const type = 'remove-labels';

async function labelled() {
  const world = await oneType(type);
  world.repo.issue(1).labels.push(...['area/ui', 'help wanted?'].map((name) => world.repo.addLabel(name).name));
  return world;
}

test('removes the labels that are there, whatever their characters, and passes over the others', async () => {
  const { repo, send } = await labelled();
  const fields = { labels: ['absent', 'AREA/UI', 'help wanted?'] };
  expect((await send({}, fields)).status).toBe('applied');
  expect(repo.issue(1).labels).toEqual(['bug']);
  expect(await send({}, fields)).toMatchObject(receipt('skipped', 'none of these'));
});

test.each([{ allowed: ['area/*'] }, { blocked: ['BUG'] }])('%j keeps the label bug', async (options) => {
  const { repo, send, call } = await labelled();
  await expect(call(options, { labels: ['bug'] })).rejects.toThrow('not allowed');
  expect((await send(options, { labels: ['bug'] })).status).toBe('rejected');
  await send(options, { labels: ['bug', 'area/ui'] });
  expect(repo.issue(1).labels).toEqual(['bug', 'help wanted?']);
});

test('a missing issue, or a name that no address can hold, is not an absent label', async () => {
  const { repo, send, call } = await labelled();
  await expect(call({}, { labels: [] })).rejects.toThrow('at least one');
  expect((await send({ target: 99 }, { labels: ['bug'] })).status).toBe('failed');
  expect((await send({}, { labels: ['.'] })).status).toBe('failed');
  expect(repo.issue(1).labels).toHaveLength(3);
});

test('a failure part of the way says what is gone already', async () => {
  const { fake, send } = await labelled();
  fake.inject({ at: 2, fault: { status: 403, body: { message: 'Forbidden' } } });
  expect(await send({}, { labels: ['bug', 'area/ui'] })).toMatchObject({
    status: 'failed',
    reason: expect.stringContaining('Already written for this item: DELETE /repos/acme/shop/issues/1/labels/bug'),
  });
});

test('removing several survives faults', () =>
  expectSameAfterFaults({ [type]: {} }, [{ type, labels: ['bug', 'enhancement'] }], async ({ repo }) => {
    repo.issue(1).labels.push('enhancement');
  }));
