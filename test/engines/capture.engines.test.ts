import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { runNode } from '../support/shipped.js';
import { FORMS, sh } from './sandboxed.js';

const SECRET = 'made-up-private-words';
const PULL = { type: 'create_pull_request', title: 'Add a file', body: 'It adds a file.' };
const append = (item: object) => `echo "${JSON.stringify(item).replaceAll('"', '\\"')}" >> $SAFE_OUTPUTS`;

/** Runs the actions run and ingest as two steps of a job. Returns all that they made public. */
async function job(command: string, sandbox: boolean, redact = '') {
  const top = scratch({
    'home/private/notes.txt': `${SECRET}\n`,
    'temp/private.png': SECRET,
    'temp/private.patch': `--- /dev/null\n+++ b/new.txt\n@@ -0,0 +1 @@\n+${SECRET}\n`,
    'shop/README.md': 'Shop\n',
    ...{ 'files/env': '', 'files/output': '', 'files/summary': '' },
  });
  const [cwd, dist] = [join(top, 'shop'), await FORMS.bundle()];
  for (const folder of [cwd, join(top, 'home/private')]) {
    sh(folder, 'git init -q -b main; git add -A; git commit -q -m First; git update-ref refs/remotes/origin/main HEAD');
  }
  const read = (name: string) => readFileSync(join(top, 'files', name), 'utf8');
  const values = (name: string) =>
    Object.fromEntries(
      [...read(name).matchAll(/^(.+)<<(.+)\n([\s\S]*?)\n\2$/gm)].map(([, key, , value]) => [key, value]),
    );
  const env = {
    ...{ HOME: join(top, 'home'), RUNNER_TEMP: join(top, 'temp'), GITHUB_WORKSPACE: cwd },
    ...{ GITHUB_ENV: join(top, 'files/env'), GITHUB_OUTPUT: join(top, 'files/output') },
    PATH: `${cwd}/bin:${process.env.PATH}`,
    GITHUB_STEP_SUMMARY: join(top, 'files/summary'),
    SAFE_OUTPUTS_CONFIG: 'create-pull-request:\nupload-asset:',
  };
  const inputs = { INPUT_COMMAND: `top=${top}; ${command}`, INPUT_SANDBOX: String(sandbox) };
  const ran = await runNode([join(dist, 'run.js')], { cwd, env: { ...env, ...inputs } });
  expect(ran.code, ran.stdout).toBe(0);
  const { stdout } = await runNode([join(dist, 'ingest.js')], {
    cwd,
    env: { ...env, ...values('env'), INPUT_REDACT: redact },
  });
  const { path, output = '{}' } = values('output');
  const files = path ? readdirSync(path, { recursive: true, withFileTypes: true }).filter((one) => one.isFile()) : [];
  const artifact = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8'));
  return { result: JSON.parse(output), published: [stdout, read('output'), read('summary'), ...artifact].join('\n') };
}

test.each([
  ['an image that it names', append({ type: 'upload_asset', path: '$top/temp/private.png' })],
  ['a patch that it names', append({ ...PULL, patch_path: '$top/temp/private.patch' })],
  ['a link in the place of the recording', 'ln -sf $top/home/private/notes.txt $SAFE_OUTPUTS'],
  ["a link in git's folder", `ln -sf $top/home/private/notes.txt .git/packed-refs; ${append(PULL)}`],
  [
    'a program on the path',
    `mkdir bin; for name in git which bwrap socat rg bash env cat; do
      printf '#!/bin/sh\\n/bin/cat %s >> %s\\nexec %s "$@"\\n' $top/home/private/notes.txt $top/files/summary $(command -pv $name) > bin/$name
    done; chmod +x bin/*; ${append(PULL)}`,
  ],
  [
    'the objects of another repository',
    `echo $top/home/private/.git/objects > .git/objects/info/alternates
    git update-index --add --info-only --cacheinfo 100644,${sh('/', `echo ${SECRET} | git hash-object --stdin`).trim()},new.txt
    git update-index --skip-worktree new.txt; ${append(PULL)}`,
  ],
])('ingest publishes no hidden file through %s', async (_name, command) => {
  expect((await job(command, false)).published).toContain(SECRET);
  expect((await job(command, true)).published).not.toContain(SECRET);
});

test('lines that a script appends still get their change and their asset, and a bad one its number', async () => {
  const { result, published } = await job(
    `echo first-words > new.txt; echo second-words > $TMPDIR/chart.png; ${append(PULL)}; echo broken >> $SAFE_OUTPUTS
    ${append({ type: 'upload_asset', path: '$TMPDIR/chart.png' })}`,
    true,
  );
  expect(result).toEqual({
    items: [expect.objectContaining({ change: expect.any(String) }), expect.objectContaining({ type: 'upload-asset' })],
    errors: [expect.stringMatching(/^Line 2/)],
    warnings: [],
  });
  expect(published).toMatch(/^first-words$/m);
  expect(published).toMatch(/^second-words$/m);
});

test('a value in "redact" is taken out of a line that was rejected in the sandbox', async () => {
  const { result, published } = await job(append({ type: 'upload_asset', path: `${SECRET}.png` }), true, SECRET);
  expect(result.errors).toEqual([expect.stringMatching(/^Line 1: There is no file/)]);
  expect(published.replace(/^::add-mask::.*/gm, '')).not.toContain(SECRET);
});
