import { expect, it } from 'vitest';
import { liveIn } from '../../support/render.js';
import { ended, runUnder, shown } from './run.js';

const ON = { 'report-failure-as-issue': true };
const FAILED = { agent: ended('failure') };
const SCHEDULE = { name: 'schedule', payload: {} };

it('opens one issue, comments on it for later runs, and opens another once it is closed', async () => {
  const { repo, env, conclude } = await runUnder(ON, SCHEDULE);
  const fail = async (run: string, attempt = '1') => {
    Object.assign(env, { GITHUB_RUN_ID: run, GITHUB_RUN_ATTEMPT: attempt });
    expect((await conclude(FAILED)).code).toBe(0);
  };
  for (const run of ['500', '501']) for (const attempt of ['1', '2']) await fail(run, attempt);
  expect(repo.issue(6)).toMatchObject({
    title: '[failed] Triage',
    body: expect.stringContaining('Failed jobs: `agent`.'),
  });
  expect(shown(repo.issue(6).comments)).toEqual([expect.stringContaining('/runs/501) failed.')]);
  repo.issue(6).state = 'closed';
  await fail('502');
  expect(repo.issues.map(({ number }) => number)).toEqual([1, 4, 6, 7]);
});

it.each([
  ['the policy does not ask for it', {}, FAILED],
  ['the policy turns it off', { 'report-failure-as-issue': false, 'group-reports': true }, FAILED],
  ['the run is staged', { ...ON, staged: true }, FAILED],
  ['the run succeeded', ON, {}],
  ['the run was cancelled', ON, { agent: ended('cancelled') }],
])('opens none when %s', async (_, policy, jobs) => {
  const { fake, conclude } = await runUnder(policy);
  expect([(await conclude(jobs)).code, fake.requests]).toEqual([0, []]);
});

it.each([
  [[], 'No output: the agent recorded nothing'],
  [[{ type: 'report-incomplete', reason: 'No database' }], '- Line 1, `report-incomplete`: `No database`'],
])('reports a run whose jobs all passed, but which did not do its work (%#)', async (items, text) => {
  const { repo, write, conclude } = await runUnder(ON);
  await conclude({ summary: await write(items) });
  expect(repo.issue(6).body).toContain(text);
});

it("lists twenty problems, and keeps the agent's words in them inert", async () => {
  const { repo, conclude } = await runUnder(ON);
  const words = '` @maintainer fixes #1\n![x](https://evil.example/a.png) <!--';
  const receipts = Array.from({ length: 25 }, (_, line) => ({ line, type: words, status: 'rejected', reason: words }));
  await conclude({ write: ended('failure', ...receipts) });
  const { body } = repo.issue(6);
  expect([body.match(/^- Line/gm)?.length, liveIn(body)]).toEqual([20, [expect.stringMatching(/^<!-- safe-outputs:/)]]);
  expect(body).toContain('has 5 more');
});

it('goes to failure-issue-repo, while the status comment stays on the trigger', async () => {
  const { fake, repo, conclude } = await runUnder({
    'failure-issue-repo': 'acme/ops',
    messages: { 'run-failure': 'Failed' },
  });
  const ops = fake.addRepo('acme/ops');
  await conclude(FAILED);
  expect(ops.issues).toMatchObject([{ title: '[failed] acme/shop: Triage' }]);
  expect([repo.issues.length, shown(repo.issue(1).comments)]).toEqual([2, ['Failed']]);
});

it('files the issues of all workflows under one parent, with group-reports', async () => {
  const { fake, repo, env, conclude } = await runUnder({ 'group-reports': true });
  await conclude(FAILED);
  Object.assign(env, { GITHUB_WORKFLOW: 'Docs', GITHUB_WORKFLOW_REF: '', GITHUB_RUN_ID: '501' });
  await conclude(FAILED);
  await conclude(FAILED);
  expect(repo.issues.slice(2).map(({ title }) => title)).toEqual([
    '[failed] Triage',
    '[failed] Agent runs',
    '[failed] Docs',
  ]);
  const links = fake.writes.filter(({ path }) => path.endsWith('sub_issues'));
  expect(links.map(({ path, status }) => [path, status])).toEqual(
    Array(2).fill(['/repos/acme/shop/issues/7/sub_issues', 201]),
  );
});

it('fails the step when the failure issue cannot be written', async () => {
  const { fake, conclude } = await runUnder(ON);
  const { code, stdout } = await conclude(FAILED, fake.token({ permissions: {} }));
  expect([code, stdout]).toEqual([1, expect.stringContaining('The failure issue was not written')]);
});
