import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { runCli } from '../support/shipped.js';
import { DIR, markdown } from './project.js';

const RUNTIME = ['--runtime', 'acme/safe-outputs@v1'];

function repository(files: Record<string, string>) {
  const cwd = scratch(Object.fromEntries(Object.entries(files).map(([name, text]) => [join(DIR, name), text])));
  const path = (name: string) => join(cwd, DIR, name);
  return {
    path,
    compile: (...args: string[]) => runCli(['compile', ...args], { cwd }),
    read: (name: string) => readFileSync(path(name), 'utf8'),
    locks: () => readdirSync(path('')).filter((name) => name.endsWith('.lock.yml')),
  };
}

test('with no file, every workflow is compiled, and one bad file does not stop the others', async () => {
  const { compile, locks, read } = repository({
    'a.md': markdown(),
    'b.md': markdown('engin: codex'),
    'c.md': markdown('engine: codex\nnetwork: {}'),
    'README.md': '# Our workflows\n',
    'part.md': '---\ntools: { edit: }\n---\nShared.\n',
  });
  expect(await compile(...RUNTIME)).toEqual({
    code: 2,
    stdout: `${DIR}/a.lock.yml: written\n${DIR}/c.lock.yml: written\n`,
    stderr: expect.stringMatching(
      /^\S+a.md: People with the role admin or maintainer may start it.*\n.*secrets.*\n\S+c.md: People .*\n.*secrets.*\n.*b.md:2:1: Unknown key "engin". Did you mean "engine"\?\n$/,
    ),
  });
  expect(locks()).toEqual(['a.lock.yml', 'c.lock.yml']);
  expect(read('a.lock.yml')).toContain('uses: acme/safe-outputs/actions/setup@v1');
});

test('compile names the secrets to add, says how to start a schedule by hand, and warns of the placeholder', async () => {
  const { compile } = repository({ 'a.md': markdown('on: daily\nengine: claude') });
  const { code, stderr } = await compile('--runtime', 'OWNER/safe-outputs@v1');
  expect(code).toBe(0);
  expect(stderr).toMatch(
    /OWNER is a placeholder.*add "workflow_dispatch:".*ANTHROPIC_API_KEY or CLAUDE_CODE_OAUTH_TOKEN/s,
  );
  expect((await compile('--check')).stderr).toContain('OWNER is a placeholder');
  expect((await compile(...RUNTIME)).stderr).not.toContain('placeholder');
});

test('a lock is the same in any folder, by path or by name', async () => {
  const [one, other] = [1, 2].map(() => repository({ 'a.md': markdown('on: daily'), 'b.md': markdown() }));
  await Promise.all([one.compile('a', ...RUNTIME), other.compile(other.path('a.md'), ...RUNTIME)]);
  expect([one.locks(), one.read('a.lock.yml')]).toEqual([['a.lock.yml'], other.read('a.lock.yml')]);
});

test('--check fails on a lock that is missing or stale, also through an include, and writes nothing', async () => {
  const { compile, path, read, locks } = repository({
    'a.md': markdown('', '@include x/part.md'),
    'x/part.md': 'One.',
  });
  expect(await compile('--check')).toMatchObject({ code: 1, stderr: expect.stringContaining('is not compiled') });
  expect(locks()).toEqual([]);
  await compile(...RUNTIME);
  writeFileSync(path('a.lock.yml'), read('a.lock.yml').replaceAll('\n', '\r\n'));
  expect(await compile('--check')).toEqual({ code: 0, stdout: `${DIR}/a.lock.yml: up to date\n`, stderr: '' });
  writeFileSync(path('x/part.md'), 'Two.');
  expect(await compile('--check')).toMatchObject({ code: 1, stderr: expect.stringContaining('a.lock.yml is stale') });
  expect(read('a.lock.yml')).toContain('One.');
});

test('--no-emit validates, with no runtime', async () => {
  const { compile, locks } = repository({ 'a.md': markdown() });
  expect([await compile('--no-emit'), locks()]).toEqual([{ code: 0, stdout: `${DIR}/a.md: valid\n`, stderr: '' }, []]);
});

test('a recompile keeps the runtime and the deadline', async () => {
  const on = 'on: { issues:, stop-after: +3d }';
  const { compile, path, read } = repository({ 'a.md': markdown(on) });
  await compile(...RUNTIME);
  writeFileSync(path('a.lock.yml'), read('a.lock.yml').replace(/\d{4}-\S+Z/g, '2099-01-01T00:00:00Z'));
  writeFileSync(path('a.md'), markdown(on, 'Other work.'));
  expect((await compile()).code).toBe(0);
  expect(read('a.lock.yml')).toMatch(/acme\/safe-outputs\/actions\/activate@v1.*stop-after: 2099-01-01T.*Other work/s);
});

test('--purge removes only the orphans that we generated', async () => {
  const { compile, path, locks } = repository({
    'a.md': markdown(),
    'b.md': markdown(),
    'theirs.lock.yml': 'on: push\n',
  });
  await compile(...RUNTIME);
  rmSync(path('b.md'));
  expect(await compile('--purge', '--check')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has no workflow'),
  });
  expect((await compile('--purge', '--no-emit')).stdout).toContain('b.lock.yml: would be removed');
  expect(existsSync(path('b.lock.yml'))).toBe(true);
  expect((await compile('--purge')).stdout).toContain('b.lock.yml: removed');
  expect(locks()).toEqual(['a.lock.yml', 'theirs.lock.yml']);
});

test('a lock made with --use-samples says so, and does not pass for the real one', async () => {
  const { compile, read } = repository({
    'a.md': markdown('safe-outputs: { add-comment: { samples: [{ body: Hello. }] } }'),
  });
  expect((await compile('--use-samples', ...RUNTIME)).code).toBe(0);
  expect(read('a.lock.yml')).toMatch(/--use-samples\n.*Hello\..*samples: true/s);
  expect((await compile('--check')).code).toBe(1);
});

test.each([
  [[], 'Pass --runtime OWNER/REPO@REF'],
  [['--runtime', 'acme/safe-outputs'], '--runtime takes OWNER/REPO@REF'],
  [['absent.md', ...RUNTIME], 'There is no Markdown workflow absent.md.'],
  [['--use-samples', ...RUNTIME], '--use-samples found none.'],
  [['--check', '--no-emit'], 'cannot be used with'],
])('compile %j is a usage error', async (args, message) => {
  const { compile, locks } = repository({ 'a.md': markdown() });
  expect([await compile(...args), locks()]).toEqual([
    { code: 2, stdout: '', stderr: expect.stringContaining(message) },
    [],
  ]);
});

test('outside a repository, it says where to run it', async () => {
  const { code, stderr } = await runCli(['compile', ...RUNTIME], { cwd: scratch() });
  expect([code, stderr]).toEqual([2, expect.stringContaining(`There is no folder ${DIR}.`)]);
});
