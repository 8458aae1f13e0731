import { spawn } from 'node:child_process';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { expect, onTestFinished, test } from 'vitest';
import { toolsOf } from '../../../src/pipeline/collector/tools.js';
import { connect } from '../../support/mcp-client.js';
import { policyOf, RUN } from '../../support/scenario.js';
import { scratch } from '../../support/scratch.js';
import { cliPath, NODE } from '../../support/shipped.js';

async function collector(policy) {
  const cwd = scratch({ 'policy.yml': policy });
  const args = [await cliPath(), 'serve', '--config', 'policy.yml', '--dir', 'recording'];
  const file = join(cwd, 'recording/outputs.jsonl');
  const lines = () => readFileSync(file, 'utf8').trimEnd().split('\n');
  return { cwd, args, file, lines, start: () => connect({ command: NODE, args, cwd }) };
}

const issue = (title) => ({ title, body: `About ${title}.` });

test('lists only the enabled tools, each with its limits', async () => {
  const { start } = await collector('create-issue: { max: 2, title-prefix: "[bot] " }\nnoop: false\n');
  const { tools } = await (await start()).client.listTools();
  expect(tools.map(({ name }) => name)).toEqual([
    'create_issue',
    'missing_tool',
    'missing_data',
    'report_incomplete',
    'withdraw',
  ]);
  expect(tools[0].description).toMatch(/Max 2 per run.*Calls are real, and carried out after you finish/);
  expect(tools[0].inputSchema).toMatchObject({
    required: ['title', 'body'],
    properties: { title: { maxLength: 250 } },
  });
});

test('the four common tools fit their budget of bytes', () => {
  const policy = policyOf({ 'create-issue': {}, 'add-comment': {}, 'create-pull-request': {} });
  const four = toolsOf(policy, RUN).filter(({ definition }) => /^(create_|add_|missing_tool)/.test(definition.name));
  expect(four).toHaveLength(4);
  expect(JSON.stringify(four.map(({ definition }) => definition)).length).toBeLessThan(2500);
});

test('a refusal says how to fix the call and uses no slot; a success says what is left and what changed', async () => {
  const { start, lines } = await collector('create-issue:\n');
  const { call, errors } = await start();
  const refusals = [
    [{}, '"title" is required'],
    [{ ...issue('a'), lables: ['x'] }, 'Did you mean "labels"?'],
    [{ title: 'a', body: 'x'.repeat(70_000) }, 'the limit is 65,000'],
    [{ title: 'test', body: 'test' }, 'Calls are real'],
    [{ ...issue('a'), repo: ['x'] }, '"repo" must be text'],
  ];
  for (const [args, words] of refusals)
    expect(await call('create_issue', args)).toEqual({ isError: true, text: expect.stringContaining(words) });
  expect((await call('add_comment', { body: 'x' })).text).toContain('no tool named "add_comment"');

  const { text, isError } = await call('create_issue', { title: 'a', body: 'Ask @someone', labels: '["docs"]' });
  expect(isError).toBe(false);
  expect(text).toMatch(/item 1.*\n0 of 1 create_issue calls left.*\n.*mention @someone/);
  expect((await call('create_issue', issue('b'))).text).toMatch(/limit of 1 create-issue item.*withdraw/);
  expect(lines().map(JSON.parse)).toEqual([
    { type: 'create-issue', title: 'a', body: 'Ask `@someone`', labels: ['docs'] },
  ]);
  expect(errors).toEqual([]);
});

test('withdraw frees a slot, and the budget survives a restart', async () => {
  const { start } = await collector('create-issue:\n');
  const first = await start();
  await first.call('create_issue', issue('a'));
  await first.client.close();

  const { call } = await start();
  expect((await call('create_issue', issue('b'))).isError).toBe(true);
  expect((await call('withdraw', { item: 7 })).text).toContain('Recorded: 1 (create-issue)');
  expect((await call('withdraw', { item: 1 })).text).toContain('1 of 1');
  expect((await call('withdraw', { item: 1 })).isError).toBe(true);
  expect(await call('create_issue', issue('b'))).toMatchObject({
    isError: false,
    text: expect.stringContaining('item 3'),
  });
});

test('two servers that share a recording share its budget, and write whole lines', async () => {
  const { start, lines } = await collector('create-issue: { max: 15 }\n');
  const servers = await Promise.all([start(), start()]);
  const calls = Array.from({ length: 40 }, (_, index) =>
    servers[index % 2].call('create_issue', { title: `${index}`, body: 'word '.repeat(5000) }),
  );
  expect((await Promise.all(calls)).filter(({ isError }) => !isError)).toHaveLength(15);
  expect(lines().map((line) => JSON.parse(line).type)).toEqual(Array(15).fill('create-issue'));
});

test('lines that a script appends count, and an unfinished one does not affect the next', async () => {
  const { start, file, lines } = await collector('create-issue: { max: 3 }\n');
  const { call } = await start();
  await call('create_issue', issue('a'));
  appendFileSync(
    file,
    `${JSON.stringify({ type: 'create_issue', ...issue('b') })}\n{"type":"create-issue","title":"cut o`,
  );
  expect((await call('create_issue', issue('b'))).text).toContain('duplicate of item 2');
  expect((await call('create_issue', issue('c'))).text).toMatch(/item 4.*\n0 of 3/);
  expect(JSON.parse(lines()[3]).title).toBe('c');
  writeFileSync(file, '');
  expect((await call('create_issue', issue('d'))).text).toMatch(/item 1.*\n2 of 3/);
});

test('a custom job is a tool with typed inputs and its own reply', async () => {
  const { start, lines } = await collector(`jobs:
  notify-team:
    output: Queued for the team.
    inputs:
      message: { required: true }
      urgent: { type: boolean, default: false }
      channel: { type: choice, options: [ops, dev] }
`);
  const { call } = await start();
  expect((await call('notify_team', { message: 'x', channel: 'all' })).text).toContain('must be "ops" or "dev"');
  expect((await call('notify_team', { message: 'Hi @all', channel: 'OPS' })).text).toMatch(/^Queued for the team\./);
  expect(JSON.parse(lines()[0])).toEqual({ type: 'notify-team', message: 'Hi `@all`', channel: 'ops', urgent: false });
});

test('HTTP wants the bearer token, and a loopback Origin and Host', async () => {
  const { args, cwd, lines } = await collector('create-issue:\n');
  const server = spawn(NODE, [...args, '--http', '0'], { cwd, env: {} });
  onTestFinished(() => void server.kill());
  const announced = await new Promise((resolve) => server.stderr.once('data', resolve));
  const [, url, authorization] = /(http\S+)\nAuthorization: (Bearer \w+)/.exec(String(announced));
  const status = (headers) =>
    new Promise((resolve) =>
      request(url, { method: 'POST', headers }, (reply) => resolve(reply.resume().statusCode)).end('{}'),
    );
  expect(await status({})).toBe(401);
  expect(await status({ authorization: 'Bearer wrong' })).toBe(401);
  expect(await status({ authorization, origin: 'https://site.example' })).toBe(403);
  expect(await status({ authorization, host: 'site.example' })).toBe(403);

  const client = new Client({ name: 'test', version: '1' });
  await client.connect(
    new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers: { authorization } } }),
  );
  onTestFinished(() => client.close());
  expect((await client.callTool({ name: 'create_issue', arguments: issue('a') })).isError).toBeUndefined();
  expect((await client.callTool({ name: 'create_issue', arguments: issue('b') })).isError).toBe(true);
  expect(lines()).toHaveLength(1);
});
