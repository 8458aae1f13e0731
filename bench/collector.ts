import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { build } from 'esbuild';
import { ROOT } from '../scripts/build.js';
import { count } from '../src/lib/util/text.js';
import { CLI, median, type Row, ratioRow, timeNode } from './measure.js';

const POLICY = 'create-issue:\nadd-comment: { target: "*", max: 2000 }\ncreate-pull-request:\n';
const FOUR = ['create_issue', 'add_comment', 'create_pull_request', 'missing_tool'];

const BARE_SERVER = `
  import { Server } from '@modelcontextprotocol/sdk/server/index.js';
  import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
  import { ListToolsRequestSchema } from '@modelcontextprotocol/sdk/types.js';
  const server = new Server({ name: 'bare', version: '1' }, { capabilities: { tools: {} } });
  server.setRequestHandler(ListToolsRequestSchema, () => ({ tools: [] }));
  await server.connect(new StdioServerTransport());`;

function collector(folder: string, recording: string): string[] {
  return [CLI, 'serve', '--config', join(folder, 'policy.yml'), '--dir', join(folder, recording)];
}

/** A bare JSON-RPC client, so that the client's own work is not measured. */
async function start(args: readonly string[], env: NodeJS.ProcessEnv = {}) {
  const child = spawn(process.execPath, args, { env, stdio: ['pipe', 'pipe', 'inherit'] });
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const send = (message: object) => child.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`);
  let id = 0;
  const ask = async (method: string, params = {}) => {
    send({ id: ++id, method, params });
    return JSON.parse((await replies.next()).value).result;
  };
  await ask('initialize', {
    protocolVersion: '2025-06-18',
    capabilities: {},
    clientInfo: { name: 'bench', version: '1' },
  });
  send({ method: 'notifications/initialized' });
  const { tools } = await ask('tools/list');
  return { tools: tools as { name: string }[], ask, stop: () => once(child.stdin.end() && child, 'close') };
}

async function msToToolList(args: readonly string[], env: NodeJS.ProcessEnv): Promise<number> {
  const begun = performance.now();
  const { stop } = await start(args, env);
  const ms = performance.now() - begun;
  await stop();
  return ms;
}

async function startUp(folder: string, where: string, env: NodeJS.ProcessEnv, bound: number): Promise<Row> {
  const [ours, sdk, node]: [number[], number[], number[]] = [[], [], []];
  for (let round = 0; round < 31; round++) {
    node.push((await timeNode(['-e', '0'], { env })).ms);
    ours.push(await msToToolList(collector(folder, 'start'), env));
    sdk.push(await msToToolList([join(folder, 'bare.mjs')], env));
  }
  const { megabytes } = await timeNode(collector(folder, 'start'), { env, withPeak: true });
  const detail = `${median(ours).toFixed(0)} ms against ${median(node).toFixed(0)} ms; peak ${megabytes.toFixed(0)} MB; a bare SDK server ${(median(sdk) / median(node)).toFixed(2)}×`;
  const what = `Collector, from start to its tool list, against \`node -e 0\`, ${where}`;
  return ratioRow(what, median(ours) / median(node), bound, detail);
}

async function toolBytes(folder: string): Promise<Row> {
  const { tools, stop } = await start(collector(folder, 'start'));
  await stop();
  const bytes = Buffer.byteLength(JSON.stringify(tools.filter(({ name }) => FOUR.includes(name))));
  const what = 'JSON of the four common tools';
  return { what, figure: count(bytes, 'byte'), detail: FOUR.join(', '), holds: bytes <= 3500 };
}

async function lateCall(folder: string): Promise<Row> {
  const [early, late]: [number[], number[]] = [[], []];
  for (let round = 0; round < 3; round++) {
    const { ask, stop } = await start(collector(folder, `calls-${round}`));
    for (let call = 1; call <= 1005; call++) {
      const begun = performance.now();
      const { isError } = await ask('tools/call', {
        name: 'add_comment',
        arguments: { item_number: call, body: 'Thanks, @someone. See `total()`.' },
      });
      if (isError) throw new Error(`Call ${call} was refused.`);
      if (Math.abs(call - 10) <= 5) early.push(performance.now() - begun);
      if (Math.abs(call - 1000) <= 5) late.push(performance.now() - begun);
    }
    await stop();
  }
  const detail = `${median(late).toFixed(2)} ms against ${median(early).toFixed(2)} ms`;
  return ratioRow('The 1,000th tool call against the 10th', median(late) / median(early), 2, detail);
}

export async function collectorRows(folder: string): Promise<Row[]> {
  writeFileSync(join(folder, 'policy.yml'), POLICY);
  const stdin = { contents: BARE_SERVER, resolveDir: ROOT };
  await build({
    stdin,
    outfile: join(folder, 'bare.mjs'),
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'node',
  });
  return [
    await startUp(folder, "in the shell's environment", process.env, 2.3),
    await startUp(folder, 'in an empty environment', {}, Number.POSITIVE_INFINITY),
    await toolBytes(folder),
    await lateCall(folder),
  ];
}
