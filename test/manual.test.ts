/** The manual's examples work, and its links lead somewhere. */
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import MarkdownIt from 'markdown-it';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { ROOT } from '../scripts/build.js';
import { REGISTRY } from '../src/outputs/registry.js';
import { readFields } from '../src/pipeline/gate/validate.js';
import { loadPolicy } from '../src/policy/load.js';
import { compileWorkflow } from '../src/workflows/compile/compile.js';
import { VERSIONS } from '../src/workflows/engines/versions.js';
import { actionlint } from './support/actionlint.cjs';
import { scratch } from './support/scratch.js';
import { NODE, runNode, shipped } from './support/shipped.js';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const DOCS = readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));
const PAGES = ['README.md', 'CONTRIBUTING.md', 'SECURITY.md', ...DOCS];
const tokens = (page: string) => new MarkdownIt({ html: true }).parse(read(page), {});
const FENCES = PAGES.flatMap((page) =>
  tokens(page)
    .filter(({ type }) => type === 'fence')
    .map(({ info, content, map }) => ({ info, content, page, where: `${page}:${(map?.[0] ?? 0) + 1}` })),
);
const fences = (info: string) => FENCES.filter((fence) => fence.info === info);

async function expectSoundWorkflow(text: string) {
  expect(await actionlint(text)).toEqual([]);
  for (const { uses, with: inputs = {} } of Object.values(parse(text).jobs).flatMap((job) => job.steps)) {
    const folder = /^OWNER\/safe-outputs(.*)@/.exec(uses)?.[1];
    if (folder === undefined) continue;
    expect(Object.keys(parse(read(`${folder}/action.yml`)).inputs)).toEqual(
      expect.arrayContaining(Object.keys(inputs)),
    );
  }
}

/** A project that has the package installed, and a copy of the examples. */
async function project() {
  const dir = scratch();
  const installed = join(dir, 'node_modules/safe-outputs');
  cpSync(await shipped(), installed, { recursive: true });
  cpSync(join(ROOT, 'package.json'), join(installed, 'package.json'));
  cpSync(join(ROOT, 'examples'), join(dir, 'examples'), { recursive: true });
  symlinkSync(join(installed, 'dist'), join(dir, 'dist'));
  mkdirSync(join(dir, 'bin'));
  writeFileSync(join(dir, 'bin/safe-outputs'), `#!/bin/sh\nexec "${NODE}" "${dir}/dist/cli.js" "$@"\n`, {
    mode: 0o755,
  });
  return dir;
}

test('every YAML example says what it is, so that it is checked', () => {
  expect(fences('yaml').map(({ where }) => where)).toEqual([]);
});

test.each(fences('yaml policy'))('the policy at $where loads', ({ content }) => {
  expect(loadPolicy(content).rules.length).toBeGreaterThan(0);
});

test.each(fences('yaml workflow'))('the workflow at $where is sound', async ({ content }) => {
  await expectSoundWorkflow(content);
  if (content.includes('SAFE_OUTPUTS_CONFIG')) expect(loadPolicy(content).warnings).toEqual([]);
});

test.each(fences('yaml steps'))('the steps at $where are sound', async ({ content }) => {
  const job = { 'runs-on': 'ubuntu-latest', steps: parse(content) };
  await expectSoundWorkflow(stringify({ on: 'issues', jobs: { job } }));
});

test.each(fences('markdown workflow'))('the Markdown workflow at $where compiles', async ({ content }) => {
  const dir = scratch({ '.git/HEAD': '', '.github/workflows/example.md': content });
  const { lock } = compileWorkflow(join(dir, '.github/workflows/example.md'), { runtime: 'OWNER/safe-outputs@v1' });
  await expectSoundWorkflow(lock);
});

test.each(fences('json').filter(({ content }) => content.startsWith('{"type"')))(
  'the items at $where have the fields of their types',
  ({ content }) => {
    const items = content.trim().split('\n');
    for (const { type, ...fields } of items.map((line) => JSON.parse(line))) {
      const shape = REGISTRY.find(({ name }) => name === type)?.fields;
      if (shape) expect(() => readFields(shape, fields, true, () => {})).not.toThrow();
      else expect(type).toBe('withdraw');
    }
  },
);

test.each(fences('sh').filter(({ content }) => content.includes('examples/')))(
  'the commands at $where run',
  async ({ content }) => {
    const cwd = await project();
    const env = { PATH: `${cwd}/bin:${process.env.PATH}` };
    const { stdout, stderr } = await promisify(execFile)('bash', ['-ec', content], { cwd, env });
    expect(stdout + stderr).not.toBe('');
  },
);

test('the programs that use the library run', async () => {
  const cwd = await project();
  writeFileSync(join(cwd, 'example.mjs'), fences('js')[0].content);
  expect(await runNode(['example.mjs'], { cwd })).toEqual({
    code: 0,
    stdout: 'Thanks, `@octocat`\n[] true Round once\n',
    stderr: '',
  });
  expect((await runNode(['examples/own-type.mjs'], { cwd })).stdout).toBe(
    'rejected: "reason" must be spam.\nstaged: PUT /repos/acme/shop/issues/7/lock\n',
  );
  expect(read('examples/own-type.mjs').split('\n').length).toBeLessThan(50);
});

test('the hand-written review is sound', async () => {
  const text = read('examples/hand-written-review.yml');
  await expectSoundWorkflow(text);
  expect(loadPolicy(text).warnings).toEqual([]);
  expect(text).toContain(`claude-code@${VERSIONS['@anthropic-ai/claude-code']}\n`);
});

test('the demo needs no compiled package, corrects a refused call, and prints what now exists', async () => {
  const { code, stdout } = await runNode(['--no-addons', '--import', 'tsx', 'scripts/demo.ts'], { cwd: ROOT });
  expect(code).toBe(0);
  expect(stdout).toMatch(/refused[\s\S]*applied/i);
});

test("the README shows the example's workflow, and lists every page", async () => {
  expect(fences('yaml workflow')[0].content).toBe(read('templates/hand-written.yml'));
  expect(DOCS.filter((page) => !read('README.md').includes(`](${page}) |`))).toEqual([]);
  await expectSoundWorkflow(read('.github/workflows/ci.yml'));
});

test.each(PAGES)('the links of %s lead to a file, and to a heading in it', (page) => {
  const anchors = (file: string) =>
    tokens(file).flatMap(({ type }, index, all) =>
      type === 'heading_open'
        ? all[index + 1].content
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replaceAll(' ', '-')
        : [],
    );
  const links = tokens(page).flatMap(({ children }) => children?.flatMap((token) => token.attrGet('href') ?? []) ?? []);
  const broken = links.filter((link) => {
    const [path, anchor] = link.split('#');
    const file = path ? join(dirname(page), path) : page;
    return !link.startsWith('https:') && (!existsSync(join(ROOT, file)) || (anchor && !anchors(file).includes(anchor)));
  });
  expect(broken).toEqual([]);
});
