import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { onTestFinished } from 'vitest';
import { startBridge } from '../../../src/workflows/runner/bridge.js';
import { scratch } from '../../support/scratch.js';

export const NOTES_SERVER = join(import.meta.dirname, 'notes-server.mjs');

export function linesIn(dir: string, file: string): string[] {
  return existsSync(join(dir, file)) ? readFileSync(join(dir, file), 'utf8').trim().split('\n') : [];
}

/** A process that has ended counts as gone, even where no init process collects it. */
export function isRunning(pid: string): boolean {
  try {
    process.kill(Number(pid), 0);
    return !existsSync('/proc') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Starts a bridge in an empty folder, and connects to its first server as an engine would. */
export async function bridged(servers, env = {}, cwd = scratch()) {
  const bridge = await startBridge(servers, { env: { PATH: process.env.PATH, ...env }, cwd });
  onTestFinished(bridge.close);
  const { url, headers } = Object.values(bridge.servers)[0];
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers } }));
  onTestFinished(() => client.close());
  async function call(name: string, args = {}) {
    const { content, isError = false } = await client.callTool({ name, arguments: args });
    return { text: content[0].text as string, isError };
  }
  return { bridge, client, call, cwd, url };
}
