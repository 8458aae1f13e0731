import { delimiter, join } from 'node:path';
import { UsageError } from '../../lib/util/errors.js';
import { NAME } from '../../lib/util/product.js';
import { isBridged } from '../mcp/server-secrets.js';
import type { AnyServer, Servers } from '../parse/servers.js';
import { startBridge } from './bridge.js';
import type { AgentRequest } from './run-agent.js';
import { addGh, addServerCommands } from './shell-commands.js';
import { problemWithCommands } from './task.js';

/** The agent's way to its servers and to GitHub. */
export interface ToolConnections {
  /** With the commands that were added to the shell: in its path, its grants and its prompt. */
  readonly request: AgentRequest;
  readonly servers: Servers;
  readonly ports: readonly number[];
  readonly warnings: readonly string[];
  readonly secrets: readonly string[];
}

/** Starts what serves the agent's tools from this process. Each part adds to `closers` as soon as it runs. */
export async function connectTools(request: AgentRequest, closers: (() => unknown)[]): Promise<ToolConnections> {
  const { hostEnv, env, workspace, signal, sandbox, ghToken, prompt, grants, toolTimeout, startupTimeout } = request;
  const problem = problemWithCommands(request);
  if (problem) throw new UsageError(problem);
  const all = Object.entries(request.servers ?? {}).map(([name, server]): [string, AnyServer] => [
    name,
    name === NAME ? server : { timeout: toolTimeout, startupTimeout, ...server },
  ]);
  const settings = { bin: join(request.dir, 'commands'), hostEnv, path: env?.PATH ?? hostEnv.PATH };
  const gh = ghToken === undefined ? undefined : await addGh(ghToken, settings);
  closers.push(() => gh?.close());
  const outside = Object.fromEntries(all.filter(([name, server]) => name !== NAME && isBridged(server, sandbox)));
  const bridge = await startBridge(outside, { env: hostEnv, cwd: workspace, signal });
  closers.push(bridge.close);
  const servers = { ...Object.fromEntries(all), ...bridge.servers } as Servers;

  // Each command starts its server anew, so a browser would lose its page between two of them.
  const { playwright: _, ...callable } = servers;
  const added = [gh ?? [], request.cliProxy ? addServerCommands(callable, settings) : []].flat();
  const commands = added.flatMap(({ names }) => names.map((name) => `${name}:*`));
  const withCommands: AgentRequest = {
    ...request,
    env: { ...env, PATH: [settings.bin, settings.path].filter(Boolean).join(delimiter) },
    grants: { ...grants, bash: grants?.bash === 'all' ? 'all' : [...(grants?.bash ?? []), ...commands] },
    prompt: prompt && `${[prompt.trimEnd(), ...added.map(({ note }) => note)].join('\n\n')}\n`,
  };
  return {
    request: added.length > 0 ? withCommands : request,
    servers,
    ports: [bridge, ...added].flatMap(({ ports }) => ports),
    warnings: [bridge, ...added].flatMap(({ warnings }) => warnings),
    secrets: [...bridge.secrets, ...(ghToken ? [ghToken] : [])],
  };
}
