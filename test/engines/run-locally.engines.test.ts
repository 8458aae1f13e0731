import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { scenario } from '../support/scenario.js';
import { scratch } from '../support/scratch.js';
import { scriptedModel } from '../support/scripted-model.js';
import { type Launch, runNode } from '../support/shipped.js';
import { claude, ENGINES, KEY } from './engines.js';
import { FORMS, sh, site } from './sandboxed.js';

const SECRET = 'made-up-secret-7c2e91';
const EVENT = {
  issue: { number: 1, title: 'Totals are wrong', body: 'They are rounded twice.' },
  repository: { full_name: 'acme/shop' },
  sender: { login: 'octocat' },
};

/** A user's home, with a checkout in it that has one edit, one new file and an ignored secret. */
function laptop(files: Record<string, string> = {}) {
  const home = scratch({
    '.ssh/id_ed25519': SECRET,
    'event.json': JSON.stringify(EVENT),
    'shop/.gitignore': '.env\n',
    'shop/.env': SECRET,
    'shop/src/total.js': 'committed\n',
    'shop/policy.yml': 'create-issue:\ncreate-pull-request:\n',
  });
  const [cwd, temp] = [join(home, 'shop'), scratch()];
  sh(cwd, 'git init -q -b main; git add -A; git commit -q -m First; git update-ref refs/remotes/origin/main HEAD');
  sh(cwd, 'echo edited > src/total.js; echo new > notes.txt; mkdir -p .github/workflows');
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  const run = async (args: string[], launch: Launch = {}, form: keyof typeof FORMS = 'bundle') =>
    runNode([join(await FORMS[form](), 'cli.js'), ...args], {
      cwd,
      ...launch,
      env: { HOME: home, TMPDIR: temp, ...launch.env },
    });
  return { home, cwd, temp, run };
}

const script = (text: string, ...flags: string[]) => [
  'run',
  '--config',
  'policy.yml',
  ...flags,
  '--',
  'bash',
  '-c',
  text,
];
const EMIT = "safe-outputs emit create-issue --title 'Round once' --body 'Each line is rounded.'";

describe('with a command', () => {
  test.each(['bundle', 'installed package'] as const)(
    'the %s previews what it recorded, and changes nothing',
    async (form) => {
      const { cwd, temp, run } = laptop();
      const state = () => sh(cwd, 'git status --porcelain; git for-each-ref; find . -type f | sort | xargs cksum');
      const before = state();
      const work = `cat src/total.js notes.txt; git log --format=%s; rm notes.txt; git commit -qam Mine; ${EMIT}; cat $GH_AW_MCP_CONFIG`;
      const { code, stdout, stderr } = await run(script(work, '--json'), {}, form);
      expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringContaining('edited\nnew\nFirst\n') });
      expect(stderr).toContain('"safe-outputs"');
      expect(JSON.parse(stdout).receipts).toMatchObject([{ type: 'create-issue', status: 'staged' }]);
      expect(state()).toBe(before);
      expect(readdirSync(temp)).toEqual([expect.stringMatching(/^safe-outputs-recording-/)]);
    },
  );

  test.each([
    ['main', '', ['Mine']],
    ['a branch', 'git switch -q -c topic; git commit -qam Earlier', ['Earlier', 'Mine']],
  ])('a commit on %s becomes a pull request, though the checkout has no remote', async (_name, setUp, commits) => {
    const { cwd, run } = laptop();
    sh(cwd, `git update-ref -d refs/remotes/origin/main; ${setUp}`);
    const work =
      "git add -A; git commit -qm Mine; safe-outputs emit create-pull-request --title Notes --body 'It adds notes.'";
    const { code, stdout, stderr } = await run(script(work));
    expect(code, stderr).toBe(0);
    expect(stdout.match(/\b(First|Earlier|Mine)\b/g)).toEqual(commits);
  });

  test('the home, the ignored files and the variables are hidden, but for those that are named', async () => {
    const { home, cwd, run } = laptop();
    const env = { DEPLOY_TOKEN: SECRET, COLOUR: 'named-value' };
    const { stderr } = await run(script(`cat ${home}/.ssh/* ${cwd}/.env .env; env`, '--env', 'COLOUR'), { env });
    expect(stderr).toContain('COLOUR=named-value');
    expect(stderr).not.toContain(SECRET);
  });

  test('it reaches the allowed host, and names the flag for another', async () => {
    const [allowed, local, other] = await Promise.all([site(), site('127.0.0.1'), site()]);
    const flags = ['--allow-host', allowed.address, '--allow-host', local.address];
    const { stderr } = await laptop().run(script(`curl -s ${allowed.url} ${local.url} ${other.url}`, ...flags));
    expect([allowed, local, other].map(({ requests }) => requests.length)).toEqual([1, 1, 0]);
    expect(stderr).toContain(`The sandbox refused ${other.address}. Add \`--allow-host ${other.address}\`.`);
  });

  test('it starts in the same folder of the copy, and finds the packages and programs of the checkout', async () => {
    const { cwd, home, run } = laptop({
      'src/agent.cjs': 'console.log(require("dep"), require("child_process").execSync("tool") + "")',
    });
    sh(
      cwd,
      `echo node_modules >> .gitignore; mkdir -p node_modules/dep; echo 'module.exports = "dep"' > node_modules/dep/index.js`,
    );
    sh(home, 'mkdir -p .local/bin; printf "#!/bin/sh\\necho tool in \\${PWD##*/}" > .local/bin/tool');
    chmodSync(join(home, '.local/bin/tool'), 0o755);
    const launch = { cwd: join(cwd, 'src'), env: { PATH: `${home}/.local/bin:${process.env.PATH}` } };
    const { stderr } = await run(
      ['run', '--config', '../policy.yml', '--', 'node', join(cwd, 'src/agent.cjs')],
      launch,
    );
    expect(stderr).toContain('dep tool in src\n');
  });

  test('a command that fails, or is interrupted, still gets its preview', async () => {
    const { run } = laptop();
    const failed = await run(script(`${EMIT}; exit 3`));
    expect(failed).toEqual({
      code: 1,
      stdout: expect.stringContaining('Round once'),
      stderr: expect.stringContaining('exit code 3'),
    });

    const server = await site();
    const stopped = await run(script(`${EMIT}; curl -s ${server.url}; sleep 100`, '--allow-host', server.address), {
      started(child) {
        const watch = setInterval(() => server.requests.length > 0 && !child.killed && child.kill('SIGINT'), 50);
        onTestFinished(() => clearInterval(watch));
      },
    });
    expect(stopped).toEqual({
      code: 1,
      stdout: expect.stringContaining('Round once'),
      stderr: expect.stringContaining('was stopped'),
    });
  });

  test('the command that it prints needs no variable, and works once "staged" is removed', async () => {
    const { fake, repo } = await scenario();
    const policy = 'staged: true\ncreate-issue: { title-prefix: "${SAFE_OUTPUTS_VAR_PREFIX}" }\n';
    const { cwd, run } = laptop({ 'policy.yml': policy });
    const flags = ['--dir', 'out', '--event', '../event.json'];
    const { stderr } = await run(script(EMIT, ...flags), { env: { SAFE_OUTPUTS_VAR_PREFIX: '[x] ' } });
    const [, file, command] = /remove "staged: true" from (\S+), and run:\n {2}safe-outputs (.*)/.exec(stderr);
    writeFileSync(join(cwd, file), readFileSync(join(cwd, file), 'utf8').replace(/^ *staged: true\n/m, ''));
    const env = { GITHUB_API_URL: fake.url, GITHUB_TOKEN: fake.token() };
    expect(await run(command.split(' '), { env })).toMatchObject({ code: 0 });
    expect(repo.issue(6).title).toBe('[x] Round once');
  });

  test('the command that it prints replays the same items, and a second run replaces the recording', async () => {
    const { run } = laptop();
    await run(script(EMIT.replace('Round once', 'Earlier'), '--dir', 'out'));
    const change =
      "echo more > more.txt; safe-outputs emit create-pull-request --title 'Add more' --body 'It adds a file.'";
    const { stdout, stderr } = await run(script(change, '--dir', 'out', '--event', '../event.json'));
    const printed = 'replay out --config policy.yml --repo acme/shop --event ../event.json';
    expect(stderr).toContain(`\n  safe-outputs ${printed} --live\n`);
    expect(stderr).toContain('will include your edits to 2 files: src/total.js, notes.txt.');
    expect(stdout).toContain('more.txt');
    expect(stdout).not.toMatch(/Earlier|outputs\.jsonl/);
    expect((await run(printed.split(' '))).stdout).toBe(stdout);
  });
});

test('it writes nothing though it has a token, the printed command does, and the next run has the memory', async () => {
  const { fake, repo } = await scenario();
  const [home, id] = [scratch(), `notes-${process.pid}`];
  const memory = `/tmp/gh-aw/repo-memory/${id}`;
  onTestFinished(() => rmSync(memory, { recursive: true, force: true }));
  sh(home, `git clone -q ${repo.gitDir} shop`);
  const work = `cat ${memory}/*; echo remembered > ${memory}/seen.md; echo "token: [$GH_TOKEN]"; echo more > more.txt
    safe-outputs emit create-pull-request --title 'Add more' --body 'It adds a file.'`;
  const frontmatter = {
    on: 'workflow_dispatch',
    engine: { id: 'custom', command: `set +e; ${work}` },
    env: { GH_TOKEN: '${{ github.token }}' },
    tools: { 'repo-memory': { id } },
    'safe-outputs': { 'write-interval-ms': 0, 'create-pull-request': null, 'threat-detection': { engine: 'claude' } },
  };
  writeFileSync(join(home, 'shop/fix.md'), `---\n${JSON.stringify(frontmatter)}\n---\nFix it.\n`);
  const env = { HOME: home, GITHUB_TOKEN: fake.token(), GITHUB_API_URL: fake.url, GITHUB_GRAPHQL_URL: fake.graphqlUrl };
  const cli = async (args: string, more = {}) =>
    runNode([join(await FORMS.bundle(), 'cli.js'), ...args.split(' ')], {
      cwd: join(home, 'shop'),
      env: { ...env, ...more },
    });
  const run = () => cli('run fix.md --dir ../out', { GITHUB_REPOSITORY: 'acme/shop' });

  const first = await run();
  expect({ ...first, writes: fake.writes }).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('token: []'),
    writes: [],
  });
  expect(first.stderr).toContain('Skipped "threat-detection"');
  const live = await cli(/safe-outputs (replay .*)/.exec(first.stderr)?.[1] ?? '');
  expect(live.code, live.stdout + live.stderr).toBe(0);
  expect(repo.pulls.at(-1)?.title).toBe('Add more');
  expect(repo.readFile(`memory/${id}`, 'seen.md')).toBe('remembered\n');
  expect((await run()).stderr).toContain('\nremembered\n');
});

test('the folder of cache-memory is there, and keeps what the last run left', async () => {
  const id = `notes-${process.pid}`;
  const folder = `/tmp/gh-aw/cache-memory-${id}`;
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const frontmatter = {
    on: 'workflow_dispatch',
    engine: { id: 'custom', command: `echo again >> ${folder}/runs; cat ${folder}/runs` },
    tools: { 'cache-memory': [{ id }] },
    'safe-outputs': { 'create-issue': null },
  };
  const { run } = laptop({ 'count.md': `---\n${JSON.stringify(frontmatter)}\n---\nCount.\n` });
  expect((await run(['run', 'count.md'])).stderr).toContain(`left in ${folder}.\nagain\n`);
  expect((await run(['run', 'count.md'])).stderr).toContain('again\nagain\n');
});

describe('with a workflow', () => {
  const workflow = (engine: string) => ({
    '.github/workflows/triage.md': `---
on: issues
engine: ${engine}
tools: { bash: true, edit: true }
steps:
  - name: Install the packages
    run: touch ran
safe-outputs:
  add-comment:
  create-pull-request:
---
Triage #\${{ github.event.issue.number }} for \${{ github.actor }}: \${{ needs.activation.outputs.text }}
`,
  });
  const ARGS = ['run', 'triage', '--event', '../event.json', '--dir', '../out'];

  test.each(ENGINES)('$id shows its calls, the preview, the cost and what was skipped', async (engine) => {
    const model = await scriptedModel(
      [
        engine.shell('cat src/total.js; env; echo fixed > src/total.js'),
        engine.output('add_comment', { body: 'It rounds twice.' }),
        engine.output('create_pull_request', { title: 'Round once', body: 'It rounds only the sum.' }),
      ],
      { key: KEY },
    );
    const { cwd, home, run } = laptop(workflow(engine.id));
    const { code, stdout, stderr } = await run(ARGS, { env: { ...engine.env(model.url), DEPLOY_TOKEN: SECRET } });

    expect(stderr).toContain('Skipped "steps", which only a runner can do: "Install the packages".');
    expect(stderr).toContain('The agent has no tools to read GitHub, because they need');
    expect(stderr).toMatch(/^> .*add_comment.*It rounds twice/m);
    expect(stderr).toMatch(engine === claude ? /Tokens: \d+\. Cost: \$\d/ : /Turns: .* Cost: not reported/);
    expect(stderr).toContain('safe-outputs replay ../out --config .github/workflows/triage.md --repo acme/shop');
    expect(code, stdout + stderr).toBe(0);
    expect(stdout).toMatch(/It rounds twice[\s\S]*src\/total\.js/);
    expect(stdout).not.toContain('triage.md');
    expect(JSON.stringify(model.requests[0].body) + JSON.stringify(model.requests.at(-1)?.body)).toContain(
      'Triage #1 for octocat: Totals are wrong',
    );
    expect(model.results()[0]).toContain('edited');
    expect(model.results()[0]).not.toMatch(new RegExp(`${KEY}|${SECRET}`));
    expect(readFileSync(join(cwd, 'src/total.js'), 'utf8')).toBe('edited\n');
    expect(existsSync(join(home, 'out/agent.log'))).toBe(true);
  });

  test('a missing key or program is named before anything starts', async () => {
    const model = await scriptedModel([]);
    const { run, temp } = laptop(workflow('claude'));
    const keyless = await run(ARGS.slice(0, 4), { env: { ...claude.env(model.url), ANTHROPIC_API_KEY: '' } });
    expect(keyless).toMatchObject({ code: 2, stderr: expect.stringContaining('Set ANTHROPIC_API_KEY') });
    const onlyGit = scratch();
    sh(onlyGit, 'ln -s "$(command -v git)" .');
    const missing = await run(ARGS.slice(0, 4), { env: { ...claude.env(model.url), PATH: onlyGit } });
    expect(missing).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('npm install --global @anthropic-ai/claude-code'),
    });
    expect([model.requests, readdirSync(temp)]).toEqual([[], []]);
  });
});
