import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from '../../support/scratch.js';
import { bridged, isRunning, linesIn } from './bridged.js';

const TEXT = `"'; touch made; $(touch made) \`touch made\` \${inputs} ''' \\ ü\n# end`;
const has = (program: string) => !spawnSync(program, ['-h']).error;
const serve = (script, env = {}) =>
  bridged({ mcpscripts: { scripts: { tool: { description: 'A tool.', ...script } } } }, env);

it.for([
  ['bash', { run: 'printf "%s|%s|%s" "$INPUT_THE_TEXT" "$INPUT_CLASS" "$INPUT_TAGS"' }],
  [
    'node',
    { script: 'const tags = JSON.stringify(inputs.tags); return `${await the_text}|${inputs.class}|${tags}` // end' },
  ],
  ['python3', { py: 'print(inputs["the-text"], inputs["class"], json.dumps(inputs["tags"]), sep="|")' }],
  [
    'go',
    {
      go: 'tags, _ := json.Marshal(inputs["tags"]); fmt.Printf("%v|%v|%s", inputs["the-text"], inputs["class"], tags)',
    },
  ],
])('gives %s its inputs as data, with their defaults', async ([program, code], { skip }) => {
  if (!has(program)) skip();
  const inputs = { 'the-text': {}, class: { type: 'number', default: 3 }, tags: { type: 'array' } };
  const { call, cwd } = await serve({ inputs, ...code }, { HOME: process.env.HOME });
  expect(await call('tool', { 'the-text': TEXT, tags: ['a'] })).toEqual({ text: `${TEXT}|3|["a"]`, isError: false });
  expect(readdirSync(cwd)).toEqual([]);
});

it('runs no program that the agent left in the workspace, though its folder is on the path', async () => {
  const { call, cwd } = await serve({ run: 'echo real' }, { PATH: `.:${process.env.PATH}` });
  writeFileSync(join(cwd, 'bash'), '#!/bin/sh\necho planted', { mode: 0o755 });
  expect((await call('tool', {})).text).toBe('real');
});

it("lets no file in the workspace choose Python's version, and still reads a relative path", async ({ skip }) => {
  const python = spawnSync('python3', ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).stdout?.trim();
  if (!python) skip();
  const bin = scratch();
  const manager = `#!/bin/sh\n[ -f .tool-versions ] && echo planted || exec "${python}" "$@"`;
  writeFileSync(join(bin, 'python3'), manager, { mode: 0o755 });
  const cwd = scratch({ '.tool-versions': '', 'json.py': 'print("planted")', 'notes.txt': 'real' });
  const scripts = { tool: { py: 'print(open("notes.txt").read())' } };
  const { call } = await bridged({ mcpscripts: { scripts } }, { PATH: bin }, cwd);
  expect((await call('tool')).text).toBe('real');
});

it('describes the inputs, and runs nothing for a call that does not fit them', async () => {
  const inputs = { state: { required: true, enum: ['open', 'closed'] }, limit: { type: 'integer' }, note: {} };
  const { client, call, cwd } = await serve({ inputs, run: 'touch made' });
  expect((await client.listTools()).tools).toMatchObject([
    {
      name: 'tool',
      inputSchema: { properties: { state: { type: 'string', enum: ['open', 'closed'] } }, required: ['state'] },
    },
  ]);
  for (const [args, text] of [
    [{}, 'The input "state" is required.'],
    [{ state: 'all' }, 'The input "state" must be "open" or "closed", not "all".'],
    [{ state: 'open', limit: '1; ls' }, 'The input "limit" must have the type integer, not "1; ls".'],
    [{ state: 'open', limt: 1 }, 'There is no input "limt". Did you mean "limit"?'],
    [{ state: 'open', note: 'a\0b' }, 'An input has a NUL character, which a variable cannot hold.'],
  ]) {
    expect(await call('tool', args)).toEqual({ text, isError: true });
  }
  expect(readdirSync(cwd)).toEqual([]);
});

it("has its own secret and the run's facts, but no secret of the machine, and the agent sees neither", async () => {
  const script = {
    env: { GH_TOKEN: 'made-up-token-1' },
    run: 'echo "$GH_TOKEN ${#GH_TOKEN} $GITHUB_REPOSITORY ${MODEL_KEY-none}"',
  };
  const { call } = await serve(script, { MODEL_KEY: 'made-up-key-2', GITHUB_REPOSITORY: 'acme/shop' });
  expect((await call('tool')).text).toBe('(redacted) 15 acme/shop none');
});

it("has the machine's libraries, but none that the agent could change", async () => {
  const cwd = scratch();
  const env = {
    LD_LIBRARY_PATH: `${cwd}/lib:/opt/python/lib`,
    VIRTUAL_ENV: join(cwd, '.venv'),
    JAVA_HOME: '/opt/java',
  };
  const run = 'echo "$LD_LIBRARY_PATH|${VIRTUAL_ENV-none}|$JAVA_HOME"';
  const { call } = await bridged({ mcpscripts: { scripts: { tool: { run } } } }, env, cwd);
  expect((await call('tool')).text).toBe('/opt/python/lib|none|/opt/java');
});

it.each([
  [
    { run: 'echo out; echo a=1 >> "$GITHUB_OUTPUT"; echo err >&2' },
    'out\n\nOutputs:\na=1\n\nStandard error:\nerr',
    false,
  ],
  [
    { run: 'echo why >&2; false | cat; echo later' },
    'The script ended with exit code 1.\n\nStandard error:\nwhy',
    true,
  ],
  [{ run: 'yes' }, 'The script printed more than 1 MB. Ask for less.', true],
  [{ script: 'return { sum: 1 + 2 }' }, '{"sum":3}', false],
  [{ script: 'throw new Error("No luck")' }, expect.stringContaining('Error: No luck'), true],
  [{ py: 'pass', env: { PATH: '/nowhere' } }, 'There is no program "python3". Install it, or check PATH.', true],
])('reports what became of %j', async (script, text, isError) => {
  expect(await (await serve(script)).call('tool')).toEqual({ text, isError });
});

it.each([
  ['its time is up', { timeout: 1 }, 'wait'],
  ['it ends', {}, 'true'],
  ['the run ends', {}, 'wait'],
])("ends a script's children when %s", async (when, limit, last) => {
  const { call, cwd, bridge } = await serve({ ...limit, run: `sleep 100 & echo $! > pids; ${last}` });
  const called = call('tool').catch(() => {});
  await expect.poll(() => linesIn(cwd, 'pids').filter(Boolean)).toHaveLength(1);
  if (when === 'the run ends') await bridge.close();
  else
    expect((await called).text).toBe(
      limit.timeout ? 'The script was stopped after 1 second.' : 'The script printed nothing.',
    );
  await expect.poll(() => linesIn(cwd, 'pids').filter(isRunning)).toEqual([]);
});
