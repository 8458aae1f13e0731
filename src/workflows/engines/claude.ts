import { join } from 'node:path';
import { asArray, asNumber, asString, dig, type JsonObject } from '../../lib/util/json.js';
import { countByName, sumKnown } from '../../lib/util/sums.js';
import type { Usage } from '../../operations/run-status/usage.js';
import { callMilliseconds, startupLimit } from '../mcp/limits.js';
import { expression } from '../parse/syntax.js';
import type { Activity, Engine, EngineRun, EngineStart } from './engine.js';
import { agentFiles, flag, hasAgents, inCheckout, mcpJson, SHARED_DIR } from './launch.js';
import { eventsIn, failedAmong, OUT_OF_TURNS, resultText } from './log.js';

function errorsOf(result: unknown): string[] {
  const subtype = asString(dig(result, 'subtype')) ?? '';
  if (subtype === 'error_max_turns') return [OUT_OF_TURNS];
  if (subtype === 'error_max_budget_usd')
    return ['The agent used up its credits. Raise "max-ai-credits", or narrow the task.'];
  if (dig(result, 'is_error') !== true && !subtype.startsWith('error')) return [];
  const messages = [dig(result, 'result'), ...asArray(dig(result, 'errors'))].flatMap((one) => asString(one) ?? []);
  return messages.length > 0 ? messages : [`The run ended with ${subtype.startsWith('error') ? subtype : 'an error'}.`];
}

function parseLog(text: string): Usage {
  const events = eventsIn(text);
  const start = events.find(({ type, subtype }) => type === 'system' && subtype === 'init');
  const result = events.findLast(({ type }) => type === 'result');
  const calls = events
    .filter(({ type }) => type === 'assistant')
    .flatMap((event) => asArray(dig(event, 'message', 'content')))
    .filter((part) => dig(part, 'type') === 'tool_use');
  const denied = asArray(result?.permission_denials).map((denial) => asString(dig(denial, 'tool_name')));
  return {
    model: asString(start?.model),
    toolCalls: countByName(calls.map((call) => asString(dig(call, 'name')))),
    turns: asNumber(result?.num_turns),
    durationMs: asNumber(result?.duration_ms),
    inputTokens: sumKnown(['input_tokens', 'cache_creation_input_tokens'].map((name) => dig(result, 'usage', name))),
    outputTokens: asNumber(dig(result, 'usage', 'output_tokens')),
    cachedTokens: asNumber(dig(result, 'usage', 'cache_read_input_tokens')),
    costUsd: asNumber(result?.total_cost_usd),
    failedServers: failedAmong(asArray(start?.mcp_servers)),
    errors: errorsOf(result),
    deniedTools: Object.keys(countByName(denied)),
    unfinished: !result,
  };
}

function describe(event: JsonObject): Activity[] {
  return asArray(dig(event, 'message', 'content')).flatMap((part): Activity[] => {
    const [type, text] = [dig(part, 'type'), asString(dig(part, 'text'))];
    if (type === 'tool_use') return [{ kind: 'call', tool: String(dig(part, 'name')), input: dig(part, 'input') }];
    if (dig(part, 'is_error') === true) return [{ kind: 'error', text: resultText(dig(part, 'content')) }];
    return event.type === 'assistant' && text ? [{ kind: 'text', text }] : [];
  });
}

/** The built-in tools that the model is offered. A repository's settings cannot add to them. */
function offeredTools(run: EngineRun): string[] {
  const { grants } = run;
  if (grants.read === false) return [];
  return [
    ...['Read', 'Glob', 'Grep'],
    ...(hasAgents(run, '.claude/agents') ? ['Agent'] : []),
    ...(inCheckout(run, '.claude/skills', '.claude/commands') ? ['Skill'] : []),
    ...(grants.edit || grants.memory ? ['Edit', 'Write'] : []),
    ...(grants.edit ? ['NotebookEdit'] : []),
    ...(grants.bash.length > 0 ? ['Bash'] : []),
    ...(grants.webFetch ? ['WebFetch'] : []),
    ...(grants.webSearch ? ['WebSearch'] : []),
  ];
}

/** The calls that need no approval. Nobody is there to approve any other. */
function allowedTools({ grants, servers }: EngineRun): string[] {
  return [
    ...['Read', 'Glob', 'Grep', 'Agent', 'Skill'],
    ...(grants.bash === 'all' ? ['Bash'] : grants.bash.map((command) => `Bash(${command})`)),
    ...(grants.webFetch ? ['WebFetch'] : []),
    ...(grants.webSearch ? ['WebSearch'] : []),
    ...(grants.memory ? [`Edit(/${SHARED_DIR}/**)`] : []),
    ...Object.entries(servers).flatMap(
      ([name, { allowed }]) => allowed?.map((tool) => `mcp__${name}__${tool}`) ?? `mcp__${name}`,
    ),
  ];
}

function settings(command: string | undefined): string {
  const hooks = { PreToolUse: [{ matcher: 'WebFetch|WebSearch', hooks: [{ type: 'command', command }] }] };
  // The preflight asks Anthropic about each host, which the sandbox would refuse. The hook decides instead.
  return JSON.stringify(command ? { disableAllHooks: false, skipWebFetchPreflight: true, hooks } : {}, null, 2);
}

const agentPath = (name: string): string => `.claude/agents/${name}.md`;

function timeLimits({ servers, toolTimeout }: EngineRun): Record<string, string> {
  const startup = Object.values(servers).flatMap((server) =>
    server.startupTimeout ? startupLimit(server).seconds : [],
  );
  const command = toolTimeout && `${toolTimeout * 1000}`;
  return {
    MCP_TIMEOUT: `${(startup[0] ?? startupLimit({}).seconds) * 1000}`,
    ...(command && {
      BASH_DEFAULT_TIMEOUT_MS: command,
      BASH_MAX_TIMEOUT_MS: command,
      // Otherwise a command that passes the limit goes on in the background, and the run waits for it.
      CLAUDE_CODE_DISABLE_BACKGROUND_TASKS: '1',
    }),
  };
}

function start(run: EngineRun): EngineStart {
  const { dir, grants, servers, maxCredits } = run;
  return {
    args: [
      ...['--print', '--output-format', 'stream-json', '--verbose'],
      ...['--mcp-config', join(dir, 'mcp.json'), '--strict-mcp-config', '--settings', join(dir, 'settings.json')],
      ...['--tools', offeredTools(run).join(','), '--allowedTools', allowedTools(run).join(',')],
      ...['--add-dir', SHARED_DIR, '--permission-mode', grants.edit ? 'acceptEdits' : 'default'],
      ...flag('--model', run.model),
      ...flag('--max-turns', run.maxTurns),
      ...flag('--max-budget-usd', maxCredits && maxCredits / 100),
    ],
    // `alwaysLoad` makes the first turn wait for the server, and keeps its tools from being hidden behind a search.
    files: {
      'mcp.json': mcpJson(servers, (server) => ({ alwaysLoad: true, timeout: callMilliseconds(server) })),
      'settings.json': settings(run.hook),
    },
    workspaceFiles: agentFiles(run.agents, agentPath),
    env: {
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
      ...timeLimits(run),
      ...(run.env.TMPDIR && { CLAUDE_CODE_TMPDIR: run.env.TMPDIR }),
    },
  };
}

export const claude: Engine = {
  id: 'claude',
  package: '@anthropic-ai/claude-code',
  start,
  describe,
  capabilities: [
    'version',
    'args',
    'agent',
    'max-turns',
    'max-ai-credits',
    'bash-limits',
    'web-fetch',
    'web-search',
    'timeout',
    'startup-timeout',
  ],
  secrets: () => ({
    ANTHROPIC_API_KEY: expression('secrets.ANTHROPIC_API_KEY'),
    CLAUDE_CODE_OAUTH_TOKEN: expression('secrets.CLAUDE_CODE_OAUTH_TOKEN'),
  }),
  files: ({ servers, hook }) => ({ 'mcp.json': mcpJson(servers), 'settings.json': settings(hook) }),
  agentPath,
  parseLog,
};
