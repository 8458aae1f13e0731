import { setTimeout } from 'node:timers/promises';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport, StreamableHTTPError } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import type { Transport } from '@modelcontextprotocol/sdk/shared/transport.js';
import { ListToolsResultSchema, type Tool } from '@modelcontextprotocol/sdk/types.js';
import type { Environment } from '../../lib/run-context/environment.js';
import { Failure, messageOf } from '../../lib/util/errors.js';
import { asArray, dig } from '../../lib/util/json.js';
import { NAME, VERSION } from '../../lib/util/product.js';
import { count } from '../../lib/util/text.js';
import type { Server } from '../parse/servers.js';
import { ChildTransport } from './child.js';

const MAX_PAGES = 100;
const TERMINATE_SESSION_MS = 1000;

export interface ProbeSettings {
  readonly env: Environment;
  readonly cwd: string;
  readonly seconds: number;
  readonly signal: AbortSignal;
}

/** What a server offers, or why that is unknown and what the server printed. */
export type ProbeResult =
  | { readonly product: string; readonly tools: readonly Tool[] }
  | { readonly problem: string; readonly output?: string };

function transportTo(server: Server, settings: ProbeSettings): Transport {
  if ('command' in server) return new ChildTransport(server, settings);
  const { url, headers } = server;
  if (!URL.canParse(url) || !/^https?:/i.test(url)) throw new Failure('Its "url" is not an http or https address.');
  return new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers } });
}

async function fetchTools(client: Client, transport: Transport, timeout: number): Promise<ProbeResult> {
  await client.connect(transport, { timeout });
  const { name, version } = client.getServerVersion() ?? {};
  const found = { product: `${name} ${version}`, tools: [] as Tool[] };
  if (!client.getServerCapabilities()?.tools) return found;
  let cursor: string | undefined;
  for (let page = 0; page < MAX_PAGES; page++) {
    // `listTools` would also compile each output schema, and fail on one that we never use.
    const reply = await client.request({ method: 'tools/list', params: { cursor } }, ListToolsResultSchema, {
      timeout,
    });
    found.tools = found.tools.concat(reply.tools);
    cursor = reply.nextCursor;
    if (!cursor) return found;
  }
  throw new Failure(`Its list of tools does not end after ${MAX_PAGES} pages.`);
}

function explain(error: unknown): string {
  if (error instanceof Failure) return error.message;
  const status = error instanceof StreamableHTTPError ? (error.code ?? 0) : 0;
  if (status >= 400)
    return `It answered HTTP ${status}. Check its "${[401, 403].includes(status) ? 'headers' : 'url'}".`;
  const cause = dig(error, 'cause');
  if (error instanceof TypeError && cause) {
    return `It could not be reached: ${messageOf(cause) || dig(cause, 'code')}. Check its "url".`;
  }
  const [issue] = asArray(dig(error, 'issues'));
  if (!issue) return `It did not list its tools: ${messageOf(error)}`;
  return `Its answer is not valid MCP, at "${asArray(dig(issue, 'path')).join('.')}": ${dig(issue, 'message')}.`;
}

/** Rejects when the time is up or the user interrupts. */
async function deadline({ seconds, signal }: ProbeSettings): Promise<never> {
  await setTimeout(seconds * 1000, undefined, { signal, ref: false }).catch(() => {});
  if (signal.aborted) throw new Failure('Interrupted before it answered.');
  throw new Failure(`It did not answer within ${count(seconds, 'second')}. If it is slow to start, raise --timeout.`);
}

/** Asks a server for its tools, calls none, and ends what it started. It never throws. */
export async function probe(server: Server, settings: ProbeSettings): Promise<ProbeResult> {
  const client = new Client({ name: NAME, version: VERSION });
  let transport: Transport | undefined;
  try {
    transport = transportTo(server, settings);
    // The SDK's own limit for a request must not come first.
    return await Promise.race([fetchTools(client, transport, settings.seconds * 2000), deadline(settings)]);
  } catch (error) {
    const child = transport instanceof ChildTransport ? transport : undefined;
    return { problem: child?.exitReason ?? explain(error), output: child?.output };
  } finally {
    if (transport instanceof StreamableHTTPClientTransport) {
      const terminated = transport.terminateSession().catch(() => {});
      await Promise.race([terminated, setTimeout(TERMINATE_SESSION_MS, undefined, { ref: false })]);
    }
    await transport?.close();
  }
}
