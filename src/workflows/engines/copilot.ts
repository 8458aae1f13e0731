import { join } from 'node:path';
import { asArray, asNumber, asString, dig, type JsonObject } from '../../lib/util/json.js';
import { NAME } from '../../lib/util/product.js';
import { countByName } from '../../lib/util/sums.js';
import type { Usage } from '../../operations/run-status/usage.js';
import { callMilliseconds } from '../mcp/limits.js';
import { expression } from '../parse/syntax.js';
import type { Activity, Engine, EngineRun, EngineSetup, EngineStart } from './engine.js';
import { agentFiles, flag, hasAgents, inCheckout, mcpJson, SHARED_DIR } from './launch.js';
import { eventsIn, failedAmong } from './log.js';

const BLOCKED = `Your organization's Copilot policy blocks the MCP server ${NAME}. Ask an owner to allow MCP servers, or use another engine.`;

/** Copilot only warns of this, and goes on without the tools that record. */
function blocksCollector({ data }: JsonObject): boolean {
  const [, names = ''] = asString(dig(data, 'message'))?.split('blocked by policy:') ?? [];
  return names.includes(`'${NAME}'`);
}

function parseLog(text: string): Usage {
  const events = eventsIn(text);
  const ofType = (wanted: string): JsonObject[] => events.filter(({ type }) => type === wanted);
  const result = ofType('result').at(-1);
  const calls = ofType('assistant.message').flatMap((event) => asArray(dig(event, 'data', 'toolRequests')));
  const exitCode = asNumber(result?.exitCode);
  const reason = asString(dig(ofType('session.error').at(-1), 'data', 'message'));
  const failure = exitCode === 0 ? undefined : (reason ?? (exitCode && `Copilot ended with exit code ${exitCode}.`));
  return {
    model: events.map((event) => asString(dig(event, 'data', 'model'))).findLast(Boolean),
    toolCalls: countByName(calls.map((call) => asString(dig(call, 'name')))),
    turns: ofType('assistant.turn_start').length || undefined,
    durationMs: asNumber(dig(result, 'usage', 'sessionDurationMs')),
    failedServers: failedAmong(asArray(dig(ofType('session.mcp_servers_loaded').at(-1), 'data', 'servers'))),
    errors: [...(ofType('session.warning').some(blocksCollector) ? [BLOCKED] : []), ...(failure ? [failure] : [])],
    unfinished: !result,
  };
}

function describe({ type, data }: JsonObject): Activity[] {
  const text = asString(dig(data, 'content'));
  if (type === 'assistant.message') return text ? [{ kind: 'text', text }] : [];
  if (type === 'tool.execution_start')
    return [{ kind: 'call', tool: String(dig(data, 'toolName')), input: dig(data, 'arguments') }];
  const failed = type === 'tool.execution_complete' && dig(data, 'success') === false;
  return failed ? [{ kind: 'error', text: asString(dig(data, 'error', 'message')) ?? '' }] : [];
}

/** The tools that the model is offered. A server's name stands for its tools. */
function offeredTools(run: EngineRun): string[] {
  const { grants, servers } = run;
  if (grants.read === false) return Object.keys(servers);
  return [
    ...['view', 'glob', 'grep', 'rg'],
    ...(hasAgents(run, '.github/agents', '.claude/agents') ? ['task', 'read_agent'] : []),
    ...(inCheckout(run, '.github/skills', '.claude/skills', '.agents/skills') ? ['skill'] : []),
    ...(grants.edit || grants.memory ? ['create', 'edit', 'apply_patch'] : []),
    ...(grants.bash.length > 0 ? ['bash', 'read_bash', 'stop_bash'] : []),
    ...(grants.webFetch ? ['web_fetch'] : []),
    ...Object.keys(servers),
  ];
}

/** The calls that need no approval. Nobody is there to approve any other. */
function allowedTools({ grants, servers }: EngineRun): string[] {
  return [
    ...Object.entries(servers).flatMap(([name, { allowed }]) => allowed?.map((tool) => `${name}(${tool})`) ?? name),
    // It also takes `write` to redirect a command's output.
    ...(grants.edit || grants.memory || grants.bash === 'all' ? ['write'] : []),
    ...(grants.bash === 'all' ? ['shell'] : grants.bash.map((command) => `shell(${command})`)),
    ...(grants.webFetch ? ['web_fetch'] : []),
  ];
}

function files({ servers }: EngineSetup): Record<string, string> {
  return {
    'mcp.json': mcpJson(servers, (server) => ({
      ...('command' in server && { type: 'local', args: server.args ?? [] }),
      tools: server.allowed ?? ['*'],
      timeout: callMilliseconds(server),
    })),
  };
}

const agentPath = (name: string): string => `.github/agents/${name}.agent.md`;

function start(run: EngineRun): EngineStart {
  return {
    args: [
      ...['--output-format', 'json', '--no-ask-user', '--no-auto-update', '--disable-builtin-mcps'],
      ...['--available-tools', ...offeredTools(run)],
      ...allowedTools(run).flatMap((tool) => ['--allow-tool', tool]),
      // The sandbox decides which hosts and files may be reached.
      ...(run.sandbox ? ['--allow-all-urls'] : []),
      ...(run.sandbox && run.grants.bash === 'all' ? ['--allow-all-paths'] : []),
      ...['--additional-mcp-config', `@${join(run.dir, 'mcp.json')}`, '--add-dir', SHARED_DIR],
      ...flag('--model', run.model),
      ...flag('--max-ai-credits', run.maxCredits),
    ],
    files: files(run),
    workspaceFiles: agentFiles(run.agents, agentPath),
  };
}

export const copilot: Engine = {
  id: 'copilot',
  package: '@github/copilot',
  start,
  describe,
  startsTurn: ({ type }) => type === 'assistant.turn_start',
  capabilities: ['version', 'args', 'agent', 'max-turns', 'max-ai-credits', 'bash-limits', 'web-fetch', 'timeout'],
  secrets: (permissions) => ({
    COPILOT_GITHUB_TOKEN: expression(
      dig(permissions, 'copilot-requests') === 'write' ? 'github.token' : 'secrets.COPILOT_GITHUB_TOKEN',
    ),
  }),
  files,
  agentPath,
  parseLog,
};
