import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createEmulator } from 'emulate';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../support/mcp-client.js';
import { runAction, runnerEnvironment, workflowCommands } from '../support/run-action.js';
import { scenario } from '../support/scenario.js';
import { jsonl, scratch } from '../support/scratch.js';

const POLICY = 'create-issue: { max: 2, labels: [triage] }\nadd-comment:\ncreate-pull-request:\nwrite-interval-ms: 0\n';
const ISSUE = { type: 'create-issue', title: 'Round once', body: 'Each line is rounded.' };
const COMMENT = { type: 'add-comment', body: 'Thanks for the report.' };
const recording = (...items) => scratch({ 'outputs.jsonl': jsonl(...items) });

test("an MCP client's calls go through all three actions to GitHub", async () => {
  const { fake, repo } = await scenario();
  const token = fake.token();
  const agent = { ...runnerEnvironment(fake), SAFE_OUTPUTS_CONFIG: POLICY, GITHUB_TOKEN: token };
  execFileSync('git', ['clone', '--quiet', repo.gitDir, agent.GITHUB_WORKSPACE]);

  const setup = await runAction('actions/setup', {}, { env: agent });
  const mcpConfig = readFileSync(setup.outputs['mcp-config'], 'utf8');
  const file = join(setup.outputs.dir, 'outputs.jsonl');
  expect(mcpConfig).not.toContain(token);
  expect(setup.exported).toEqual({ SAFE_OUTPUTS: file, GH_AW_SAFE_OUTPUTS: file, GITHUB_AW_SAFE_OUTPUTS: file });

  const { call } = await connect({ ...JSON.parse(mcpConfig).mcpServers['safe-outputs'], cwd: scratch() });
  writeFileSync(join(agent.GITHUB_WORKSPACE, 'docs/rounding.md'), 'Totals are rounded once.\n');
  expect((await call('add_comment', { item_number: 4, body: 'Elsewhere.' })).isError).toBe(true);
  const replies = [
    await call('add_comment', { body: 'Tracked in #aw_round. The key is hunter2-hunter2.' }),
    await call('create_issue', { title: ISSUE.title, body: ISSUE.body, temporary_id: 'aw_round' }),
    await call('create_pull_request', { title: 'Explain rounding', body: 'One page.' }),
    await call('missing_tool', { tool: 'psql', reason: 'To run the query.' }),
  ];
  expect(replies.filter(({ isError }) => isError)).toEqual([]);

  const ingest = await runAction(
    'actions/ingest',
    { redact: 'hunter2-hunter2' },
    { env: { ...agent, ...setup.exported } },
  );
  expect(ingest.outputs).toMatchObject({
    output_types: 'add-comment,create-issue,create-pull-request,missing-tool',
    has_patch: 'true',
  });
  expect(JSON.parse(ingest.outputs.output).items).toHaveLength(4);
  expect(JSON.stringify(ingest)).not.toContain('hunter2');

  // The write job has the artifact, and no checkout.
  const writer = { ...runnerEnvironment(fake), SAFE_OUTPUTS_CONFIG: POLICY };
  cpSync(ingest.outputs.path, join(writer.GITHUB_WORKSPACE, 'recording'), { recursive: true });
  const applied = await runAction('', { path: 'recording', 'github-token': token }, { env: writer });
  expect(applied).toMatchObject({ code: 0, summary: expect.stringContaining('3 applied, 1 reported.') });
  expect(applied.outputs).toMatchObject({
    created_issue_number: '6',
    created_pr_url: 'https://github.com/acme/shop/pull/7',
    comment_url: expect.stringContaining('/issues/1#issuecomment-'),
    total_count: '1',
  });
  expect(JSON.parse(applied.outputs.tools_reported)).toEqual([{ tool: 'psql', reason: 'To run the query.' }]);
  expect(repo.issue(1).comments.at(-1).body).toMatch(/^Tracked in #6\. The key is (?!hunter)/);
  expect(repo.issue(6)).toMatchObject({ title: ISSUE.title, labels: ['triage'] });
  expect([repo.pull(7).draft, repo.readFile(repo.pull(7).head, 'docs/rounding.md')]).toEqual([
    true,
    'Totals are rounded once.\n',
  ]);
  expect(JSON.stringify(applied)).not.toContain(token);
});

test('an issue and a comment reach an independent emulator, once', async () => {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const seed = {
    tokens: { writer: { login: 'acme', scopes: ['repo', 'user'] } },
    github: { users: [{ login: 'acme' }], repos: [{ owner: 'acme', name: 'shop' }] },
  };
  const emulator = await createEmulator({ service: 'github', port, seed });
  onTestFinished(() => emulator.close());

  const api = `http://127.0.0.1:${port}`;
  const env = { ...runnerEnvironment(), GITHUB_API_URL: api };
  const path = recording({ ...ISSUE, temporary_id: 'aw_new' }, { ...COMMENT, item_number: 'aw_new' });
  for (const status of ['applied', 'already-applied']) {
    const { outputs } = await runAction('', { path, config: POLICY, 'github-token': 'writer' }, { env });
    expect(JSON.parse(outputs.receipts)).toMatchObject([{ status }, { status }]);
  }
  const get = async (route) =>
    (await fetch(`${api}/repos/acme/shop/${route}`, { headers: { authorization: 'token writer' } })).json();
  expect(await get('issues')).toMatchObject([{ title: ISSUE.title, labels: [{ name: 'triage' }] }]);
  expect(await get('issues/1/comments')).toMatchObject([{ body: expect.stringContaining(COMMENT.body) }]);
});

test('staged mode sends no write, and previews every item', async () => {
  const { fake } = await scenario();
  const inputs = { path: recording(ISSUE, COMMENT), config: POLICY, 'github-token': fake.token(), staged: 'true' };
  const { code, summary, outputs } = await runAction('', inputs, { env: runnerEnvironment(fake) });
  expect([code, fake.writes, outputs.created_issue_number]).toEqual([0, [], undefined]);
  for (const words of [
    'staged preview',
    'Create an issue in acme/shop',
    ISSUE.body,
    'Comment on acme/shop#1',
    COMMENT.body,
  ])
    expect(summary).toContain(words);
});

test('a failed item fails the step, and the summary has its text and the command that replays it', async () => {
  const { fake } = await scenario();
  const item = { ...ISSUE, body: '```\n::add-mask::x\n##[group]y\n```' };
  const inputs = {
    path: recording(item, { type: '::stop-commands::z' }),
    'github-token': fake.token({ permissions: {} }),
  };
  const { code, summary, stdout, stderr } = await runAction('', inputs, {
    env: { ...runnerEnvironment(fake), SAFE_OUTPUTS_CONFIG: POLICY },
  });
  expect(code).toBe(1);
  for (const words of [item.body, 'safe-outputs replay https://github.com/acme/shop/actions/runs/500 --live'])
    expect(summary).toContain(words);
  expect(workflowCommands(stdout + stderr)).toEqual(['error', 'warning', 'error']);
});

test('SIGTERM still leaves a receipt for every line, and a re-run finishes the work', async () => {
  const { fake, repo } = await scenario();
  const inputs = {
    path: recording(ISSUE, COMMENT, { ...ISSUE, title: 'Third' }),
    config: POLICY,
    'github-token': fake.token(),
  };
  const env = runnerEnvironment(fake);
  const isComment = ({ write, path }) => write && path.endsWith('/comments');
  const started = (child) =>
    fake.inject({ at: isComment, fault: { after: true, hook: () => child.kill('SIGTERM') && once(child, 'exit') } });
  const killed = await runAction('', inputs, { env, started });
  expect(killed.code).toBe(1);
  expect(JSON.parse(killed.outputs.receipts)).toMatchObject([
    { status: 'applied' },
    { reason: expect.stringContaining('unknown') },
    { reason: expect.stringContaining('interrupted') },
  ]);

  const again = await runAction('', inputs, { env: { ...env, GITHUB_RUN_ATTEMPT: '2' } });
  expect(JSON.parse(again.outputs.receipts).map(({ status }) => status)).toEqual([
    'already-applied',
    'already-applied',
    'applied',
  ]);
  expect(repo.issue(1).comments).toHaveLength(2);
});

test('ingest leaves out an output that is too large, and distinguishes no output from a noop', async () => {
  const env = { ...runnerEnvironment(), SAFE_OUTPUTS_CONFIG: 'add-comment: { max: 5 }' };
  const long = [1, 2, 3].map((n) => ({ ...COMMENT, body: `${n} ${'word '.repeat(12_000)}` }));
  const large = await runAction('actions/ingest', { path: recording(...long) }, { env });
  expect(Object.keys(large.outputs)).toEqual(['path', 'artifact-name', 'output_types', 'citations', 'has_patch']);
  expect(large.stdout).toContain('::warning::The output "output" is left out');

  const missing = await runAction('actions/ingest', { path: join(scratch(), 'absent') }, { env });
  const noop = await runAction(
    'actions/ingest',
    { path: recording({ type: 'noop', message: 'All is well.' }) },
    { env },
  );
  expect([missing.code, missing.summary]).toEqual([0, expect.stringContaining('No output')]);
  expect(noop.summary).toContain('Nothing to do');
});

test("a custom job gets only its own items, gated again, in gh-aw's shape", async () => {
  const config = 'create-issue:\njobs: { notify-team: { inputs: { message: { required: true } } } }';
  const path = recording(
    ISSUE,
    { type: 'notify-team', message: 'Hi @all' },
    { type: 'notify-team', message: 'One too many' },
  );
  const { code, exported } = await runAction('', { path, config, types: 'notify-team' }, { env: runnerEnvironment() });
  expect([code, exported.GH_AW_SAFE_OUTPUTS_STAGED]).toEqual([0, undefined]);
  expect(JSON.parse(readFileSync(exported.GH_AW_AGENT_OUTPUT, 'utf8')).items).toEqual([
    { type: 'notify_team', message: 'Hi `@all`' },
  ]);
});

test('a wrong policy fails the step with its position and no stack trace', async () => {
  const { code, stdout, stderr } = await runAction(
    'actions/setup',
    { config: 'add-coment:' },
    { env: runnerEnvironment() },
  );
  expect([code, stdout, stderr]).toEqual([
    1,
    '::error::config:1:1: Unknown key "add-coment". Did you mean "add-comment"?\n',
    '',
  ]);
});
