import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { JsonObject } from '../../lib/util/json.js';
import type { Server, Servers } from '../parse/servers.js';
import type { EngineRun } from './engine.js';

export const LOG_FILE = 'agent.log';

export { SHARED_DIR } from '../../lib/run-context/workspace.js';

/** A flag and its value, or nothing if there is no value. */
export function flag(name: string, value: string | number | undefined): string[] {
  return value === undefined ? [] : [name, String(value)];
}

/** Whether the checkout has one of these paths. */
export function inCheckout({ workspace }: EngineRun, ...paths: string[]): boolean {
  return paths.some((path) => existsSync(join(workspace, path)));
}

/** The tool that starts a sub-agent is an engine's largest, so it is offered only if the workflow or the checkout has one. */
export function hasAgents(run: EngineRun, ...folders: string[]): boolean {
  return Object.keys(run.agents).length > 0 || inCheckout(run, ...folders);
}

export function agentFiles(
  agents: Readonly<Record<string, string>>,
  pathOf: (name: string) => string,
): Record<string, string> {
  return Object.fromEntries(Object.entries(agents).map(([name, text]) => [pathOf(name), text]));
}

/** A server's keys that every engine reads. It has further ones, which only we do. */
export function programOf({ command, args, env }: Extract<Server, { command: string }>): JsonObject {
  return { command, args, env };
}

/** The `mcpServers` file that most clients read. `extra` gives the keys that one of them adds to a server. */
export function mcpJson(servers: Servers, extra: (server: Server) => JsonObject = () => ({})): string {
  const entries = Object.entries(servers).map(([name, server]) => [
    name,
    {
      ...('url' in server ? { type: 'http', url: server.url, headers: server.headers } : programOf(server)),
      ...extra(server),
    },
  ]);
  return JSON.stringify({ mcpServers: Object.fromEntries(entries) }, null, 2);
}

export function sharedAgentPath(name: string): string {
  return `.agents/agents/${name}.agent.md`;
}
