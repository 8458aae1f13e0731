// An MCP server on stdio that behaves as its first argument says. It notes how it was started in the workspace's started.jsonl.
import { spawn } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const [mode, ...args] = process.argv.slice(2);
const log = `${process.env.GITHUB_WORKSPACE ?? '.'}/started.jsonl`;
const note = (pid) => appendFileSync(log, `${JSON.stringify({ pid, mode, args, env: process.env })}\n`);
const tool = (name, description, properties = {}, required = []) => ({
  name,
  description,
  inputSchema: { type: 'object', properties, required },
});

const SEARCH = tool(
  'search',
  'Finds notes.\nNewest first.',
  {
    query: { type: 'string', description: 'What to look for' },
    tags: { type: 'array', items: { enum: ['a', 'b'] } },
    limit: { anyOf: [{ type: 'integer' }, { type: 'null' }] },
  },
  ['query'],
);
const RUDE = '\u001b[2J\n::error::x\r##[group]\u202e';
const PAGES = {
  rude: () => ({ tools: [tool(`a${RUDE}`, `b${RUDE} ${process.env.KEY}`, { [RUDE]: { description: RUDE } })] }),
  endless: () => ({ tools: [], nextCursor: 'more' }),
  invalid: () => ({ tools: [{ name: 'search' }] }),
  paged: (cursor) => (cursor ? { tools: [tool('erase', 'Erases a note.')] } : { tools: [SEARCH], nextCursor: '2' }),
};

note(process.pid);
if (mode === 'crash') {
  console.error(`::error::The key ${process.env.KEY} is wrong.\u001b[0m`);
  process.exit(3);
}
if (mode === 'stubborn') {
  const stay = 'process.on("SIGTERM", () => {}); setTimeout(() => {}, 100000)';
  note(spawn(process.execPath, ['-e', stay], { stdio: 'inherit' }).pid);
}
if (mode === 'chatty') console.log('Listening on stdio');

for await (const line of createInterface({ input: process.stdin })) {
  const { id, method, params } = JSON.parse(line);
  if (id === undefined || mode === 'silent' || mode === 'stubborn') continue;
  const result =
    method === 'initialize'
      ? {
          protocolVersion: params.protocolVersion,
          capabilities: mode === 'toolless' ? {} : { tools: {} },
          serverInfo: { name: mode === 'rude' ? RUDE : 'notes', version: '1.2' },
        }
      : (PAGES[mode] ?? PAGES.paged)(params?.cursor);
  console.log(JSON.stringify({ jsonrpc: '2.0', id, result }));
}
