import { expect, test } from 'vitest';
import { oneType, receipt } from '../../support/one-type.js';

const type = 'set-issue-type';

test('sets a type in any case, once, and clears it with an empty string', async () => {
  const { repo, send } = await oneType(type);
  expect((await send({}, { issue_type: ' bug ' })).status).toBe('applied');
  expect(repo.issue(1).type).toBe('Bug');
  expect((await send({}, { issue_type: 'BUG' })).status).toBe('skipped');
  expect((await send({ allowed: ['Task'] }, { issue_type: '' })).status).toBe('applied');
  expect(repo.issue(1).type).toBeNull();
});

test.each([{ allowed: ['Task'] }, { blocked: ['b*'] }])('%j refuses Bug, and tells the agent', async (options) => {
  const { send, call, tool } = await oneType(type);
  await expect(call(options, { issue_type: 'Bug' })).rejects.toThrow('not allowed');
  expect((await send(options, { issue_type: 'Bug' })).status).toBe('rejected');
  expect((await send(options, { issue_type: 'task' })).status).toBe('applied');
  expect(tool(options).description).toContain(Object.values(options)[0][0]);
});

test('a missing field does not clear the type', async () => {
  const { send } = await oneType(type);
  for (const fields of [{}, { issue_type: null }])
    expect(await send({}, fields)).toMatchObject(receipt('rejected', 'required'));
});

test('fails where GitHub has no such type, or drops it silently', async () => {
  const { fake, repo, send } = await oneType(type);
  expect(await send({}, { issue_type: 'Epic' })).toMatchObject(receipt('failed', 'Bug, Feature, Task'));
  const token = fake.token({ kind: 'user', pushAccess: false });
  expect(await send({}, { issue_type: 'Bug' }, { token })).toMatchObject(receipt('failed', 'push access'));
  repo.issueTypes = [];
  expect(await send({}, { issue_type: 'Bug' })).toMatchObject(receipt('failed', 'no issue types'));
});
