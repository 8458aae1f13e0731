import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { shellCommand } from '../../src/lib/util/shell.js';
import { scratch } from '../support/scratch.js';
import type { ToolCall } from '../support/scripted-model.js';

export const KEY = 'made-up-model-key-4f1c9a';

export interface RealEngine {
  id: string;
  /** The variables that point it at a scripted model, with the made-up key, and turn its telemetry off. */
  env(url: string): Record<string, string>;
  shell(command: string): ToolCall;
  tool(server: string, tool: string, input: object): ToolCall;
  /** A call to one of the collector's tools. */
  output(tool: string, input: object): ToolCall;
  /** The calls that give a task to a sub-agent, and wait for it. */
  delegate(agent: string, task: string): ToolCall[];
}

export const claude: RealEngine = {
  id: 'claude',
  env: (url) => ({
    ANTHROPIC_API_KEY: KEY,
    ANTHROPIC_BASE_URL: url,
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    DISABLE_AUTOUPDATER: '1',
  }),
  shell: (command) => ({ name: 'Bash', input: { command } }),
  tool: (server, tool, input) => ({ name: `mcp__${server}__${tool}`, input }),
  output: (tool, input) => claude.tool('safe-outputs', tool, input),
  delegate: (agent, prompt) => [
    { name: 'Agent', input: { subagent_type: agent, description: 'A task', prompt, run_in_background: false } },
  ],
};

/** Codex takes its provider and its telemetry settings from its configuration: see `codexSettings`. */
export const codex: RealEngine = {
  id: 'codex',
  env: (url) => ({ CODEX_API_KEY: KEY, OPENAI_BASE_URL: `${url}/v1` }),
  shell: (cmd) => ({ name: 'exec_command', input: { cmd } }),
  tool: (server, name, input) => ({ name, input, namespace: `mcp__${server.replaceAll('-', '_')}` }),
  output: (tool, input) => codex.tool('safe-outputs', tool, input),
  delegate: (agent, message) =>
    [
      { name: 'spawn_agent', input: { agent_type: agent, task_name: 'task', message, fork_turns: 'none' } },
      { name: 'wait_agent', input: { timeout_ms: 120_000 } },
    ].map((call) => ({ ...call, namespace: 'collaboration' })),
};

export const copilot: RealEngine = {
  id: 'copilot',
  env: (url) => ({
    COPILOT_PROVIDER_TYPE: 'anthropic',
    COPILOT_PROVIDER_BASE_URL: url,
    COPILOT_PROVIDER_API_KEY: KEY,
    COPILOT_MODEL: 'claude-sonnet-4.5',
    COPILOT_OFFLINE: 'true',
    COPILOT_AUTO_UPDATE: 'false',
  }),
  shell: (command) => ({ name: 'bash', input: { command, description: 'Run a command' } }),
  tool: (server, tool, input) => ({ name: `${server}-${tool}`, input }),
  output: (tool, input) => copilot.tool('safe-outputs', tool, input),
  delegate: (agent, prompt) => [
    { name: 'task', input: { agent_type: agent, name: 'task', description: 'A task', prompt, mode: 'sync' } },
  ],
};

export const ENGINES = [claude, codex, copilot];

/** Values for `codex --config` that do what `env` does for the other engines. */
function codexSettings(url: string): string[] {
  const off = [
    'analytics.enabled',
    'feedback.enabled',
    'check_for_update_on_startup',
    'features.plugins',
    'features.apps',
  ];
  return [
    'model_provider="scripted"',
    `model_providers.scripted={name="scripted",base_url="${url}/v1",wire_api="responses",env_key="CODEX_API_KEY"}`,
    `chatgpt_base_url="${url}"`,
    ...off.map((name) => `${name}=false`),
  ];
}

/** A folder for the path. Its `codex` starts the real one against the scripted model, and its `npm` installs nothing. */
export function programs(url: string): string {
  const settings = codexSettings(url).flatMap((setting) => ['--config', setting]);
  const real = shellCommand([`${process.env.TEST_ENGINES_DIR}/bin/codex`]);
  // These go last, so that they win over the caller's. The run action writes the same settings itself.
  const scripts = {
    codex: `#!/bin/sh\n[ -z "$SAFE_OUTPUTS_AGENT_DIR" ] || exec ${real} "$@"\nexec ${real} "$@" ${shellCommand(settings)}\n`,
    npm: '#!/bin/sh\n',
  };
  const bin = scratch(scripts);
  for (const name of Object.keys(scripts)) chmodSync(join(bin, name), 0o755);
  return bin;
}
