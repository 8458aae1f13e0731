import { expect, test } from 'vitest';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { oneType, receipt } from '../../support/one-type.js';

const type = 'assign-to-user';

test.each([{ assignees: ['@Reviewer'] }, { assignee: 'reviewer' }])('%j joins the assignees, once', async (fields) => {
  const { repo, send } = await oneType(type);
  expect([(await send({}, fields)).status, (await send({}, fields)).status]).toEqual(['applied', 'skipped']);
  expect(repo.issue(1).assignees).toEqual(['maintainer', 'reviewer']);
});

test.each([{ allowed: ['reviewer'] }, { blocked: ['main*'] }, { allowed: ['*'], blocked: ['maintainer'] }])(
  '%j refuses a login at the call, and drops it later',
  async (lists) => {
    const { repo, send, call } = await oneType(type);
    const options = { target: 4, ...lists };
    const fields = { assignees: ['maintainer', 'reviewer'] };
    await expect(call(options, fields)).rejects.toThrow('"maintainer" is not allowed');
    expect(await send(options, { assignee: 'maintainer' })).toMatchObject({ status: 'rejected' });
    expect((await send(options, fields)).warnings).toEqual([expect.stringContaining('dropped')]);
    expect(repo.issue(4).assignees).toEqual(['reviewer']);
  },
);

test('a login that GitHub ignores is a warning beside others, and a failure by itself', async () => {
  const { send } = await oneType(type);
  const warnings = [expect.stringContaining('did not accept stranger')];
  expect(await send({}, { assignees: ['stranger'] })).toMatchObject(receipt('failed', 'stranger'));
  expect(await send({}, { assignees: ['stranger', 'maintainer'] })).toMatchObject({ status: 'skipped', warnings });
  expect(await send({}, { assignees: ['stranger', 'reviewer'] })).toMatchObject({ status: 'applied', warnings });
});

test('unassign-first replaces the assignees, but never with nobody', async () => {
  const { repo, send } = await oneType(type);
  const options = { 'unassign-first': true, blocked: ['intern'] };
  for (const assignee of ['stranger', 'intern']) await send(options, { assignee });
  expect(repo.issue(1).assignees).toEqual(['maintainer']);
  await send(options, { assignee: 'reviewer' });
  expect(repo.issue(1).assignees).toEqual(['reviewer']);
});

test('the call takes one to five logins', async () => {
  const { call } = await oneType(type);
  await expect(call({}, { assignees: [] })).rejects.toThrow('at least one');
  await expect(call({}, { assignees: [...'abcdef'] })).rejects.toThrow('at most 5');
});

test('replacing survives faults', () =>
  expectSameAfterFaults({ [type]: { 'unassign-first': true } }, [{ type, assignee: 'reviewer' }]));
