import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { onTestFinished } from 'vitest';

interface ServerCommand {
  command: string;
  args: string[];
  env?: Record<string, string>;
  cwd?: string;
}

/** The SDK's client on a server that gets only the environment that is named, as under the strictest agent CLI. */
export async function connect({ command, args, env = {}, cwd }: ServerCommand) {
  const assignments = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  const client = new Client({ name: 'test', version: '1' });
  const errors: Error[] = [];
  client.onerror = (error) => errors.push(error);
  await client.connect(
    new StdioClientTransport({ command: 'env', args: ['-i', ...assignments, command, ...args], cwd }),
  );
  onTestFinished(() => client.close());
  return {
    client,
    /** What the client could not read as JSON-RPC. */
    errors,
    async call(name: string, args: Record<string, unknown> = {}) {
      const { content, isError = false } = await client.callTool({ name, arguments: args });
      return { text: content[0].text as string, isError };
    },
  };
}
