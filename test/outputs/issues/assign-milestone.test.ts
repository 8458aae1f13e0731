import { expect, test } from 'vitest';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { oneType, receipt } from '../../support/one-type.js';

const type = 'assign-milestone';

test.each([{ milestone_number: '1' }, { milestone_title: 'V1.1' }])('%j sets the milestone, once', async (fields) => {
  const { fake, repo, send } = await oneType(type);
  expect(await send({}, fields)).toMatchObject({ status: 'applied', data: { milestone: 'v1.1' } });
  expect(repo.issue(1).milestone).toBe(1);
  expect((await send({}, fields)).status).toBe('skipped');
  expect(fake.writes).toHaveLength(1);
});

test('takes another issue than the triggering one only where the policy says so', async () => {
  const { send } = await oneType(type);
  const fields = { issue_number: 4, milestone_number: 1 };
  expect(await send({}, fields)).toMatchObject(receipt('rejected', '"target"'));
  expect((await send({ target: '*' }, fields)).status).toBe('applied');
});

test.each([{ allowed: ['v2*'] }, { blocked: ['v1.1'] }])('%j holds for a number as for a title', async (options) => {
  const { fake, repo, send, call } = await oneType(type);
  await expect(call(options, { milestone_title: 'v1.1' })).rejects.toThrow('not allowed');
  expect(await send(options, { milestone_number: 1 })).toMatchObject(receipt('rejected', 'not allowed'));
  expect(fake.writes).toEqual([]);
  const { number } = repo.addMilestone({ title: 'v2.0' });
  expect((await send(options, { milestone_number: number })).status).toBe('applied');
});

test('refuses no milestone, and a number that is not the title', async () => {
  const { send, call } = await oneType(type);
  await expect(call({})).rejects.toThrow('"milestone_number" or "milestone_title"');
  expect(await send({}, { milestone_number: 1, milestone_title: 'v2' })).toMatchObject(receipt('rejected', 'only one'));
});

test('creates a milestone only under auto_create, and never a second of a title', async () => {
  const { repo, send } = await oneType(type);
  repo.addMilestone({ title: 'Old', state: 'closed' });
  expect(await send({}, { milestone_title: 'v1.2' })).toMatchObject(receipt('failed', 'Did you mean "v1.1"?'));
  expect((await send({ auto_create: true }, { milestone_title: 'v1.2' }, { staged: true })).status).toBe('staged');
  expect(repo.milestones).toHaveLength(2);
  for (const title of ['old', 'v1.2']) await send({ auto_create: true }, { milestone_title: title });
  expect(repo.milestones.map(({ title }) => title)).toEqual(['v1.1', 'Old', 'v1.2']);
  expect(repo.issue(1).milestone).toBe(3);
});

test('fails on an unknown number, and where GitHub drops the milestone silently', async () => {
  const { fake, send } = await oneType(type);
  expect(await send({}, { milestone_number: 9 })).toMatchObject(receipt('failed', 'no milestone 9'));
  const token = fake.token({ kind: 'user', pushAccess: false });
  expect(await send({}, { milestone_number: 1 }, { token })).toMatchObject(receipt('failed', 'push access'));
});

test('creating and setting survive faults', () =>
  expectSameAfterFaults({ [type]: { 'auto-create': true } }, [{ type, milestone_title: 'v2' }]));
