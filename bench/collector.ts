import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { build } from 'esbuild';
import { ROOT } from '../scripts/build.js';
import { count } from '../src/lib/util/text.js';
import { issueBody } from './ingest.js';
import { against, CLI, inTurn, median, type Row, timeNode, times } from './measure.js';

const POLICY = 'create-issue:\nadd-comment: { target: "*", max: 2000 }\ncreate-pull-request:\n';
const FOUR = ['create_issue', 'add_comment', 'create_pull_request', 'missing_tool'];

const BARE_SERVER = `
  import { Server } from '@modelcontextprotocol/sdk/server/index.js';
  import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
  import { CallToolRequestSchema, ListToolsRequestSchema } from '@modelcontextprotocol/sdk/types.js';
  const server = new Server({ name: 'bare', version: '1' }, { capabilities: { tools: {} } });
  server.setRequestHandler(ListToolsRequestSchema, () => ({ tools: [] }));
  server.setRequestHandler(CallToolRequestSchema, () => ({ content: [] }));
  await server.connect(new StdioServerTransport());`;

function collector(folder: string, recording: string): string[] {
  return [CLI, 'serve', '--config', join(folder, 'policy.yml'), '--dir', join(folder, recording)];
}

/** A bare JSON-RPC client, so that the client's own work is not measured. The server gets an empty environment. */
async function start(args: readonly string[]) {
  const child = spawn(process.execPath, args, { env: {}, stdio: ['pipe', 'pipe', 'inherit'] });
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const send = (message: object) => child.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`);
  let id = 0;
  const ask = async (method: string, params = {}) => {
    send({ id: ++id, method, params });
    return JSON.parse((await replies.next()).value).result;
  };
  // Claude Code, Codex and Copilot all try this first, and send `initialize` after the error.
  await ask('server/discover');
  await ask('initialize', {
    protocolVersion: '2025-06-18',
    capabilities: {},
    clientInfo: { name: 'bench', version: '1' },
  });
  send({ method: 'notifications/initialized' });
  const { tools } = await ask('tools/list');
  return {
    tools: tools as { name: string }[],
    async call(name: string, args: object): Promise<void> {
      const result = await ask('tools/call', { name, arguments: args });
      if (!result || result.isError) throw new Error(`A call was refused: ${JSON.stringify(result)}`);
    },
    stop: () => once(child.stdin.end() && child, 'close'),
  };
}

async function msToFirstCall(args: readonly string[]): Promise<number> {
  const begun = performance.now();
  const { call, stop } = await start(args);
  await call('create_issue', { title: 'Round the total once', body: issueBody(1) });
  const ms = performance.now() - begun;
  await stop();
  return ms;
}

async function startUp(folder: string): Promise<Row> {
  const bare = join(folder, 'bare.mjs');
  const stdin = { contents: BARE_SERVER, resolveDir: ROOT };
  await build({ stdin, outfile: bare, bundle: true, minify: true, format: 'esm', platform: 'node' });
  const node = async (): Promise<number> => (await timeNode(['-e', '0'])).ms;
  const [ours, empty] = await inTurn(41, (round) => msToFirstCall(collector(folder, `start-${round}`)), node);
  const [sdk, besideSdk] = await inTurn(15, () => msToFirstCall([bare]), node);
  return {
    what: "From the collector's start to its first accepted call, against `node -e 0`",
    value: ours / empty,
    format: times,
    limit: 5.5,
    aim: 2,
    detail: `${against(ours, empty)}; an empty SDK server takes ${times(sdk / besideSdk)}`,
  };
}

async function toolBytes(folder: string): Promise<Row> {
  const { tools, stop } = await start(collector(folder, 'list'));
  await stop();
  return {
    what: 'JSON of the four common tools',
    value: Buffer.byteLength(JSON.stringify(tools.filter(({ name }) => FOUR.includes(name)))),
    format: (bytes) => count(bytes, 'byte'),
    limit: 3500,
    aim: 2500,
    detail: '',
  };
}

async function lateCall(folder: string): Promise<Row> {
  const [early, late]: [number[], number[]] = [[], []];
  for (let round = 0; round < 3; round++) {
    const { call, stop } = await start(collector(folder, `calls-${round}`));
    for (let number = 1; number <= 1005; number++) {
      const begun = performance.now();
      await call('add_comment', { item_number: number, body: 'Thanks, @someone. See `total()`.' });
      if (Math.abs(number - 10) <= 5) early.push(performance.now() - begun);
      if (Math.abs(number - 1000) <= 5) late.push(performance.now() - begun);
    }
    await stop();
  }
  return {
    what: 'The 1,000th tool call, against the 10th',
    value: median(late) / median(early),
    format: times,
    limit: 2,
    aim: 1,
    detail: against(median(late), median(early)),
  };
}

export async function collectorRows(folder: string): Promise<Row[]> {
  writeFileSync(join(folder, 'policy.yml'), POLICY);
  return [await startUp(folder), await lateCall(folder), await toolBytes(folder)];
}
