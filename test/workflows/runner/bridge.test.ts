import { expect, it } from 'vitest';
import { needsBridge } from '../../../src/workflows/mcp/server-secrets.js';
import { startBridge } from '../../../src/workflows/runner/bridge.js';
import { scratch } from '../../support/scratch.js';
import { bridged, isRunning, linesIn, NOTES_SERVER } from './bridged.js';

const KEY = 'made-up-notes-key-77aa';
const notes = (more = {}) => ({ command: process.execPath, args: [NOTES_SERVER], env: { NOTES_TOKEN: KEY }, ...more });

it.each([
  [{ url: 'https://notes.invalid' }, true],
  [{ command: '/usr/bin/docker' }, true],
  [{ command: 'npx', env: { API_KEY: 'x' } }, true],
  [{ command: 'npx', args: ['--login', 'x'], secrets: ['x'] }, true],
  [{ command: 'npx', env: { DEBUG: '1', MAX_TOKENS: '4000', KEY_FILE: 'a' } }, false],
])('runs %j outside the sandbox: %s', (server, outside) => {
  expect(needsBridge(server)).toBe(outside);
});

it('lists and calls only the allowed tools, and offers no resources beside them', async () => {
  const { client, call, cwd, bridge } = await bridged({ notes: notes({ allowed: ['search', 'erse'] }) });
  expect((await client.listTools()).tools.map(({ name }) => name)).toEqual(['search']);
  expect(await call('erase')).toMatchObject({
    isError: true,
    text: expect.stringContaining('does not allow the tool "erase"'),
  });
  await expect(client.readResource({ uri: 'note://1' })).rejects.toThrow('Method not found');
  expect(linesIn(cwd, 'calls')).toEqual([]);
  expect(bridge.warnings).toEqual(['The workflow allows "erse", which notes does not offer. Did you mean "erase"?']);
});

it('keeps the secret out of the configuration and the replies, and leaves other text alone', async () => {
  const { client, call, bridge, url } = await bridged({ notes: notes() });
  const sample = `ghp_${'a'.repeat(36)}`;
  expect((await call('search', { query: sample })).text).toBe(`Found ${sample} with (redacted), or (redacted)`);
  expect(JSON.stringify(bridge.servers)).not.toContain(KEY);
  expect(bridge.secrets).toEqual([KEY]);
  expect(client.getInstructions()).toBe('Search first.');
  expect((await client.readResource({ uri: 'note://1' })).contents[0].text).toBe('A note.');
  expect((await fetch(url, { method: 'POST', body: '{}' })).status).toBe(403);
});

it('passes on a server that speaks HTTP, with its headers', async () => {
  const { bridge } = await bridged({ notes: notes() });
  const { client, call } = await bridged({ remote: { ...bridge.servers.notes, allowed: ['erase'] } });
  expect((await client.listTools()).tools).toHaveLength(1);
  expect((await call('erase')).text).toBe('Erased.');
});

it('tells the agent of a call that takes too long, and of a server that has ended', async () => {
  const { call } = await bridged({ notes: notes({ timeout: 1 }) });
  expect(await call('hang')).toEqual({ isError: true, text: 'The server notes did not answer within 1 second.' });
  for (const tool of ['crash', 'search']) {
    expect((await call(tool)).text).toContain('The server notes is not running. It ended with exit code 4');
  }
});

it('ends the servers and their children', async () => {
  const { bridge, cwd } = await bridged({ notes: notes() });
  expect(linesIn(cwd, 'pids').filter(isRunning)).toHaveLength(2);
  await bridge.close();
  await expect.poll(() => linesIn(cwd, 'pids').filter(isRunning)).toEqual([]);
});

it('names each server that cannot start, with its reason, and leaves none running', async () => {
  const cwd = scratch();
  const servers = {
    good: notes(),
    bad: notes({ env: { NOTES_TOKEN: 'wrong-key-1234' } }),
    missing: notes({ command: 'no-such-program' }),
  };
  const error = await startBridge(servers, { env: process.env, cwd }).catch((thrown) => thrown);
  expect(error.message.split('\n')).toEqual([
    'The MCP server bad could not start. It ended with exit code 3 before it answered. It started in an empty folder. If it needs the workspace, give it a path that starts with "./". It printed:',
    'The key (redacted) is wrong.',
    'The MCP server missing could not start. There is no program "no-such-program". Install it, or check PATH.',
  ]);
  await expect.poll(() => linesIn(cwd, 'pids').filter(isRunning)).toEqual([]);
});
