import { expect, test } from 'vitest';
import { policyOf, scenario } from '../../support/scenario.js';
import { collector } from './calls.js';

const TYPE = 'dispatch-repository';
const EVENT = { workflow: 'ci', event_type: 'build' };
const POLICY = {
  dispatch_repository: {
    'trigger-ci': {
      ...EVENT,
      description: 'Build the app',
      repository: 'acme/app',
      inputs: { level: { type: 'number', default: 1 }, why: { required: true } },
    },
    notify: { ...EVENT, allowed_repositories: ['acme/app', 'acme/lib-*'], max: 2 },
  },
};

test('a call sends the workflow, the typed inputs and where it came from', async () => {
  const { fake, apply } = await scenario();
  const app = fake.addRepo('acme/app');
  const { tools, call, recording } = collector(POLICY);
  expect(tools).toMatchObject([
    { name: 'trigger_ci', description: expect.stringMatching(/^Build the app\./), inputSchema: { required: ['why'] } },
    { name: 'notify', inputSchema: { required: ['repository'] } },
  ]);
  await call('trigger_ci', { why: 'A new guide.' });
  expect((await apply(POLICY, await recording())).receipts).toMatchObject([{ status: 'applied', repo: 'acme/app' }]);
  const origin = { repo: 'acme/shop', run_id: '500', workflow_id: 'triage', event_type: 'issues' };
  const aw_context = { ...origin, item_type: 'issue', item_number: '1' };
  expect(app.dispatches).toEqual([
    { kind: 'repository', eventType: 'build', payload: { workflow: 'ci', level: 1, why: 'A new guide.', aw_context } },
  ]);
});

test('each tool has its own repositories and its own max', async () => {
  const { call } = collector(POLICY);
  expect(await call('notify')).toContain('"repository" is required');
  expect(await call('notify', { repository: 'acme/vault' })).toContain('acme/vault is not allowed');
  expect(await call('notify', { repository: 'acme/lib-a' })).toContain('Recorded');
  expect(await call('notify', { repository: 'acme/lib-b' })).toContain('Recorded');
  expect(await call('notify', { repository: 'acme/app' })).toContain('limit of 2');
  expect(await call('trigger_ci', { why: 'One.' })).toContain('Recorded');
});

test('a line written directly cannot choose the repository, the tool or the workflow', async () => {
  const { fake, apply } = await scenario();
  const app = fake.addRepo('acme/app');
  const item = { type: TYPE, tool_name: 'trigger_ci', inputs: { why: 'x', workflow: 'release' } };
  const { receipts } = await apply(POLICY, [{ ...item, repository: 'acme/lib-a' }, { ...item, tool_name: 'x' }, item]);
  expect(receipts.map(({ status }) => status)).toEqual(['rejected', 'rejected', 'applied']);
  expect(app.dispatches).toMatchObject([{ payload: { workflow: 'ci' } }]);
});

test('a token that does not reach the other repository is told so', async () => {
  const { fake, apply } = await scenario();
  fake.addRepo('acme/app');
  const item = { type: TYPE, tool_name: 'notify', repository: 'acme/app' };
  const { receipts } = await apply(POLICY, [item], { token: fake.token({ repos: ['acme/shop'] }) });
  expect(receipts[0].reason).toMatch(/acme\/app exists.*contents: write/);
});

test('a repository that is still an expression can be previewed, and not written to', async () => {
  const { fake, apply } = await scenario();
  const policy = { [TYPE]: { ci: { ...EVENT, repository: `$\{{ vars.APP }}` } } };
  const items = [{ type: TYPE, tool_name: 'ci', repository: 'acme/shop' }];
  expect((await apply(policy, items, { staged: true })).receipts[0].status).toBe('staged');
  expect((await apply(policy, items)).receipts[0].status).toBe('rejected');
  expect(fake.writes).toEqual([]);
});

const nine = Object.fromEntries(Array.from({ length: 9 }, (_, index) => [`n${index}`, {}]));

test.each([
  [{}, 'has no tool'],
  [{ a: { repository: 'acme/app' } }, 'needs "event_type"'],
  [{ a: EVENT }, 'needs "repository" or'],
  [{ a: { ...EVENT, repository: 'acme/app', inputs: { workflow: {} } } }, 'input named "workflow"'],
  [{ a: { ...EVENT, repository: 'acme/app', inputs: nine } }, 'has 9 inputs'],
])('wrong policy %# is an error', (options, words) => {
  expect(() => policyOf({ [TYPE]: options })).toThrow(words);
});
