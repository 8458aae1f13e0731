import { expect, test } from 'vitest';
import { oneType, receipt } from '../../support/one-type.js';

const type = 'unassign-from-user';

test.each([{ assignees: ['MAINTAINER', 'stranger'] }, { assignee: 'maintainer' }])(
  '%j leaves the others',
  async (fields) => {
    const { repo, send } = await oneType(type);
    repo.issue(1).assignees.push('reviewer');
    expect([(await send({}, fields)).status, (await send({}, fields)).status]).toEqual(['applied', 'skipped']);
    expect(repo.issue(1).assignees).toEqual(['reviewer']);
  },
);

test.each([{ allowed: ['reviewer'] }, { blocked: ['main*'] }])('%j keeps the maintainer assigned', async (options) => {
  const { repo, send, call } = await oneType(type);
  repo.issue(1).assignees.push('reviewer');
  await expect(call(options, { assignee: 'maintainer' })).rejects.toThrow('not allowed');
  expect((await send(options, { assignee: 'maintainer' })).status).toBe('rejected');
  expect((await send(options, { assignees: ['maintainer', 'reviewer'] })).status).toBe('applied');
  expect(repo.issue(1).assignees).toEqual(['maintainer']);
});

test('fails where GitHub answers with success and changes nothing', async () => {
  const { fake, send } = await oneType(type);
  const token = fake.token({ kind: 'user', pushAccess: false });
  expect(await send({}, { assignee: 'maintainer' }, { token })).toMatchObject(receipt('failed', 'push access'));
});
