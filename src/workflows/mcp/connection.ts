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
import type { AnyServer } from '../parse/servers.js';
import { ChildTransport } from './child.js';
import { scriptTransport } from './script-server.js';
import { type StartFolder, startFolder } from './start-folder.js';

const MAX_PAGES = 100;
const SHOWN_LINES = 10;
const TERMINATE_SESSION_MS = 1000;

export interface ConnectSettings {
  readonly env: Environment;
  readonly cwd: string;
  /** Whether the server runs outside the agent's sandbox, so that it must not obey the files in `cwd`. */
  readonly isOutside?: boolean;
  /** How long the server may take to start and to list its tools. */
  readonly seconds: number;
  /** The name of the setting from which `seconds` comes. */
  readonly limitName: string;
  readonly signal?: AbortSignal;
}

/** Why a server does not answer, and what it printed. Both may hold its secrets. */
export interface Problem {
  readonly problem: string;
  readonly output?: string;
}

export function describeProblem({ problem, output }: Problem): string {
  const last = output?.trim().split('\n').slice(-SHOWN_LINES).join('\n');
  return last ? `${problem} It printed:\n${last}` : problem;
}

export interface Connection {
  readonly client: Client;
  readonly tools: readonly Tool[];
  /** Set once the server's process has ended by itself. */
  ended(): Problem | undefined;
  /** Also ends the server's processes. */
  close(): Promise<void>;
}

function transportTo(server: AnyServer, settings: ConnectSettings): Transport {
  if ('scripts' in server) return scriptTransport(server, settings);
  if ('command' in server) return new ChildTransport(server, settings);
  const { url, headers } = server;
  if (!URL.canParse(url) || !/^https?:/i.test(url)) throw new Failure('Its "url" is not an http or https address.');
  return new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers } });
}

/** Asks for every page of a server's tools. */
export async function fetchTools(client: Client, timeout: number): Promise<Tool[]> {
  if (!client.getServerCapabilities()?.tools) return [];
  let tools: Tool[] = [];
  let cursor: string | undefined;
  for (let page = 0; page < MAX_PAGES; page++) {
    // `listTools` would also compile each output schema, and fail on one that we never use.
    const reply = await client.request({ method: 'tools/list', params: { cursor } }, ListToolsResultSchema, {
      timeout,
    });
    tools = tools.concat(reply.tools);
    cursor = reply.nextCursor;
    if (!cursor) return tools;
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
async function deadline({ seconds, limitName, signal }: ConnectSettings): Promise<never> {
  await setTimeout(seconds * 1000, undefined, { signal, ref: false }).catch(() => {});
  if (signal?.aborted) throw new Failure('Interrupted before it answered.');
  throw new Failure(
    `It did not answer within ${count(seconds, 'second')}. If it is slow to start, raise ${limitName}.`,
  );
}

/** Starts or reaches a server, and asks for its tools. It never throws, and leaves nothing running after a problem. */
export async function connect(server: AnyServer, settings: ConnectSettings): Promise<Connection | Problem> {
  const client = new Client({ name: NAME, version: VERSION });
  let transport: Transport | undefined;
  let folder: StartFolder | undefined;
  const child = (): ChildTransport | undefined => (transport instanceof ChildTransport ? transport : undefined);

  function ended(): Problem | undefined {
    const problem = child()?.exitReason;
    return problem ? { problem, output: child()?.output } : undefined;
  }

  async function close(): Promise<void> {
    if (transport instanceof StreamableHTTPClientTransport) {
      const terminated = transport.terminateSession().catch(() => {});
      await Promise.race([terminated, setTimeout(TERMINATE_SESSION_MS, undefined, { ref: false })]);
    }
    await transport?.close();
    folder?.remove();
  }

  try {
    if (settings.isOutside && 'command' in server) {
      folder = startFolder(server, settings.cwd, settings.env);
      transport = new ChildTransport({ ...server, env: { GITHUB_WORKSPACE: settings.cwd, ...server.env } }, folder);
    } else transport = transportTo(server, settings);
    // The SDK's own limit for a request must not come first.
    const timeout = settings.seconds * 2000;
    const listed = client.connect(transport, { timeout }).then(() => fetchTools(client, timeout));
    return { client, tools: await Promise.race([listed, deadline(settings)]), ended, close };
  } catch (error) {
    const problem = ended() ?? { problem: explain(error), output: child()?.output };
    const hint = ended() && folder?.hint;
    await close();
    return hint ? { ...problem, problem: `${problem.problem} ${hint}` } : problem;
  }
}
