import { expect, test } from 'vitest';
import { policyOf, scenario } from '../../support/scenario.js';
import { collector } from './calls.js';

const TYPE = 'dispatch-workflow';
const POLICY = { [TYPE]: { workflows: ['deploy'], max: 5 } };
const item = (inputs = {}, more = {}) => ({ type: TYPE, workflow_name: 'deploy', inputs, ...more });

test('each workflow of a bare list is a tool, whose call starts a run', async () => {
  const { repo, apply } = await scenario();
  const policy = { [TYPE]: ['deploy', '2nd-Worker.yaml'] };
  const { tools, call, recording } = collector(policy);
  expect(tools.map(({ name }) => name)).toEqual(['deploy', 'run_2nd_worker']);
  expect(await call('deploy', { inputs: { environment: 7 } })).toContain('Recorded');
  const { receipts } = await apply(policy, await recording());
  expect(repo.dispatches).toEqual([
    { kind: 'workflow', workflow: 'deploy.yml', ref: 'refs/heads/main', inputs: { environment: '7' } },
  ]);
  expect(receipts).toMatchObject([{ status: 'applied', url: `${repo.htmlUrl}/actions/runs/${repo.runs[0].id}` }]);
});

test("declared inputs are the tool's arguments, and hold for a line written directly", async () => {
  const { repo, apply } = await scenario();
  repo.workflows[0].inputs = { app: {}, dry: {}, note: {} };
  const deploy = {
    app: { type: 'choice', options: ['@acme/web', 'api'], required: true },
    dry: { type: 'boolean', default: true },
  };
  const policy = { [TYPE]: { ...POLICY[TYPE], inputs: { deploy } } };
  const { tools, call, recording } = collector(policy);
  expect(tools[0].inputSchema).toMatchObject({ properties: { dry: { type: 'boolean' } }, required: ['app'] });
  expect(await call('deploy')).toContain('"app" is required');
  await call('deploy', { app: '@acme/web' });
  await apply(policy, await recording());
  const { receipts } = await apply(policy, [item({ app: 'db' }), item({ app: 'api', dry: 'false', note: 'x' })]);
  expect(receipts).toMatchObject([{ status: 'rejected' }, { warnings: [expect.stringContaining('dropped')] }]);
  expect(repo.dispatches).toMatchObject([{ inputs: { app: '@acme/web', dry: 'true' } }, { inputs: { dry: 'false' } }]);
});

test('inputs are cleaned, and may cite what the run creates', async () => {
  const { repo, apply } = await scenario();
  await apply({ ...POLICY, 'create-issue': {} }, [
    item({ environment: { task: 'See #aw_bug1, @maintainer' } }),
    { type: 'create-issue', title: 'A bug', body: 'It fails.', temporary_id: 'aw_bug1' },
  ]);
  expect(repo.dispatches).toMatchObject([{ inputs: { environment: '{"task":"See #6, `@maintainer`"}' } }]);
});

test.each([
  [item({}, { workflow_name: 'release' }), 'Use deploy'],
  [item({ 'a b': 'x' }), 'cannot name an input'],
  [item({ [`ghp_${'a1B2'.repeat(9)}`]: 'x' }), 'holds a secret'],
  [item({ environment: 'é '.repeat(30_000) }), 'the limit is 64,000 bytes'],
  [item(Object.fromEntries(Array.from({ length: 26 }, (_, index) => [`n${index}`, 1]))), 'at most 25'],
])('the gate refuses wrong item %#', async (wrong, words) => {
  const { fake, apply } = await scenario();
  expect((await apply(POLICY, [wrong])).receipts).toMatchObject([
    { status: 'rejected', reason: expect.stringContaining(words) },
  ]);
  expect(fake.requests).toEqual([]);
});

test.each([
  [{}, 'needs "workflows"'],
  [[], 'is empty'],
  [['../x'], 'must be the name of a file'],
  [['noop'], 'already is a tool'],
  [{ workflows: ['a'], 'target-ref': 'a'.repeat(40) }, 'is a commit'],
  [{ workflows: ['a'], inputs: { b: {} } }, 'which "workflows" lacks'],
])('the policy %j is an error', (options, words) => {
  expect(() => policyOf({ [TYPE]: options })).toThrow(words);
});

test("the ref is target-ref, the run's branch or the default one, and a compiled workflow comes first", async () => {
  const { fake, repo, apply } = await scenario();
  const app = fake.addRepo('acme/app', { defaultBranch: 'trunk' });
  for (const file of ['deploy.yml', 'deploy.lock.yml']) app.addWorkflow({ file });
  await apply({ [TYPE]: { ...POLICY[TYPE], 'target-ref': 'v1.0.0' } }, [item()]);
  for (const ref of ['refs/heads/release', 'refs/pull/2/merge']) await apply(POLICY, [item()], { run: { ref } });
  await apply({ [TYPE]: { ...POLICY[TYPE], 'target-repo': 'acme/app' } }, [item()]);
  expect(repo.dispatches).toMatchObject([{ ref: 'v1.0.0' }, { ref: 'refs/heads/release' }, { ref: 'main' }]);
  expect(app.dispatches).toMatchObject([{ workflow: 'deploy.lock.yml', ref: 'trunk' }]);
});

test('what GitHub refuses is reported with a hint', async () => {
  const { apply } = await scenario();
  const items = [item({ region: 'eu' }), item({}, { workflow_name: 'gone' })];
  const { receipts } = await apply({ [TYPE]: { workflows: ['deploy', 'gone'], max: 2 } }, items);
  expect(receipts[0].reason).toMatch(/Unexpected inputs.*region.*Check that deploy\.yml/);
  expect(receipts[1].reason).toContain('no workflow gone.lock.yml, gone.yml or gone.yaml');
});

test('an older server that knows no return_run_details is asked without it', async () => {
  const { fake, repo, apply } = await scenario();
  const body = { message: 'Invalid request.\n\n"return_run_details" is not a permitted key.' };
  fake.inject({ at: ({ write }) => write, fault: { status: 422, body } });
  expect((await apply(POLICY, [item()])).receipts[0].status).toBe('applied');
  expect(repo.dispatches).toHaveLength(1);
});

test('a re-run sends only if the workflow has not been dispatched since the run was created', async () => {
  const { repo, apply } = await scenario();
  repo.addRun({ workflow: 'deploy.yml', event: 'workflow_dispatch', createdAt: '2025-01-01T00:00:00Z' });
  repo.addRun({ id: 500, createdAt: '2025-02-01T00:00:00Z' });
  const items = [item({ environment: 'a' }), item({ environment: 'b' })];
  const attempt = async (number: number) => (await apply(POLICY, items, { run: { attempt: number } })).receipts;
  expect(await attempt(2)).toMatchObject([{ status: 'applied' }, { status: 'applied' }]);
  expect(await attempt(3)).toMatchObject(Array(2).fill({ reason: expect.stringContaining('outcome is unknown') }));
  expect(repo.dispatches).toHaveLength(2);
});
