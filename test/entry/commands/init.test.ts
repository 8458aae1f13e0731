import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { ROOT } from '../../../scripts/build.js';
import { loadPolicy } from '../../../src/policy/load.js';
import { readDocument } from '../../../src/policy/markdown/document.js';
import { compileWorkflow } from '../../../src/workflows/compile/compile.js';
import { ENGINES } from '../../../src/workflows/engines/index.js';
import { VERSIONS } from '../../../src/workflows/engines/versions.js';
import { fillTemplate, TEMPLATES } from '../../../src/workflows/init/templates.js';
import { FRONTMATTER_SCHEMA } from '../../../src/workflows/parse/frontmatter.js';
import { actionlint } from '../../support/actionlint.cjs';
import { scratch } from '../../support/scratch.js';
import { cliPath, runCli } from '../../support/shipped.js';
import { DIR, ISSUE, world } from '../../workflows/project.js';

const RUNTIME = ['--runtime', 'acme/tools@v2'];
const FOLDER = join(ROOT, 'templates');
const isValid = new Ajv({ allowUnionTypes: true }).compile(FRONTMATTER_SCHEMA);
const CASES = TEMPLATES.flatMap((template) =>
  ENGINES.filter((engine) => engine.package).map((engine) => ({ template, engine })),
);

/** Makes the command believe that its pipes are a terminal. */
const ON_TERMINAL = ['--import', 'data:text/javascript,process.stdin.isTTY=process.stderr.isTTY=true'];

test.each(CASES)('$template.name with $engine.id is valid, staged and can be started by hand', async (one) => {
  const { template, engine } = one;
  const text = fillTemplate(FOLDER, template, engine, 'acme/tools@v2');
  const file = join(scratch({ [join(DIR, template.file)]: text }), DIR, template.file);
  const compiled = file.endsWith('.md') ? compileWorkflow(file, { runtime: 'acme/tools@v2' }) : undefined;
  const workflow = compiled?.lock ?? text;
  const policy = compiled?.workflow.policy ?? loadPolicy(text);
  expect([compiled?.warnings ?? policy.warnings, await actionlint(workflow)]).toEqual([[], []]);
  expect(policy.settings).toMatchObject({ staged: true, 'blocked-links': 'inert' });
  if (compiled) expect(isValid(readDocument(file).source.value), JSON.stringify(isValid.errors)).toBe(true);
  for (const part of [
    'workflow_dispatch',
    'acme/tools/actions/run@v2',
    `${engine.package}@${VERSIONS[engine.package]}`,
  ])
    expect(workflow).toContain(part);
  expect(workflow).not.toMatch(engine.id === 'claude' ? /OWNER|sandbox: / : /OWNER\/|sandbox: |claude|anthropic/i);
});

test('the package ships every template, each of which init leaves as it is for Claude', () => {
  expect(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).files).toContain('templates');
  expect(readdirSync(FOLDER).sort()).toEqual(['events', ...TEMPLATES.map(({ file }) => file)].sort());
  for (const template of TEMPLATES) {
    const text = readFileSync(join(FOLDER, template.file), 'utf8');
    expect(fillTemplate(FOLDER, template, ENGINES[0], 'OWNER/safe-outputs@v1')).toBe(text);
  }
});

test.each(['NONE', 'CONTRIBUTOR'])('in the hand-written workflow, an issue by a %s starts no agent', async (who) => {
  const { run } = await world();
  const event = { name: 'issues', payload: { action: 'opened', issue: { ...ISSUE, author_association: who } } };
  const { results } = await run(readFileSync(join(FOLDER, 'hand-written.yml'), 'utf8'), {}, { event });
  expect(results).toEqual({ agent: 'skipped', write: 'skipped' });
});

test('a new workflow takes the runtime of the other locks, unless they differ', async () => {
  const cwd = scratch({ [join(DIR, 'mine.md')]: '---\non: issues\nsafe-outputs: { add-comment: }\n---\nAnswer.\n' });
  await runCli(['init', 'triage', ...RUNTIME], { cwd });
  expect(await runCli(['init', 'review'], { cwd })).toMatchObject({ code: 0 });
  expect(await runCli(['compile', 'mine'], { cwd })).toMatchObject({ code: 0 });
  for (const name of ['review', 'mine'])
    expect(readFileSync(join(cwd, DIR, `${name}.lock.yml`), 'utf8')).toContain('acme/tools/actions/run@v2');

  await runCli(['compile', 'mine', '--runtime', 'acme/tools@v3'], { cwd });
  expect(await runCli(['init', 'fix'], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--runtime'),
  });
});

test('init writes a workflow and its lock, and says what is left to do', async () => {
  const cwd = scratch();
  const { code, stdout, stderr } = await runCli(['init', 'fix', '--engine', 'copilot', ...RUNTIME], { cwd });
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(readdirSync(join(cwd, DIR))).toEqual(['fix.lock.yml', 'fix.md']);
  expect(stdout).toContain('gh secret set COPILOT_GITHUB_TOKEN\n');
  expect(stdout).toContain('"Allow GitHub Actions to create and approve pull requests"');
  expect(stdout).toContain(`node ${await cliPath()} run fix --event `);
  const line = Number(/remove line (\d+) of \.github\/workflows\/fix\.md/.exec(stdout)?.[1]);
  expect(readFileSync(join(cwd, DIR, 'fix.md'), 'utf8').split('\n')[line - 1]).toMatch(/^ {2}staged: true/);
  expect(await runCli(['compile', '--check'], { cwd })).toMatchObject({ code: 0, stderr: '' });
});

test("in a folder of a repository, it writes at the root, and its commands name the file's path", async () => {
  const root = scratch({ 'src/a.js': '' });
  execFileSync('git', ['init', '-q'], { cwd: root });
  const { stdout } = await runCli(['init', ...RUNTIME], { cwd: join(root, 'src') });
  expect(readdirSync(join(root, DIR))).toEqual(['triage.lock.yml', 'triage.md']);
  expect(stdout).toContain(' compile ../.github/workflows/triage.md\n');
});

test.each([
  ['bin', '     safe-outputs run report\n'],
  ['.bin', 'cli.js run report\n'],
])('where the command is in a folder %s on the path, it prints %j', async (name, printed) => {
  const bin = join(scratch(), name);
  mkdirSync(bin);
  symlinkSync(await cliPath(), join(bin, 'safe-outputs'));
  const { stdout } = await runCli(['init', 'report', ...RUNTIME], { cwd: scratch(), env: { PATH: bin } });
  expect(stdout).toContain(printed);
  expect(stdout).toContain('npm install --global @anthropic-ai/claude-code@');
});

test.each([
  [[], 'Give --runtime OWNER/REPO@REF'],
  [['--runtime', 'OWNER/safe-outputs@v1'], 'OWNER is a placeholder'],
  [['--runtime', 'acme/tools'], '--runtime takes OWNER/REPO@REF'],
  [['triag', ...RUNTIME], 'Choose triage, review, fix, report or hand-written.'],
  [['--engine', 'custom', ...RUNTIME], 'no engine "custom" for a template. Choose claude, codex or copilot.'],
])('init %j writes nothing, and says %j', async (args, message) => {
  const cwd = scratch();
  expect(await runCli(['init', ...args], { cwd })).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(cwd)).toEqual([]);
});

test.each([
  ['triage', 'triage.md'],
  ['triage', 'triage.lock.yml'],
  ['hand-written', 'hand-written.yml'],
])('init %s does not overwrite %s', async (template, name) => {
  const cwd = scratch({ [join(DIR, name)]: 'mine' });
  const { code, stderr } = await runCli(['init', template, ...RUNTIME], { cwd });
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining(`${name} exists`) });
  expect(readdirSync(join(cwd, DIR))).toEqual([name]);
  expect(readFileSync(join(cwd, DIR, name), 'utf8')).toBe('mine');
});

test('where the lock cannot be written, the workflow is not left behind', async () => {
  const cwd = scratch({ [join(DIR, 'ci.yml')]: '' });
  symlinkSync(join(cwd, 'elsewhere'), join(cwd, DIR, 'triage.lock.yml'));
  expect(await runCli(['init', ...RUNTIME], { cwd })).toMatchObject({ code: 2 });
  expect([existsSync(join(cwd, DIR, 'triage.md')), existsSync(join(cwd, 'elsewhere'))]).toEqual([false, false]);
});

test('on a terminal it asks for what is missing, again after a wrong answer', async () => {
  const cwd = scratch();
  const input = 'reveiw\nreview\n\nOWNER/safe-outputs@v1\nacme/tools@v2\n';
  const { code, stderr } = await runCli(['init'], { cwd, input, nodeFlags: ON_TERMINAL });
  expect(code, stderr).toBe(0);
  expect(stderr).toMatch(/Template \[triage\].*no template "reveiw".*Engine \[claude\].*placeholder.*Runtime/s);
  expect(readFileSync(join(cwd, DIR, 'review.lock.yml'), 'utf8')).toMatch(/acme\/tools@v2.*engine: claude/s);
});

test('it asks for nothing that was given, and writes nothing without an answer', async () => {
  const cwd = scratch();
  const { code, stderr } = await runCli(['init', 'fix', '--engine', 'codex'], { cwd, nodeFlags: ON_TERMINAL });
  expect(stderr).not.toMatch(/Template|Engine/);
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining('nothing was written') });
  expect(readdirSync(cwd)).toEqual([]);
});
