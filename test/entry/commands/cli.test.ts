import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seedWorld, startFakeGitHub } from '../../support/fake-github/index.js';
import { scenario } from '../../support/scenario.js';
import { jsonl, scratch } from '../../support/scratch.js';
import { runCli } from '../../support/shipped.js';

const POLICY = 'create-issue:\nadd-comment:\n';
const ISSUE = { type: 'create-issue', title: 'Round once', body: 'Each line is rounded.' };
const project = (files = {}) => scratch({ 'policy.yml': POLICY, 'items.jsonl': jsonl(ISSUE), ...files });
const CONFIG = ['--config', 'policy.yml'];

test('every command has help with an example, and the version is that of the package', async () => {
  const { stdout } = await runCli(['--help']);
  const commands = [
    ...stdout
      .split('Commands:')[1]
      .split('Example')[0]
      .matchAll(/^ {2}(?!help)(\w+)/gm),
  ].map(([, name]) => name);
  expect(commands).toEqual(expect.arrayContaining(['serve', 'emit', 'ingest', 'apply', 'replay', 'sanitize', 'check']));
  for (const name of [...commands, 'mcp inspect'])
    expect(await runCli([...name.split(' '), '--help'])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(new RegExp(`Examples?:\n(.*safe-outputs ${name}.*\n)+$`)),
    });
  expect((await runCli(['--version'])).stdout.trim()).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
});

test('the examples of the commands that need no network work as they are printed', async () => {
  const cwd = project({
    'policy.yml': 'create-issue: { max: 2, samples: [{ title: Round once, body: It is off by a cent. }] }',
    'report.md': 'Two fixes were merged.',
  });
  expect((await runCli(['init', 'triage', '--runtime', 'acme/safe-outputs@v1'], { cwd })).code).toBe(0);
  for (const name of ['compile', 'check', 'emit', 'ingest', 'replay']) {
    const { stdout } = await runCli([name, '--help']);
    const examples = [...stdout.matchAll(/^ {2}safe-outputs (?!.*--live)(.+)/gm)].map(([, line]) => line);
    expect(examples).not.toEqual([]);
    for (const example of examples) {
      const args = [...example.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
      expect(await runCli(args, { cwd }), example).toMatchObject({ code: 0 });
    }
  }
});

test.each([
  [['aply'], 'Did you mean apply?'],
  [['ingest', 'items.jsonl'], 'Pass --config FILE'],
  [['ingest', 'items.jsonl', '--config', 'absent.yml'], 'absent.yml: there is no such file'],
  [['apply', 'items.jsonl', ...CONFIG, '--repo', 'acme/shop'], 'Set GITHUB_TOKEN'],
  [['apply', 'items.jsonl', ...CONFIG, '--staged', '--repo', 'shop'], 'OWNER/NAME'],
  [['apply', 'items.jsonl', ...CONFIG, '--staged', '--types', 'create-isue'], 'Did you mean "create-issue"?'],
  [['replay', 'items.jsonl', '--live'], 'Pass --config FILE'],
  [['serve', ...CONFIG], 'Pass --dir'],
  [['serve', ...CONFIG, '--dir', 'r', '--http', 'web'], 'takes a port'],
  [['emit', 'noop', ...CONFIG, '--dir', 'r', '--message'], 'needs a value'],
  [['emit', 'noop', ...CONFIG, '--dir', 'r', '--message-file', 'absent.md'], 'absent.md: there is no such file'],
  [['emit', 'noop', ...CONFIG, '--dir', 'r', '--message', 'a', '--message-file', '-'], 'Give only one --message or'],
])('%j exits 2 and says what to do', async (args, words) => {
  const { code, stdout, stderr } = await runCli(args, { cwd: project() });
  expect({ code, stdout, stderr }).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(words) });
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('emit reads a field from a file or from its input, and a dash alone stays text', async () => {
  const cwd = project({
    'policy.yml':
      'create-issue: { max: 3 }\njobs: { notify: { inputs: { log: {}, log_file: {} }, steps: [run: "true"] } }',
    'report.md': '\uFEFFFrom a\r\nfile.',
  });
  const emit = (...args) => runCli(['emit', ...args, ...CONFIG, '--dir', 'r'], { cwd, input: 'From a pipe.' });
  await emit('create-issue', '--title', 'One', '--body-file', 'report.md');
  await emit('create-issue', '--title', 'Two', '--body-file', '-');
  expect((await emit('create-issue', '--title', 'Three', '--body', '-')).stderr).toContain('use --body-file -');
  await emit('notify', '--log-file', 'report.md');
  const { items } = JSON.parse((await runCli(['ingest', 'r', ...CONFIG], { cwd })).stdout);
  expect(items.map(({ body, log_file }) => body ?? log_file)).toEqual([
    'From a\nfile.',
    'From a pipe.',
    '-',
    'report.md',
  ]);
});

test('an applied item with no address says what it changed, and where', async () => {
  const { fake } = await scenario();
  const cwd = project({
    'policy.yml': 'add-labels: { target: "*" }',
    'items.jsonl': jsonl({ type: 'add-labels', item_number: 4, labels: ['bug', 'documentation'] }),
  });
  const args = ['apply', 'items.jsonl', ...CONFIG, '--repo', 'acme/shop', '--api-url', fake.url];
  const { stdout } = await runCli(args, { cwd, env: { GH_TOKEN: fake.token() } });
  expect(stdout).toContain('  acme/shop#4\n  labels: bug, documentation\n');
});

test('the error for a key that also takes a map names its keys', async () => {
  const { stderr } = await runCli(['check', 'policy.yml'], { cwd: project({ 'policy.yml': 'mentions: [octocat]' }) });
  expect(stderr).toMatch(/must be true or false, not \["octocat"\]\. It can also be a map with the keys .*allowed/);
});

test('check says what a staged policy will need to go live', async () => {
  const cwd = project({ 'staged.yml': 'staged: true\ncreate-issue:', 'live.yml': 'create-issue:' });
  expect((await runCli(['check', 'staged.yml'], { cwd })).stdout).toContain(
    '  permissions: {}\n  without "staged", it will need permissions: { issues: write }\n',
  );
  expect((await runCli(['check', 'live.yml'], { cwd })).stdout).toMatch(/\n {2}permissions: \{ issues: write \}\n$/);
});

test('replay --live of a folder says why a staged policy wrote nothing', async () => {
  const { fake } = await scenario();
  const item = JSON.stringify({ type: 'create-issue', title: 'Round once', body: 'It is off by a cent.' });
  const cwd = project({ 'staged.yml': 'staged: true\ncreate-issue:', 'items.jsonl': item });
  const env = { GITHUB_API_URL: fake.url, GITHUB_TOKEN: fake.token(), GITHUB_REPOSITORY: 'acme/shop' };
  const { stdout } = await runCli(['replay', 'items.jsonl', '--config', 'staged.yml', '--live'], { cwd, env });
  expect(stdout).toContain('The policy has "staged: true", which --live does not override.');
});

test('emit, ingest and apply make a pipeline, which is harmless to run twice', async () => {
  const { fake, repo } = await scenario();
  const cwd = project({ 'event.json': '{"issue":{"number":4}}' });
  const emit = (...args) => runCli(['emit', ...args, ...CONFIG, '--dir', 'recording'], { cwd });
  expect(
    (await emit('create-issue', '--title', '--help', '--body=a=b', '--labels', 'bug', '--labels', 'ci')).code,
  ).toBe(0);
  expect(await emit('create_issue', '--title', 'Second', '--body', 'x')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('limit of 1'),
  });
  await emit('add-comment', '--body', 'Hello');

  const { stdout: input } = await runCli(['ingest', 'recording', ...CONFIG], { cwd });
  const args = [
    'apply',
    '-',
    ...CONFIG,
    '--json',
    '--repo',
    'acme/shop',
    '--event',
    'event.json',
    '--api-url',
    fake.url,
  ];
  const env = { GH_TOKEN: fake.token() };
  for (const status of ['applied', 'already-applied']) {
    const { stdout, code } = await runCli(args, { cwd, env, input });
    expect([code, JSON.parse(stdout)]).toMatchObject([
      0,
      {
        receipts: [
          { line: 1, status, number: 6 },
          { line: 2, status, number: 4 },
        ],
      },
    ]);
  }
  expect(repo.issue(6)).toMatchObject({
    title: '--help',
    body: expect.stringMatching(/^a=b\n/),
    labels: ['bug', 'ci'],
  });
});

test('apply works against an Enterprise address', async () => {
  const fake = await startFakeGitHub({ enterprise: true });
  const repo = seedWorld(fake);
  const env = {
    GITHUB_TOKEN: fake.token(),
    GITHUB_API_URL: fake.url,
    GITHUB_REPOSITORY: 'acme/shop',
    GITHUB_RUN_ID: '9',
  };
  for (const _twice of [1, 2])
    expect((await runCli(['apply', 'items.jsonl', ...CONFIG], { cwd: project(), env })).code).toBe(0);
  await fake.close();
  expect([fake.writes.length, repo.issue(6).body]).toEqual([
    1,
    expect.stringContaining(`${fake.serverUrl}/acme/shop/actions/runs/9`),
  ]);
});

test("an ingest result's errors become receipts on their own lines", async () => {
  const input = JSON.stringify({ items: [ISSUE, { type: 'noop', message: 'x' }], errors: ['Line 2: Broken.'] });
  const { stdout, code } = await runCli(['apply', '-', ...CONFIG, '--staged', '--json', '--strict'], {
    cwd: project(),
    input,
  });
  expect([code, JSON.parse(stdout).receipts.map(({ line, status }) => `${line} ${status}`)]).toEqual([
    1,
    ['1 staged', '2 rejected', '3 skipped'],
  ]);
});

test('replay previews with no policy, token or colour, and says so', async () => {
  const cwd = project({
    'items.jsonl': jsonl(
      ISSUE,
      { type: 'add-comment', body: 'Hello' },
      { type: 'close-issue', issue_number: 9, body: 'Done' },
    ),
  });
  const { code, stdout, stderr } = await runCli(['replay', 'items.jsonl'], { cwd });
  expect([code, stderr]).toEqual([0, expect.stringContaining('default limits')]);
  expect(stdout).toMatch(/│ Round once.*Comment on whatever triggered the run.*3 staged\. Nothing was written\./s);
  expect(stdout).not.toContain('\u001b');
});

test('a line of 200 MB, or a million brackets, is refused under a small heap, and other lines are kept', async () => {
  const good = jsonl(ISSUE);
  const input = Buffer.concat([
    Buffer.from(`${'['.repeat(1_000_000)}\n{"body":"`),
    Buffer.alloc(200_000_000, 'x'),
    Buffer.from(`"}\n${good}`),
  ]);
  const { stdout } = await runCli(['ingest', '-', ...CONFIG], {
    cwd: project(),
    input,
    nodeFlags: ['--max-old-space-size=128'],
  });
  expect(JSON.parse(stdout)).toMatchObject({
    items: [ISSUE],
    errors: [expect.stringMatching(/^Line 1: .*64/), expect.stringMatching(/^Line 2: .*32 MiB/)],
  });
});

test('sanitize cleans a text, or rows', async () => {
  expect(await runCli(['sanitize'], { input: 'Hi @you\r\n' })).toMatchObject({
    code: 0,
    stdout: 'Hi `@you`\r\n',
    stderr: expect.stringContaining('mention'),
  });
  const cwd = project({ 'policy.yml': 'mentions: { allowed: [me] }' });
  const { stdout, code } = await runCli(['sanitize', '--jsonl', ...CONFIG], {
    cwd,
    input: `${jsonl({ text: '@me @you' })}oops\n`,
  });
  expect([code, ...stdout.trim().split('\n').map(JSON.parse)]).toMatchObject([
    1,
    { text: '@me `@you`', edits: [{ reason: 'mention' }] },
    { error: expect.any(String) },
  ]);
});

test('check goes on after a bad file, prints permissions, and runs samples through the gate', async () => {
  const good = `add-comment:
  target: "*"
  samples:
    - { item_number: "\${{ inputs.number }}", body: "Hello \${{ github.actor }}" }
create-pull-request:
  fallback-as-issue: false
  samples:
    - { title: Add a page, body: It is short., patch: "--- /dev/null\\n+++ b/page.md\\n@@ -0,0 +1 @@\\n+A page.\\n" }
`;
  const cwd = project({ 'good.yml': good, 'bad.yml': 'create-issue:\n  samples:\n    - { title: Only }\n' });
  const { code, stdout, stderr } = await runCli(['check', 'bad.yml', 'good.yml'], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^bad\.yml:3:7: .*"body" is required/)]);
  expect(stdout).toMatch(
    /good\.yml: valid, with 2 samples.*permissions: \{ contents: write, issues: write, pull-requests: write \}/s,
  );
  expect((await runCli(['replay', '--samples', '--config', join(cwd, 'good.yml')], { cwd })).stdout).toMatch(
    /Hello.*\+A page\..*2 staged/s,
  );
});
