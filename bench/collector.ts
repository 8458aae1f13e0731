import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { CLI, median, type Row, ratioRow, timeNode } from './measure.js';

const POLICY = 'create-issue:\nadd-comment: { target: "*", max: 2000 }\ncreate-pull-request:\n';
const FOUR = ['create_issue', 'add_comment', 'create_pull_request', 'missing_tool'];

/** A bare JSON-RPC client, so that the client's own work is not measured. */
async function start(folder: string, recording: string) {
  const args = [CLI, 'serve', '--config', join(folder, 'policy.yml'), '--dir', join(folder, recording)];
  const child = spawn(process.execPath, args, { env: {}, stdio: ['pipe', 'pipe', 'inherit'] });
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
  return { tools: tools as { name: string }[], ask, args, stop: () => once(child.stdin.end() && child, 'close') };
}

async function startUp(folder: string): Promise<Row[]> {
  const [ours, bare]: [number[], number[]] = [[], []];
  for (let round = 0; round < 31; round++) {
    bare.push((await timeNode(['-e', '0'])).ms);
    const begun = performance.now();
    const { stop } = await start(folder, 'start');
    ours.push(performance.now() - begun);
    await stop();
  }
  const { tools, args, stop } = await start(folder, 'start');
  await stop();
  const bytes = Buffer.byteLength(JSON.stringify(tools.filter(({ name }) => FOUR.includes(name))));
  const { megabytes } = await timeNode(args, true);
  const detail = `${median(ours).toFixed(0)} ms against ${median(bare).toFixed(0)} ms; peak ${megabytes.toFixed(0)} MB`;
  return [
    ratioRow('Collector, from start to its tool list, against `node -e 0`', median(ours) / median(bare), 2.3, detail),
    {
      what: 'JSON of the four common tools',
      figure: `${bytes.toLocaleString('en-US')} bytes`,
      detail: FOUR.join(', '),
      holds: bytes <= 3500,
    },
  ];
}

async function lateCall(folder: string): Promise<Row> {
  const [early, late]: [number[], number[]] = [[], []];
  for (let round = 0; round < 3; round++) {
    const { ask, stop } = await start(folder, `calls-${round}`);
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
  return [...(await startUp(folder)), await lateCall(folder)];
}
