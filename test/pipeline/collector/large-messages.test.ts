import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { expect, onTestFinished, test } from 'vitest';
import { openRecording } from '../../../src/lib/recording/open.js';
import { connect } from '../../support/mcp-client.js';
import { scratch } from '../../support/scratch.js';
import { cliPath, NODE } from '../../support/shipped.js';

async function serveCommand() {
  const cwd = scratch({ 'policy.yml': 'create-issue:\n' });
  return { command: NODE, cwd, args: [await cliPath(), 'serve', '--config', 'policy.yml', '--dir', 'recording'] };
}

async function connectOverHttp({ command, args, cwd }) {
  const server = spawn(command, [...args, '--http', '0'], { cwd, env: {} });
  onTestFinished(() => void server.kill());
  const [, url, authorization] = /(http\S+)\nAuthorization: (Bearer \w+)/.exec(
    String(await once(server.stderr, 'data')),
  );
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(
    new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers: { authorization } } }),
  );
  onTestFinished(() => client.close());
  return { client };
}

test.each([
  ['stdio', connect],
  ['HTTP', connectOverHttp],
])('over %s, a call of 12 MB gets a tool error, and the next is recorded', async (_name, open) => {
  const command = await serveCommand();
  const { client } = await open(command);
  const call = (body) => client.callTool({ name: 'create_issue', arguments: { title: 'Totals', body } });
  const recording = () => openRecording(join(command.cwd, 'recording'));

  expect(await call('}}"id":9,\\'.repeat(1_000_000))).toEqual({
    isError: true,
    content: [{ type: 'text', text: expect.stringContaining('over the limit of 10 MiB') }],
  });
  expect((await recording()).warnings).toEqual([{ text: expect.stringMatching(/"create_issue".*10 MiB/) }]);
  expect((await call('They are off by a cent.')).isError).toBeUndefined();
  expect(await recording()).toMatchObject({ entries: [{ line: 1 }], warnings: [] });
});

test('each line that cannot be read gets an error, and the last needs no line break', async () => {
  const { command, args, cwd } = await serveCommand();
  const lines = [
    'not json',
    '',
    '{"id":7,"method":"ping"}',
    'x'.repeat(11_000_000),
    '{"jsonrpc":"2.0","id":8,"method":"ping"}',
  ];
  const { stdout, status } = spawnSync(command, args, { cwd, env: {}, input: lines.join('\r\n'), encoding: 'utf8' });
  expect(status).toBe(0);
  expect(stdout.trim().split('\n').map(JSON.parse)).toMatchObject([
    { id: null, error: { code: -32700, message: expect.stringContaining('not JSON') } },
    { id: 7, error: { code: -32600 } },
    { id: null, error: { code: -32600, message: expect.stringContaining('10 MiB') } },
    { id: 8, result: {} },
  ]);
});
