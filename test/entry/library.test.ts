import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../../scripts/build.js';
import { apply, ingest, loadPolicy, sanitize, serve, UsageError } from '../../src/entry/index.js';
import { scratch } from '../support/scratch.js';
import { NODE, runNode, shipped } from '../support/shipped.js';

test('an agent can call a type of your own, through a program that serves it', async () => {
  const cwd = scratch();
  cpSync(await shipped(), join(cwd, 'node_modules/safe-outputs'), { recursive: true });
  cpSync(join(ROOT, 'package.json'), join(cwd, 'node_modules/safe-outputs/package.json'));
  cpSync(join(ROOT, 'examples/own-type.mjs'), join(cwd, 'own-type.mjs'));
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(new StdioClientTransport({ command: NODE, args: ['own-type.mjs', 'serve', 'recording'], cwd }));
  onTestFinished(() => client.close());

  expect((await client.listTools()).tools.map(({ name }) => name)).toContain('lock_issue');
  const lock = (reason: string) => client.callTool({ name: 'lock_issue', arguments: { issue_number: 9, reason } });
  expect(await lock('resolved')).toMatchObject({ isError: true, content: [{ text: '"reason" must be spam.' }] });
  expect((await lock('spam')).isError).toBeUndefined();
  expect((await runNode(['own-type.mjs', 'preview', 'recording'], { cwd })).stdout).toBe(
    'staged: PUT /repos/acme/shop/issues/9/lock\n',
  );
});

const policy = loadPolicy('add-comment:');
const block = { 'add-comment': null };

test.each([
  [() => loadPolicy(block), 'JSON.stringify'],
  [() => loadPolicy(Buffer.from('add-comment:')), 'utf8'],
  [() => sanitize(undefined), 'takes a string'],
  [() => sanitize('Hello', block), 'loadPolicy(text)'],
  [() => ingest([], block), 'loadPolicy(text)'],
  [() => apply([], 'add-comment:'), 'loadPolicy(text)'],
  [() => apply({ items: [] }, policy), 'a list of items'],
  [() => serve(policy), '"dir"'],
])('a wrong argument is a UsageError that says what to pass (%#)', async (call, words) => {
  const error = await (async () => call())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toContain(words);
});
