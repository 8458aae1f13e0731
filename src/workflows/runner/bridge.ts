import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import type { Environment } from '../../lib/run-context/environment.js';
import { Failure } from '../../lib/util/errors.js';
import { didYouMean, quote } from '../../lib/util/text.js';
import { type Connection, connect, describeProblem } from '../mcp/connection.js';
import { callSeconds, startupLimit } from '../mcp/limits.js';
import { secretsOf, withoutSecrets } from '../mcp/server-secrets.js';
import type { AnyServer, AnyServers, Server, Servers } from '../parse/servers.js';
import { bridgedServer } from './bridged-server.js';
import { carriesKey, listen, newStandIn } from './loopback.js';
import { sendError } from './upstream.js';

interface BridgeSettings {
  /** The machine's variables. A server inherits only those that say where things are, such as PATH. */
  readonly env: Environment;
  readonly cwd: string;
  readonly signal?: AbortSignal;
}

export interface Bridge {
  /** The same servers, as the agent gets them: each is a loopback address. */
  readonly servers: Servers;
  readonly ports: number[];
  /** The servers' secrets, to be kept out of logs and items. */
  readonly secrets: string[];
  readonly warnings: string[];
  /** Also ends the servers' processes. */
  close(): Promise<void>;
}

interface Running {
  readonly name: string;
  readonly server: AnyServer;
  readonly connection: Connection;
  /** The limit of a call. */
  readonly seconds?: number;
}

async function closeAll(running: readonly Running[]): Promise<void> {
  await Promise.all(running.map(({ connection }) => connection.close()));
}

/** Starts every server or none. */
async function startAll(servers: readonly [string, AnyServer][], settings: BridgeSettings): Promise<Running[]> {
  const running: Running[] = [];
  // A limit that is no number must fail before anything has started.
  const limited = servers.map(([name, server]) => ({
    name,
    server,
    limit: startupLimit(server),
    seconds: callSeconds(server),
  }));
  const failures = await Promise.all(
    limited.map(async ({ name, server, limit, seconds }) => {
      const connection = await connect(server, { ...settings, ...limit, isOutside: true });
      if (!('problem' in connection)) return void running.push({ name, server, connection, seconds });
      return `The MCP server ${name} could not start. ${describeProblem(withoutSecrets(connection, secretsOf(server)))}`;
    }),
  );
  if (!failures.some(Boolean)) return running;
  await closeAll(running);
  throw new Failure(failures.filter(Boolean).join('\n'));
}

function missingTools({ name, server: { allowed = [] }, connection }: Running): string[] {
  const offered = connection.tools.map((tool) => tool.name);
  return allowed
    .filter((tool) => !offered.includes(tool))
    .map((tool) => `The workflow allows ${quote(tool)}, which ${name} does not offer.${didYouMean(tool, offered)}`);
}

/** Starts servers and serves each on loopback. Throws a `Failure` with the reason of each that cannot start. */
export async function startBridge(servers: AnyServers, settings: BridgeSettings): Promise<Bridge> {
  const outside = Object.entries(servers);
  if (outside.length === 0) return { servers: {}, ports: [], secrets: [], warnings: [], close: async () => {} };
  const running = await startAll(outside, settings);
  const key = newStandIn();

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const found = running.find(({ name }) => request.url === `/${encodeURIComponent(name)}`);
    if (!found) return sendError(response, 404, 'There is no server at this address.');
    if (!carriesKey(request.headers.authorization, key)) {
      return sendError(response, 403, 'Send the "Authorization" header of the MCP configuration.');
    }
    if (request.method !== 'POST') return sendError(response.setHeader('allow', 'POST'), 405, 'Only POST is served.');
    const front = bridgedServer(found.name, found.server, found.connection);
    // The reply is an event stream, whose headers are sent at once: clients give up early on a silent connection.
    const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined });
    response.on('close', () => void front.close());
    await front.connect(transport);
    await transport.handleRequest(request, response);
  }

  const http = await listen(
    createServer((request, response) => {
      handle(request, response).catch(() => sendError(response, 500, 'The request could not be passed on.'));
    }),
  );
  const bridged = running.map(({ name, server: { allowed }, seconds }): [string, Server] => [
    name,
    {
      url: `${http.url}/${encodeURIComponent(name)}`,
      headers: { Authorization: `Bearer ${key}` },
      allowed,
      // The engine waits a little longer, so that the agent gets the bridge's own message.
      timeout: seconds && seconds + 5,
    },
  ]);
  return {
    servers: Object.fromEntries(bridged),
    ports: [http.port],
    secrets: outside.flatMap(([, server]) => secretsOf(server)).filter(Boolean),
    warnings: running.flatMap(missingTools),
    async close() {
      await Promise.all([http.close(), closeAll(running)]);
    },
  };
}
