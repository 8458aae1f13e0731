import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { ITEMS_FILE } from '../../lib/recording/manifest.js';
import { type Environment, RUN_VARIABLES } from '../../lib/run-context/environment.js';
import { NAME } from '../../lib/util/product.js';
import { shellCommand } from '../../lib/util/shell.js';
import { keptFolders } from '../../pipeline/kept-folders.js';
import type { Policy } from '../../policy/policy.js';
import type { Server } from '../parse/servers.js';
import type { AgentRequest } from './run-agent.js';
import { describeRun } from './run-description.js';

export interface Collector {
  readonly policy: Policy;
  /** The folder to record into. */
  readonly dir: string;
  /** The path of our command line's bundle. */
  readonly cli: string;
}

/** The variables that name the recording's file: ours, and gh-aw's. */
export function recordingVariables(dir: string): Record<string, string> {
  const names = ['SAFE_OUTPUTS', 'GH_AW_SAFE_OUTPUTS', 'GITHUB_AW_SAFE_OUTPUTS'];
  return Object.fromEntries(names.map((name) => [name, join(dir, ITEMS_FILE)]));
}

export function policyJson({ block }: Policy): string {
  return JSON.stringify({ 'safe-outputs': block });
}

/** Starts a recording, or keeps the one that is there. Writes the policy into `folder`, and returns the server. */
export function setUpCollector(collector: Collector, folder: string, workspace: string, hostEnv: Environment): Server {
  const { policy, dir, cli } = collector;
  const policyFile = join(folder, 'policy.json');
  mkdirSync(dir, { recursive: true });
  appendFileSync(join(dir, ITEMS_FILE), '');
  writeFileSync(policyFile, policyJson(policy));
  // Some agent CLIs start a server with an empty environment, so all that it needs is named here. No token is.
  const passed = [...RUN_VARIABLES, 'PATH', 'RUNNER_TEMP'].flatMap((name) =>
    hostEnv[name] ? [[name, hostEnv[name]]] : [],
  );
  const env = { ...Object.fromEntries(passed), SAFE_OUTPUTS_WORKSPACE: workspace };
  return { command: process.execPath, args: [cli, 'serve', '--config', policyFile, '--dir', dir], env };
}

/**
 * Lets an agent record items, through the MCP server or through `safe-outputs emit`, and write to the policy's
 * memories. It also tells the agent what the run is about.
 */
export function withCollector(request: AgentRequest, collector: Collector): AgentRequest {
  const { workspace, hostEnv, prompt, env, writable = [], visible = [] } = request;
  const { policy, dir, cli } = collector;
  const bin = join(request.dir, 'bin');
  mkdirSync(bin, { recursive: true });
  writeFileSync(join(bin, NAME), `#!/bin/sh\nexec ${shellCommand([process.execPath, cli])} "$@"\n`, { mode: 0o755 });
  return {
    ...request,
    prompt: prompt && `${prompt.trimEnd()}\n\n${describeRun(hostEnv, workspace)}`,
    ...(keptFolders(policy).length > 0 && { grants: { ...request.grants, memory: true } }),
    servers: { [NAME]: setUpCollector(collector, request.dir, workspace, hostEnv), ...request.servers },
    env: {
      ...env,
      ...recordingVariables(dir),
      SAFE_OUTPUTS_CONFIG: policyJson(policy),
      SAFE_OUTPUTS_WORKSPACE: workspace,
      PATH: [bin, env?.PATH ?? hostEnv.PATH].filter(Boolean).join(delimiter),
    },
    writable: [...writable, dir],
    visible: [...visible, dirname(cli)],
  };
}
