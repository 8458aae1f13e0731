import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { ROOT } from '../../../scripts/build.js';
import { openRecording } from '../../../src/lib/recording/open.js';
import { sha256 } from '../../../src/lib/util/hash.js';
import { canonicalJson } from '../../../src/lib/util/json.js';
import { encodeVerdicts } from '../../../src/pipeline/gate/verdicts.js';
import { compileWorkflow } from '../../../src/workflows/compile/compile.js';
import { runAction, runnerEnvironment } from '../../support/run-action.js';
import { jsonl, scratch } from '../../support/scratch.js';
import { runCli } from '../../support/shipped.js';
import { COMMENT, clone, filesIn, ISSUE, laptop, RUN_URL, standInGh, WORKFLOW_FILE, workflowWith } from './support.js';

const POLICY = {
  'create-issue': { max: 2, labels: ['triage'] },
  'add-comment': { max: 2 },
  'add-labels': {},
  'create-discussion': {},
  'create-pull-request': {},
  mentions: { 'allow-team-members': false },
  'write-interval-ms': 0,
};
const MIXED = [
  { ...ISSUE, temporary_id: 'aw_round' },
  { ...COMMENT, body: 'Thanks, @visitor and not @stranger. See https://github.com/acme/shop/issues/4.' },
  { type: 'add-labels', labels: ['enhancement'] },
  { type: 'create-discussion', title: 'Rounding', body: 'Which way?' },
  { type: 'create-pull-request', title: 'Explain rounding', body: 'One page.' },
  { ...COMMENT, body: 'Tracked in #aw_round.' },
  { type: 'missing-tool', tool: 'psql', reason: 'To run the query.' },
];
const EVENT = { name: 'issues', payload: { issue: { number: 1, user: { login: 'visitor' } } } };
const statuses = (receipts) => receipts.map(({ status }) => status);

/** Run 500 up to its upload, with the real ingest action. `write` runs its write job. */
async function recordedRun({ items = MIXED, policy = POLICY, file = WORKFLOW_FILE, env = {} } = {}) {
  const world = await laptop();
  const { fake, repo } = world;
  const runner = {
    ...runnerEnvironment(fake, EVENT),
    GITHUB_WORKFLOW_REF: `acme/shop/${file}@refs/heads/main`,
    GITHUB_SHA: repo.git.tip('main'),
    SAFE_OUTPUTS_CONFIG: JSON.stringify(policy),
    ...env,
  };
  execFileSync('git', ['clone', '--quiet', repo.gitDir, runner.GITHUB_WORKSPACE]);
  writeFileSync(join(runner.GITHUB_WORKSPACE, 'docs/rounding.md'), 'Totals are rounded once.\n');
  const workflow = file.split('/').at(-1);
  if (file !== WORKFLOW_FILE) repo.addWorkflow({ file: workflow, name: 'Triage' });
  repo.addRun({ id: 500, workflow, conclusion: 'failure' });
  const raw = scratch({ 'outputs.jsonl': jsonl(...items) });
  const { path } = (await runAction('actions/ingest', { path: raw }, { env: runner })).outputs;
  const upload = (name = 'safe-outputs') => repo.addArtifact(500, { name, files: filesIn(path) });
  const write = (inputs = {}) => runAction('', { path, 'github-token': fake.token(), ...inputs }, { env: runner });
  return { ...world, runner, path, upload, write };
}

/** Types the summary's command into a clone, where only `gh` has a token. */
function typeCommand(summary: string, { fake, token }, files: Record<string, string>) {
  const [, variables = '', command] = /```sh\n(?:env (.*?) )?safe-outputs (.*)\n```/.exec(summary) ?? [];
  const env = Object.fromEntries(variables.split(' ').flatMap((word) => (word ? [word.split('=')] : [])));
  const { PATH } = standInGh({ [new URL(fake.url).host]: token });
  return runCli(command.split(' '), {
    cwd: join(clone(files), '.github'),
    env: { ...env, PATH, GITHUB_API_URL: fake.url },
  });
}

/** The state, without the author of each post. */
const written = (fake) =>
  JSON.parse(JSON.stringify(fake.snapshot(), (key, value) => (key === 'author' ? undefined : value)));

test("after a failed write, the summary's command leaves exactly one of everything", async () => {
  const env = { SAFE_OUTPUTS_TRACKER_ID: 'nightly-triage' };
  const clean = await recordedRun({ env });
  expect((await clean.write()).code).toBe(0);

  const run = await recordedRun({ env });
  const { fake, repo } = run;
  run.upload();
  const fault = { status: 403, body: { message: 'Resource not accessible by integration' } };
  fake.inject({ at: ({ write, body }) => write && String(body?.body).startsWith('Tracked in'), fault });
  const failed = await run.write();
  expect([failed.code, statuses(JSON.parse(failed.outputs.receipts))]).toEqual([
    1,
    ['applied', 'applied', 'applied', 'applied', 'applied', 'failed', 'applied'],
  ]);

  const files = { [WORKFLOW_FILE]: workflowWith(POLICY, env) };
  for (const _ of ['mends it', 'changes nothing']) {
    const replayed = await typeCommand(failed.summary, run, files);
    expect(replayed).toMatchObject({ code: 0, stderr: expect.stringContaining('issue #1 triggered run 500') });
    expect(written(fake)).toEqual(written(clean.fake));
  }
  expect(repo.issue(1).comments.slice(1)).toMatchObject([
    { author: 'github-actions[bot]', body: expect.stringContaining('@visitor and not `@stranger`') },
    { author: 'maintainer', body: expect.stringMatching(/^Tracked in #6\.[\s\S]*run=500.*nightly-triage/) },
  ]);
  expect([repo.issues.length, repo.pulls.length, repo.discussions.length]).toEqual([3, 3, 2]);
});

test('a run that wrote nothing is replayed to what it would have written, keys and mentions included', async () => {
  const clean = await recordedRun();
  await clean.write();
  const { fake, upload, cli } = await recordedRun();
  upload();
  const cwd = clone({ [WORKFLOW_FILE]: workflowWith(POLICY) });
  expect(await cli(['replay', RUN_URL], { cwd })).toMatchObject({ code: 0 });
  expect(fake.writes).toEqual([]);
  expect(await cli(['replay', RUN_URL, '--live'], { cwd })).toMatchObject({ code: 0 });
  expect(written(fake)).toEqual(written(clean.fake));
});

test('an item keeps its key where the policy now cleans its text differently', async () => {
  const { repo, upload, write, json } = await recordedRun({ items: MIXED.slice(0, 2) });
  upload();
  await write();
  const cwd = clone({ [WORKFLOW_FILE]: workflowWith({ ...POLICY, mentions: false }) });
  for (const flags of [[], ['--live']]) {
    const { receipts } = await json(['replay', '500', ...flags], { cwd });
    expect(statuses(receipts)).toEqual(['already-applied', 'already-applied']);
  }
  expect(repo.issue(1).comments).toHaveLength(2);
});

test("the summary's command works where the policy is the step's input", async () => {
  const run = await recordedRun({ items: [ISSUE] });
  run.upload();
  const config = 'create-issue: { title-prefix: "[step] " }';
  const failed = await run.write({ config, 'github-token': run.fake.token({ permissions: {} }) });
  const steps = [{ uses: 'acme/safe-outputs@v1', with: { path: 'recording', config } }];
  const workflow = JSON.stringify({ ...JSON.parse(workflowWith(POLICY)), jobs: { write: { steps } } });
  expect(await typeCommand(failed.summary, run, { [WORKFLOW_FILE]: workflow })).toMatchObject({ code: 0 });
  expect(run.repo.issue(6).title).toBe('[step] Round once');
});

/** A live workflow from a template, whose write job has failed. */
async function failedTemplateRun(template: string, file: string, value: string) {
  const source = join(ROOT, 'templates', template);
  const runtime = 'acme/safe-outputs@v1';
  const staged = source.endsWith('.md') ? compileWorkflow(source, { runtime }).lock : readFileSync(source, 'utf8');
  const text = staged.replace(/^ +staged: true.*\n/m, '');
  const name = /SAFE_OUTPUTS_VAR_\w+/.exec(text)[0];
  const env = { ...parse(text).env, [name]: value, SAFE_OUTPUTS_VAR_UNUSED: 'x' };
  const run = await recordedRun({ items: [COMMENT], file, env });
  run.upload();
  const { summary } = await run.write({ 'github-token': run.fake.token({ permissions: {} }) });
  return { run, name, summary, files: { [file]: text } };
}

test.each([
  ['hand-written.yml', WORKFLOW_FILE],
  ['triage.md', '.github/workflows/triage.lock.yml'],
])("the summary's command sets the variable of %s, and replay asks for it otherwise", async (template, file) => {
  const { run, name, summary, files } = await failedTemplateRun(template, file, '4');
  expect(summary).toContain(`\nenv ${name}=4 safe-outputs replay `);

  const bare = await typeCommand(summary.replace(`env ${name}=4 `, ''), run, files);
  expect(bare.code).toBe(1);
  expect(bare.stderr).toContain(`the value of \${{ github.event.issue.number || inputs.issue }}. Put ${name}=VALUE`);
  expect(bare.stdout).toContain(`Set ${name} in the environment.`);

  const before = run.repo.issue(4).comments.length;
  expect(await typeCommand(summary, run, files)).toMatchObject({ code: 0 });
  expect(run.repo.issue(4).comments).toHaveLength(before + 1);
});

test("the summary's command leaves out a value that is not plain text", async () => {
  const policy = { 'create-issue': { 'title-prefix': '${SAFE_OUTPUTS_VAR_A}${SAFE_OUTPUTS_VAR_B}' } };
  const env = { SAFE_OUTPUTS_VAR_A: '[größe] ', SAFE_OUTPUTS_VAR_B: "it's $(this)" };
  const run = await recordedRun({ items: [ISSUE], policy, env });
  const { summary } = await run.write({ 'github-token': run.fake.token({ permissions: {} }) });
  expect(summary).toContain("\nenv 'SAFE_OUTPUTS_VAR_A=[größe] ' safe-outputs replay ");
});

test.each([
  ['templates/hand-written.yml', WORKFLOW_FILE],
  ['templates/triage.md', '.github/workflows/triage.lock.yml'],
])('what %s uploads is what logs and replay read', async (example, file) => {
  const source = join(ROOT, example);
  const runtime = 'acme/safe-outputs@v1';
  const text = (source.endsWith('.md') ? compileWorkflow(source, { runtime }).lock : readFileSync(source, 'utf8'))
    .replace(/^ +staged: true.*\n/m, '')
    .replace(/\$\{SAFE_OUTPUTS_VAR_\w+\}/g, 'triggering');
  const { env, jobs } = parse(text);
  const step = jobs.agent.steps.find(({ uses }) => uses?.startsWith('actions/upload-artifact@'));
  expect(step.with.path).toMatch(/^\$\{\{ steps\.ingest\.outputs\.path \}\}$/);
  const { runner, path, upload, write, json } = await recordedRun({ items: [COMMENT], file, env });

  const usage = { input_tokens: 100, cache_read_input_tokens: 20, output_tokens: 3 };
  const result = { type: 'result', subtype: 'success', num_turns: 4, total_cost_usd: 0.25, duration_ms: 9000, usage };
  const log = join(scratch({ 'agent.log': jsonl(result) }), 'agent.log');
  await runAction('actions/report', { engine: 'claude', log, path }, { env: runner });
  upload(step.with.name);
  await write();

  expect((await json(['logs'])).runs).toMatchObject([
    { engine: 'claude', turns: 4, durationMs: 9000, tokens: 123, costUsd: 0.25, outputs: { 'add-comment': 1 } },
  ]);
  const { receipts } = await json(['replay', '500', '--live'], { cwd: clone({ [file]: text }) });
  expect(statuses(receipts)).toEqual(['already-applied']);
});

/** Writes a run in which screening flagged one line, and gives the command in that line's receipt. */
async function heldRun(items, policy, held: number) {
  const run = await recordedRun({ items, policy });
  const hashes = (await openRecording(run.path)).entries.map(({ value }) => sha256(canonicalJson(value)).slice(0, 40));
  const verdicts = encodeVerdicts({ passed: hashes, flagged: { [hashes[held - 1]]: 'harmful content.' } });
  const { reason } = JSON.parse((await run.write({ verdicts })).outputs.receipts)[held - 1];
  run.upload();
  const cwd = clone({ [WORKFLOW_FILE]: workflowWith(policy) });
  return { ...run, cwd, args: /: safe-outputs (.*)$/.exec(reason)[1].split(' ') };
}

test("a held item's command writes it and what depends on it once, and nothing of a newer recording", async () => {
  const { fake, repo, cli, json, cwd, args } = await heldRun(MIXED, { ...POLICY, 'threat-detection': true }, 1);
  const first = await json(args, { cwd });
  expect([first.code, first.receipts.flatMap(({ line, status }) => (status === 'applied' ? line : []))]).toEqual([
    0,
    [1, 6, 7],
  ]);
  const { length } = fake.writes;
  expect(await cli(args, { cwd })).toMatchObject({ code: 0 });

  const files = { 'outputs.jsonl': jsonl({ ...ISSUE, body: 'Nobody has read this.' }) };
  repo.addArtifact(500, { name: 'safe-outputs', files });
  expect(await cli(args, { cwd })).toMatchObject({ code: 2, stderr: expect.stringContaining('do not hold the items') });
  expect(fake.writes).toHaveLength(length);
});

test('the command of a held item that is sent at most once sends it', async () => {
  const policy = { 'dispatch-repository': { notify: { workflow: 'ci', event_type: 'ping', repository: 'acme/shop' } } };
  const items = [{ type: 'dispatch-repository', tool_name: 'notify' }];
  const { fake, cli, cwd, path, args } = await heldRun(items, { ...policy, 'threat-detection': true }, 1);
  const filled = args.map((word) => ({ FOLDER: path, POLICY_FILE: join(cwd, WORKFLOW_FILE) })[word] ?? word);
  expect(await cli(filled, { cwd })).toMatchObject({ code: 0 });
  expect(fake.writes).toMatchObject([{ path: '/repos/acme/shop/dispatches' }]);
});
