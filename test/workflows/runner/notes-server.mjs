// An MCP server on stdio. It notes its processes in the workspace's file `pids`, and each call in `calls`.
import { spawn } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const key = process.env.NOTES_TOKEN ?? process.env.NOTES_LOGIN ?? process.argv[2];
const helper = spawn(process.execPath, ['-e', 'setTimeout(() => {}, 100000)'], { stdio: 'ignore' });
helper.unref();
const note = (file, text) => appendFileSync(`${process.env.GITHUB_WORKSPACE ?? '.'}/${file}`, text);
note('pids', `${process.pid}\n${helper.pid}\n`);
if (key?.startsWith('wrong')) {
  console.error(`The key ${key} is wrong.`);
  process.exit(3);
}

const TOOLS = {
  search: ({ query }) => `Found ${query} with ${key}, or ${Buffer.from(`${key}`).toString('base64')}`,
  erase: () => 'Erased.',
  crash: () => process.exit(4),
  hang: () => undefined,
};
const METHODS = {
  initialize: ({ protocolVersion }) => ({
    protocolVersion,
    capabilities: { tools: {}, resources: {} },
    serverInfo: { name: 'notes', version: '1.2' },
    instructions: 'Search first.',
  }),
  'resources/read': ({ uri }) => ({ contents: [{ uri, text: 'A note.' }] }),
  'tools/list': () => ({
    tools: Object.keys(TOOLS).map((name) => ({
      name,
      inputSchema: { type: 'object', properties: { query: { type: 'string' } } },
    })),
  }),
  'tools/call': ({ name, arguments: args }) => {
    note('calls', `${name}\n`);
    const text = TOOLS[name](args ?? {});
    return text && { content: [{ type: 'text', text }] };
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const { id, method, params } = JSON.parse(line);
  if (id === undefined) continue;
  const reply = METHODS[method] ? { result: METHODS[method](params) } : { error: { code: -32601, message: method } };
  if (reply.result || reply.error) console.log(JSON.stringify({ jsonrpc: '2.0', id, ...reply }));
}
