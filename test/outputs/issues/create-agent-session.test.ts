import { expect, test } from 'vitest';
import { oneType, receipt } from '../../support/one-type.js';
import { policyOf } from '../../support/scenario.js';

test('works under its old name, and passes on the options', async () => {
  const { fake, repo, send } = await oneType('create_agent_task');
  const sent = await send({ base: 'release', model: 'fast', 'custom-agent': 'fixer' }, { body: 'Round once.' });
  expect(sent).toMatchObject({ type: 'create-agent-session', status: 'applied', id: 'task-1' });
  expect(fake.writes).toMatchObject([{ headers: { 'x-github-api-version': '2026-03-10' } }]);
  expect(repo.agentTasks).toEqual([
    { prompt: 'Round once.', base_ref: 'release', model: 'fast', custom_agent: 'fixer' },
  ]);
});

test("says that an app's token cannot do it, and does not pretend to write with none", async () => {
  const { fake, send } = await oneType('create-agent-session');
  const token = fake.token({ permissions: { 'agent-tasks': 'write' } });
  expect(await send({}, { body: 'Round once.' }, { token })).toMatchObject(receipt('failed', 'the token of a user'));
  await expect(send({}, { body: 'Round once.' }, { token: '' })).rejects.toThrow('Writing needs a token');
});

test('takes no wildcard as its repository', () => {
  expect(() => policyOf({ 'create-agent-session': { 'target-repo': '*' } })).toThrow('cannot be "*"');
});
