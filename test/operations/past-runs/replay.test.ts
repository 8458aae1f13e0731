import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connect } from '../../../src/operations/past-runs/access.js';
import { findRun } from '../../../src/operations/past-runs/record.js';
import { fetchRunContext, rebuildEvent } from '../../../src/operations/past-runs/replayed-run.js';
import { jsonl, scratch } from '../../support/scratch.js';
import { COMMENT, clone, ISSUE, laptop, manifest, RUN_URL, WORKFLOW_FILE, workflowWith } from './support.js';

const ON_ISSUE = manifest({ name: 'issues', target: { kind: 'issue', number: 4 } });
const inClone = (workflow: string, file = WORKFLOW_FILE) => ({ cwd: clone({ [file]: workflow }) });
const markerOf = (body: string) => /key=\w+/.exec(body)?.[0];

test('a preview writes nothing, and shows that its target comes from the artifact', async () => {
  const { fake, addRun, cli } = await laptop();
  addRun({ id: 500 }, [COMMENT], ON_ISSUE);
  const { code, stdout, stderr } = await cli(['replay', `${RUN_URL}/job/7`]);
  expect([code, fake.writes]).toEqual([0, []]);
  expect(stdout).toContain('Comment on acme/shop#4');
  expect(stderr).toContain(`The policy is the one in ${WORKFLOW_FILE}.`);
  expect(stderr).toContain('The artifact says that issue #4 triggered run 500.');
});

test("--event overrules the artifact, and the caller's own run context is not used", async () => {
  const { repo, addRun, cli } = await laptop();
  addRun({ id: 500 }, [COMMENT], ON_ISSUE);
  const event = join(scratch({ 'event.json': '{"issue":{"number":1}}' }), 'event.json');
  const env = { GITHUB_RUN_ID: '9', GITHUB_WORKFLOW: 'Other', GITHUB_REPOSITORY: 'acme/other' };
  const { code, stderr } = await cli(['replay', RUN_URL, '--event', event, '--live'], { env });
  expect([code, stderr.includes('artifact says')]).toEqual([0, false]);
  expect(repo.issue(1).comments.at(-1).body).toContain('workflow=triage run=500');
});

test('where nothing names the trigger, it says what to pass', async () => {
  const { addRun, cli } = await laptop();
  addRun({ id: 500 }, [COMMENT]);
  expect((await cli(['replay', '500'])).stderr).toContain('or at least {"issue":{"number":N}}');
});

test("a pull request's run takes its target from GitHub's record", async () => {
  const { addRun, cli } = await laptop();
  const claim = manifest({ name: 'pull_request', target: { kind: 'pull-request', number: 5 } });
  addRun({ id: 500, event: 'pull_request', branch: 'feature', pulls: [2] }, [COMMENT], claim);
  const { stdout, stderr } = await cli(['replay', '500']);
  expect(stdout).toContain('Comment on acme/shop#2');
  expect(stderr).toContain('#5 triggered run 500, but GitHub says #2');
});

test('an artifact cannot claim what its event does not have', () => {
  const told = (name, number = 1) => ({
    name,
    target: { kind: 'issue', number },
    baseBranch: 'release',
    people: ['x'],
  });
  const of = (event, claim) => rebuildEvent({ id: 500, event, head_branch: 'main' }, claim).event;
  expect(of('issues', told('issues'))).toEqual({ name: 'issues', target: { kind: 'issue', number: 1 }, people: [] });
  for (const event of ['schedule', 'discussion', 'pull_request']) expect(of(event, told(event)).target).toBeUndefined();
  expect(of('issues', told('issue_comment')).target).toBeUndefined();
  expect(of('issues', told('issues', -1.5)).target).toBeUndefined();
});

test('neither a policy nor a repository is taken from the artifact', async () => {
  const { fake, addRun, cli, json } = await laptop();
  fake.addRepo('acme/other');
  const lax = { 'close-issue': { target: '*' }, 'create-issue': { 'target-repo': 'acme/other' } };
  const files = { 'config.json': JSON.stringify(lax), [WORKFLOW_FILE]: workflowWith(lax) };
  addRun(
    { id: 500 },
    [
      { type: 'close-issue', issue_number: 1, body: 'Done.' },
      { ...ISSUE, repo: 'acme/other' },
    ],
    files,
  );
  expect((await json(['replay', '500', '--live'])).receipts).toMatchObject([
    { status: 'rejected' },
    { status: 'rejected' },
  ]);

  const bare = { cwd: scratch() };
  expect(await cli(['replay', '500', '--live'], bare)).toMatchObject({
    code: 2,
    stderr: `There is no policy. Pass --config FILE, or run this in a clone of acme/shop whose ${WORKFLOW_FILE} has one.\n`,
  });
  expect((await cli(['replay', '500'], bare)).stderr).toContain('previews under the default limits');
  expect(fake.writes).toEqual([]);
});

test('the policy is --config, else that of the workflow in a clone of the same repository', async () => {
  const { addRun, cli } = await laptop();
  addRun({ id: 500 }, [ISSUE]);
  addRun({ id: 501, workflow: 'weekly.lock.yml' }, [ISSUE]);
  const titled = (prefix) => ({ 'create-issue': { 'title-prefix': `${prefix} ` } });
  const prefixOf = async (args, call) => /│ (.*)Round once/.exec((await cli(['replay', ...args], call)).stdout)?.[1];
  const files = {
    [WORKFLOW_FILE]: workflowWith(titled('local')),
    '.github/workflows/weekly.md': `---\nsafe-outputs: ${JSON.stringify(titled('markdown'))}\n---\n`,
    'policy.yml': JSON.stringify(titled('file')),
  };
  const cwd = clone(files, { origin: 'git@github.com:me/shop.git', upstream: 'https://github.com/Acme/Shop' });
  expect(await prefixOf(['500'], { cwd })).toBe('local ');
  expect(await prefixOf(['501'], { cwd })).toBe('markdown ');
  expect(await prefixOf(['500', '--config', join(cwd, 'policy.yml')], { cwd })).toBe('file ');
  expect(await prefixOf(['500'], { cwd: clone(files, { origin: 'git@github.com:acme/other.git' }) })).toBe('');

  const withSteps = (...configs) => {
    const steps = configs.map((config) => ({ uses: 'acme/writer@v1', with: { config } }));
    const jobs = { agent: { steps: [{ uses: 'acme/writer/actions/ingest@v1' }] }, write: { steps } };
    return { cwd: clone({ ...files, [WORKFLOW_FILE]: JSON.stringify({ on: 'issues', jobs }) }) };
  };
  expect(await prefixOf(['500'], withSteps('policy.yml'))).toBe('file ');
  for (const call of [withSteps('noop:', 'create-issue:'), withSteps(`\${{ vars.POLICY }}`)])
    expect(await cli(['replay', '500'], call)).toMatchObject({ code: 2, stderr: expect.stringContaining('--config') });
});

test('a staged policy stays staged, and says how to write', async () => {
  const { fake, addRun, cli } = await laptop();
  addRun({ id: 500 }, [ISSUE]);
  const { stdout } = await cli(
    ['replay', '500', '--live'],
    inClone(workflowWith({ staged: true, 'create-issue': {} })),
  );
  expect([fake.writes, stdout]).toEqual([[], expect.stringContaining('Remove it to write')]);
});

test("the key has the workflow's name of that time, whatever the run or the workflow is called now", async () => {
  const keys = [];
  for (const [runName, present] of [
    [undefined, 'Triage'],
    ['Triage of #1', 'Triage'],
    ['Triage', 'Sorting'],
  ]) {
    const { repo, addRun, cli } = await laptop();
    repo.commit('main', { [WORKFLOW_FILE]: 'name: Triage\n' });
    repo.workflows.at(-1).name = present;
    addRun({ id: 500, runName }, [ISSUE]);
    await cli(['replay', '500', '--live']);
    keys.push(markerOf(repo.issue(6).body));
  }
  expect(keys).toEqual(Array(3).fill(expect.stringMatching(keys[0])));
});

test("a marker that somebody pasted is not mistaken for the run's write", async () => {
  const { repo, addRun, json } = await laptop();
  addRun({ id: 500 }, [ISSUE]);
  await json(['replay', '500', '--live']);
  repo.issue(6).author = 'visitor';
  expect((await json(['replay', '500', '--live'])).receipts).toMatchObject([
    { run: 500, status: 'applied', number: 7 },
  ]);
});

test("an attempt's URL gets that attempt's recording", async () => {
  const { repo, addRun, cli } = await laptop();
  const days = ['2025-03-01T00:00:00Z', '2025-03-02T00:00:00Z', '2025-03-03T00:00:00Z'];
  addRun({ id: 500, attempt: 3, createdAt: days[0], attemptsStartedAt: days });
  for (const [title, createdAt] of [
    ['First', days[0]],
    ['Third', days[2]],
  ])
    repo.addArtifact(500, { createdAt, files: { 'outputs.jsonl': jsonl({ ...ISSUE, title }) } });
  for (const [end, title] of [
    ['/attempts/1', 'First'],
    ['/attempts/2', 'First'],
    ['/attempts/3', 'Third'],
    ['', 'Third'],
  ])
    expect((await cli(['replay', RUN_URL + end])).stdout).toContain(title);
  expect((await cli(['replay', `${RUN_URL}/attempts/4`])).stderr).toContain('no attempt 4. The last is 3.');
  repo.artifacts.shift();
  expect((await cli(['replay', `${RUN_URL}/attempts/1`])).stderr).toContain('Only a later attempt has a recording');
});

test('a run that is still going is previewed but not written, by any of its attempts', async () => {
  const { fake, addRun, cli } = await laptop();
  addRun({ id: 500, attempt: 2, status: 'in_progress', conclusion: null }, [ISSUE]);
  expect((await cli(['replay', '500'])).code).toBe(0);
  for (const run of ['500', `${RUN_URL}/attempts/1`])
    expect(await cli(['replay', run, '--live'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('still running'),
    });
  expect(fake.writes).toEqual([]);
});

test('a run that cannot be replayed does not stop the others', async () => {
  const { repo, addRun, json } = await laptop();
  for (const id of [501, 502, 503]) addRun({ id });
  repo.addArtifact(501, { expired: true });
  repo.addArtifact(503, { files: { 'notes.txt': 'x' } });
  addRun({ id: 504 }, [ISSUE]);
  const { code, receipts, stderr } = await json(['replay', '500', '501', '502', '503', '504', '504', '--live']);
  expect([code, receipts]).toMatchObject([1, [{ run: 504, status: 'applied' }]]);
  for (const cause of [
    /500 .*has no run 500/,
    /501 .*has expired/,
    /502 .*no artifact named/,
    /503 .*no outputs.jsonl/,
  ])
    expect(stderr).toMatch(cause);
  expect(await json(['replay', '500'])).toMatchObject({ code: 1, receipts: [] });
});

test('an interruption leaves the later runs alone', async () => {
  const { fake, addRun, cli } = await laptop();
  for (const id of [500, 501]) addRun({ id }, [ISSUE]);
  const stop = new AbortController();
  fake.inject({ at: ({ write }) => write, fault: { hook: () => stop.abort() } });
  const { code, stderr } = await cli(['replay', '500', '501', '--live'], { signal: stop.signal });
  expect([code, stderr]).toEqual([
    1,
    expect.stringContaining('Run 501 was not replayed. The command was interrupted.'),
  ]);
});

test("gh-aw's artifact is read, with a warning that its writes are not recognised", async () => {
  const { repo, addRun, cli, json } = await laptop();
  addRun({ id: 500 });
  const files = {
    'agent_output.json': JSON.stringify({ items: [{ ...ISSUE, type: 'create_issue' }], errors: [] }),
    'aw_info.json': JSON.stringify({ engine_id: 'copilot', staged: true }),
  };
  repo.addArtifact(500, { name: 'agent', files });
  expect(await cli(['replay', '500'])).toMatchObject({
    stdout: expect.stringContaining(ISSUE.title),
    stderr: expect.stringContaining('--live writes it again'),
  });
  expect((await json(['logs'])).runs).toMatchObject([
    { engine: 'copilot', staged: true, outputs: { 'create-issue': 1 } },
  ]);
});

test.each([
  ['issue_comment', { kind: 'issue', number: 4 }, '@visitor, @reviewer, `@maintainer`'],
  ['issues', { kind: 'issue', number: 1 }, '@visitor, `@reviewer`, @maintainer'],
  ['discussion', { kind: 'discussion', number: 3 }, '@visitor, `@reviewer`, `@maintainer`'],
])('after %s, the allowed mentions come from GitHub', async (event, target, expected) => {
  const { addRun, cli } = await laptop();
  const claim = manifest({ name: event, target, people: ['maintainer', 'reviewer'] });
  addRun({ id: 500, event, actor: 'reviewer' }, [{ ...ISSUE, body: '@visitor, @reviewer, @maintainer' }], claim);
  const workflow = workflowWith({ 'create-issue': {}, mentions: { 'allow-team-members': false } });
  expect((await cli(['replay', '500'], inClone(workflow))).stdout).toContain(expected);
});

test.each([
  ['v1.0.0', 'refs/tags/v1.0.0'],
  ['feature', 'refs/heads/feature'],
])('a push to %s ran on %s', async (branch, ref) => {
  const { env, addRun } = await laptop();
  addRun({ id: 500, event: 'push', branch });
  const github = connect(env, {});
  const past = await findRun(github, { repo: { owner: 'acme', repo: 'shop' }, id: '500' });
  expect(await fetchRunContext(github, past, rebuildEvent(past.record).event)).toMatchObject({ ref });
});
