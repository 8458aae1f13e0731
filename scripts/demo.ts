/** A scripted agent makes calls over MCP, they are applied to a fake GitHub on loopback, and the result is printed. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { seedWorld, startFakeGitHub } from '../test/support/fake-github/index.js';
import { ROOT } from './build.js';

const CLI = join(ROOT, 'dist/cli.js');
const POLICY = ['--config', join(ROOT, 'examples/triage/policy.yml')];
const CALLS: [string, Record<string, unknown>][] = [
  [
    'create_issue',
    {
      title: 'The total ignores quantities',
      body: '`total()` adds each price once.',
      labels: ['bug'],
      temporary_id: 'aw_total',
    },
  ],
  ['add_comment', { body: 'Thanks, @visitor. The cause is tracked in #aw_total.' }],
  ['add_comment', { item_number: 1, body: 'Thanks, @visitor. The cause is tracked in #aw_total.' }],
];

const heading = (text: string): void => console.log(`\n== ${text} ==\n`);
const indent = (text: string): string => text.replace(/^/gm, '    ');

async function agent(recording: string): Promise<void> {
  const client = new Client({ name: 'scripted-agent', version: '1' });
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: [CLI, 'serve', ...POLICY, '--dir', recording] }),
  );
  for (const [name, args] of CALLS) {
    const { content, isError } = await client.callTool({ name, arguments: args });
    console.log(
      `${name} ${JSON.stringify(args)}\n${indent(`${isError ? 'Refused: ' : ''}${(content as { text: string }[])[0]?.text}`)}\n`,
    );
  }
  await client.close();
}

const folder = mkdtempSync(join(tmpdir(), 'safe-outputs-demo-'));
const [recording, clean] = [join(folder, 'recording'), join(folder, 'clean')];
const fake = await startFakeGitHub();
try {
  const repo = seedWorld(fake);
  const env = {
    GITHUB_API_URL: fake.url,
    GITHUB_REPOSITORY: 'acme/shop',
    GITHUB_WORKFLOW: 'Triage',
    GITHUB_RUN_ID: '500',
  };
  const run = async (args: string[], more = {}): Promise<void> => {
    const [code] = await once(
      spawn(process.execPath, [CLI, ...args, ...POLICY], { env: { ...env, ...more }, stdio: 'inherit' }),
      'close',
    );
    if (code !== 0) throw new Error(`${args[0]} exited with ${code}`);
  };

  heading('The agent, which holds no token, calls the collector');
  await agent(recording);
  heading('Ingest checks the recording');
  await run(['ingest', recording, '--out', clean]);
  const token = { GITHUB_TOKEN: fake.token({ permissions: { issues: 'write' } }) };
  heading('Apply writes it, with a token');
  await run(['apply', clean], token);
  heading('A re-run writes nothing twice');
  await run(['apply', clean], token);

  heading('What now exists on the fake GitHub');
  for (const { number, title, labels, body, author, comments } of repo.issues) {
    if (author.endsWith('[bot]')) console.log(`Issue #${number}: ${title} (${labels.join(', ')})\n${indent(body)}\n`);
    for (const comment of comments.filter((one) => one.author.endsWith('[bot]')))
      console.log(`Comment on #${number}\n${indent(comment.body)}\n`);
  }
} finally {
  await fake.close();
  rmSync(folder, { recursive: true });
}
