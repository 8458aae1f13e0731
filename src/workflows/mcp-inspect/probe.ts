import type { Tool } from '@modelcontextprotocol/sdk/types.js';
import { type ConnectSettings, connect, type Problem } from '../mcp/connection.js';
import type { AnyServer } from '../parse/servers.js';

export type ProbeSettings = Omit<ConnectSettings, 'limitName'>;

/** What a server offers, or why that is unknown and what the server printed. */
export type ProbeResult = { readonly product: string; readonly tools: readonly Tool[] } | Problem;

/** Asks a server for its tools, calls none, and ends what it started. It never throws. */
export async function probe(server: AnyServer, settings: ProbeSettings): Promise<ProbeResult> {
  const connection = await connect(server, { ...settings, limitName: '--timeout' });
  if ('problem' in connection) return connection;
  const { name, version } = connection.client.getServerVersion() ?? {};
  await connection.close();
  return { product: `${name} ${version}`, tools: connection.tools };
}
