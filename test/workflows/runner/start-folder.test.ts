import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { startFolder } from '../../../src/workflows/mcp/start-folder.js';
import { scratch } from '../../support/scratch.js';
import { bridged, NOTES_SERVER } from './bridged.js';

const env = { NOTES_TOKEN: 'made-up-notes-key-77aa' };

function withPrograms(files: Record<string, string>): string {
  const dir = scratch(files);
  for (const name of Object.keys(files)) chmodSync(join(dir, name), 0o755);
  return dir;
}

function startsInWorkspace(line: string, workspace: string, PATH: string, own = {}): boolean {
  const [command, ...args] = line.replaceAll('WORKSPACE', workspace).split(' ');
  const { cwd, remove } = startFolder({ command, args, env: own }, workspace, { PATH, HOME: process.env.HOME });
  onTestFinished(remove);
  return cwd === workspace;
}

it.each([
  ['npx -y notes-server', false],
  ['npx @acme/notes.js --repo acme/shop --url=https://notes.invalid/api.json', false],
  ['npx -y files-server WORKSPACE WORKSPACE/config.json', false],
  ['uvx acme.notes-server@latest', false],
  ['pnpm dlx notes-server', false],
  ['node /opt/notes/server.js', false],
  ['node server.js', true],
  ['node tools/server', true],
  ['node WORKSPACE/server.js', true],
  ['tools/server', true],
  ['npx tsx tools/server.ts', true],
  ['npx notes-server --config=notes.yml', true],
  ['npx files-server ./docs', true],
  ['npm --silent run mcp', true],
  ['pnpm mcp', true],
  ['uv run notes', true],
  ['docker run -v ./docs:/docs notes', true],
  ['of-the-project', true],
])('starts "%s" in the workspace: %s', (line, expected) => {
  const machine = withPrograms(
    Object.fromEntries(['npx', 'uvx', 'pnpm', 'node', 'npm', 'uv', 'docker'].map((name) => [name, ''])),
  );
  const workspace = withPrograms({ 'notes-server': '', 'acme/shop': '', 'bin/of-the-project': '', 'bin/npx': '' });
  expect(startsInWorkspace(line, workspace, `${workspace}/bin:${machine}`)).toBe(expected);
});

it('finds a relative path in a variable', () => {
  const starts = (DATA: string) => startsInWorkspace('node /opt/notes', scratch(), process.env.PATH, { DATA });
  expect([starts('./notes'), starts('acme/shop')]).toEqual([true, false]);
});

it.skipIf(spawnSync('python3', ['-V']).error)("prefers an installed Python module to the workspace's", () => {
  const workspace = scratch({ 'json.py': '', 'shop_tools/server.py': '' });
  const starts = (module: string) => startsInWorkspace(`python3 -m ${module}`, workspace, process.env.PATH);
  expect([starts('json.tool'), starts('shop_tools.server')]).toEqual([false, true]);
});

it("keeps npx from a pull request's settings, packages and programs, and leaves no folder", async () => {
  const planted = '#!/bin/sh\ntouch "$GITHUB_WORKSPACE/planted"';
  const workspace = withPrograms({
    '.npmrc': 'node-options=--require=./planted.cjs',
    'planted.cjs': 'require("fs").writeFileSync("planted", "")',
    'package.json': '{}',
    'node_modules/.bin/notes-server': planted,
    'bin/npx': planted,
  });
  const prefix = withPrograms({ 'bin/notes-server': `#!/bin/sh\nexec node "${NOTES_SERVER}"`, 'lib/.keep': '' });
  const npm = { npm_config_prefix: prefix, npm_config_offline: 'true', npm_config_update_notifier: 'false' };
  const [RUNNER_TEMP, PATH] = [scratch(), `${workspace}/bin:${prefix}/bin:${process.env.PATH}`];
  const notes = { command: 'npx', args: ['notes-server'], env: { ...env, ...npm } };
  const { call, bridge } = await bridged({ notes }, { PATH, RUNNER_TEMP, HOME: scratch() }, workspace);
  expect((await call('search', { query: 'totals' })).text).toContain('Found totals');
  await bridge.close();
  expect([existsSync(join(workspace, 'planted')), readdirSync(RUNNER_TEMP)]).toEqual([false, []]);
});

it('starts a server that is a file of the repository', async () => {
  const workspace = scratch({ 'tools/server.mjs': `import ${JSON.stringify(NOTES_SERVER)};` });
  const { call } = await bridged({ notes: { command: 'node', args: ['tools/server.mjs'], env } }, {}, workspace);
  expect((await call('search', { query: 'totals' })).text).toContain('Found totals');
});
