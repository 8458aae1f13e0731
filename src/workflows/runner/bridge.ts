import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import type { Environment } from '../../lib/run-context/environment.js';
import { Failure } from '../../lib/util/errors.js';
import { didYouMean, quote } from '../../lib/util/text.js';
import { type Connection, connect } from '../mcp/connection.js';
import { needsBridge, secretsOf, withoutSecrets } from '../mcp/server-secrets.js';
import type { Server, Servers } from '../parse/servers.js';
import { bridgedServer, describeProblem } from './bridged-server.js';
import { carriesKey, listen, newStandIn } from './loopback.js';
import { sendError } from './upstream.js';

/** Long enough to pull an image. */
const STARTUP_SECONDS = 120;

interface BridgeSettings {
  /** The machine's variables. A server inherits only those that say where things are, such as PATH. */
  readonly env: Environment;
  readonly cwd: string;
  readonly signal?: AbortSignal;
}

export interface Bridge {
  /** All servers, as the agent gets them. Those that run outside the sandbox are now loopback addresses. */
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
  readonly server: Server;
  readonly connection: Connection;
}

async function closeAll(running: readonly Running[]): Promise<void> {
  await Promise.all(running.map(({ connection }) => connection.close()));
}

/** Starts every server or none. */
async function startAll(servers: readonly [string, Server][], settings: BridgeSettings): Promise<Running[]> {
  const running: Running[] = [];
  const failures = await Promise.all(
    servers.map(async ([name, server]) => {
      const seconds = server.startupTimeout ?? STARTUP_SECONDS;
      const connection = await connect(server, { ...settings, seconds, limitName: '"tools.startup-timeout"' });
      if (!('problem' in connection)) return void running.push({ name, server, connection });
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

/**
 * Starts the servers that need a secret, Docker or the network, and serves each on loopback. Throws a `Failure` with the
 * reason of each that cannot start.
 */
export async function startBridge(servers: Servers, settings: BridgeSettings): Promise<Bridge> {
  const outside = Object.entries(servers).filter(([, server]) => needsBridge(server));
  if (outside.length === 0) return { servers, ports: [], secrets: [], warnings: [], close: async () => {} };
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
  const bridged = outside.map(([name, { allowed, timeout }]): [string, Server] => [
    name,
    { url: `${http.url}/${encodeURIComponent(name)}`, headers: { Authorization: `Bearer ${key}` }, allowed, timeout },
  ]);
  return {
    servers: { ...servers, ...Object.fromEntries(bridged) },
    ports: [http.port],
    secrets: outside.flatMap(([, server]) => secretsOf(server)).filter(Boolean),
    warnings: running.flatMap(missingTools),
    async close() {
      await Promise.all([http.close(), closeAll(running)]);
    },
  };
}
