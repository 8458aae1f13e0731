import { expect, test } from 'vitest';
import { loadPolicy } from '../../../src/policy/load.js';
import { Clone, subjects, treeOf } from '../../lib/git/clone.js';
import { runAction, runnerEnvironment } from '../../support/run-action.js';
import { scenario } from '../../support/scenario.js';
import { agentJob, PULL_REQUEST, PUSH } from './agent-job.js';

const KEY = 'github-token-for-extra-empty-commit';
const EMPTY = 'ci: trigger checks';

async function setUp(item, options = {}, files = { a: '1' }) {
  const world = await scenario();
  const { fake, repo } = world;
  const isPush = item === PUSH;
  const policy = { [item.type]: { ...(isPush && { target: '*', max: 2 }), ...options } };
  const clone = new Clone(repo, isPush ? ['--branch=feature'] : []);
  const start = repo.git.tip(isPush ? 'feature' : 'main');
  const job = agentJob(clone.dir, policy);
  clone.commit(files, 'First');
  await job.call(item);
  const ciToken = fake.token({ login: 'maintainer', permissions: { contents: 'write' } });
  const connection = { token: fake.token(), ciToken, apiUrl: fake.url, graphqlUrl: fake.graphqlUrl };
  return {
    ...world,
    policy,
    clone,
    job,
    ciToken,
    run: async (how = {}) => (await world.apply(policy, await job.finish(), { connection, ...how })).receipts,
    added: () => subjects(repo, `${start}..${isPush ? 'feature' : repo.pull(6).head}`),
  };
}

test.each([PULL_REQUEST, PUSH])('$type is followed by one empty commit, which alone uses the token', async (item) => {
  const { fake, run, added, ciToken } = await setUp(item);
  expect((await run({ staged: true }))[0].preview.facts).toHaveProperty('Extra commit');
  const [first] = await run();
  const [second] = await run({ run: { attempt: 2 } });
  expect([first.status, first.warnings, second]).toEqual([
    'applied',
    undefined,
    { ...first, status: 'already-applied' },
  ]);
  expect(added()).toEqual(['First', EMPTY]);
  expect(fake.requests.filter(({ token }) => token === ciToken).map(({ method }) => method)).toEqual(['POST', 'PATCH']);
});

test.each([
  [PULL_REQUEST, 'POST', 'error-after'],
  [PULL_REQUEST, 'PATCH', 'error-after'],
  [PUSH, 'PATCH', 'error-after'],
  [PUSH, 'PATCH', 'error-before'],
  [PULL_REQUEST, 'POST', 'kill'],
  [PUSH, 'POST', 'kill'],
])('there is one after a fault: %# ', async (item, method, fault) => {
  const { fake, run, added, ciToken } = await setUp(item);
  const killed = new AbortController();
  const injected = fake.inject({
    at: (request) => request.token === ciToken && request.method === method,
    fault: fault === 'kill' ? { hook: () => killed.abort(), after: true } : fault,
  });
  await run({ signal: killed.signal });
  if (fault === 'kill') await run({ run: { attempt: 2 } });
  expect(injected.hits).toBe(1);
  expect(added()).toEqual(['First', EMPTY]);
});

test('a second push of the run builds on the empty commit', async () => {
  const { repo, clone, job, run, added } = await setUp(PUSH);
  clone.commit({ b: '2' }, 'Second');
  await job.call(PUSH);
  await run();
  await run({ run: { attempt: 2 } });
  expect([added(), treeOf(repo, 'feature')]).toEqual([['First', EMPTY, 'Second', EMPTY], clone.tree()]);
});

test('there is none under "none", or for a change that is held for review', async () => {
  for (const options of [{ [KEY]: 'none', 'protected-files': 'allowed' }, { 'protected-files': 'request-review' }]) {
    const { run, added } = await setUp(PULL_REQUEST, options, { 'package.json': '{}' });
    await run();
    expect(added()).toEqual(['First']);
  }
});

test('a token that is missing or may not write is a warning', async () => {
  const { fake, run, added } = await setUp(PULL_REQUEST, { [KEY]: '${{ secrets.CI }}' });
  const connection = { token: fake.token(), apiUrl: fake.url, graphqlUrl: fake.graphqlUrl };
  expect(await run({ connection })).toMatchObject([
    { status: 'applied', warnings: [expect.stringContaining('there is no token')] },
  ]);
  const ciToken = fake.token({ permissions: { contents: 'read' } });
  expect((await run({ connection: { ...connection, ciToken } }))[0].warnings).toEqual([
    expect.stringContaining('It needs "contents: write"'),
  ]);
  expect(added()).toEqual(['First']);
});

test('a pull request gets 20 at most', async () => {
  const { repo, clone, apply, policy, fake, ciToken } = await setUp(PUSH);
  for (let n = 0; n < 20; n++) repo.commit('feature', { n: String(n) }, { message: EMPTY });
  clone.git('pull', '--quiet', '--rebase');
  const connection = { token: fake.token(), ciToken, apiUrl: fake.url };
  const { receipts } = await apply(policy, await agentJob(clone.dir, policy).finish(PUSH), { connection });
  expect(receipts).toMatchObject([
    { status: 'applied', warnings: [expect.stringContaining('may be starting itself')] },
  ]);
});

test('the apply action takes the token as an input, and a policy may not hold it', async () => {
  const { fake, job, policy, ciToken, added } = await setUp(PUSH);
  await job.finish();
  const config = JSON.stringify({ ...policy, 'write-interval-ms': 0 });
  await runAction(
    '',
    { path: job.out, config, 'github-token': fake.token(), [KEY]: ciToken },
    { env: runnerEnvironment(fake) },
  );
  expect(added()).toEqual(['First', EMPTY]);
  expect(() => loadPolicy(`create-pull-request: { ${KEY}: abc }`)).toThrow(`the write job's "${KEY}" input`);
});
