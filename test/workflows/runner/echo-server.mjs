// An MCP server on stdio, whose tools answer with its arguments and its GITHUB_ variables.
import { createInterface } from 'node:readline';

const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => name.startsWith('GITHUB_')));
const METHODS = {
  initialize: ({ protocolVersion }) => ({
    protocolVersion,
    capabilities: { tools: {} },
    serverInfo: { name: 'echo', version: '1' },
  }),
  'tools/list': () => ({
    tools: ['get_job_logs', 'issue_read', 'get_me'].map((name) => ({ name, inputSchema: { type: 'object' } })),
  }),
  'tools/call': () => ({
    content: [{ type: 'text', text: JSON.stringify({ args: process.argv.slice(2).join(' '), env }) }],
  }),
};

for await (const line of createInterface({ input: process.stdin })) {
  const { id, method, params } = JSON.parse(line);
  if (id !== undefined) console.log(JSON.stringify({ jsonrpc: '2.0', id, result: METHODS[method](params) }));
}
