import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { asArray, asNumber, asString, dig, type JsonObject } from '../../lib/util/json.js';
import { shellCommand } from '../../lib/util/shell.js';
import { countByName, sumKnown } from '../../lib/util/sums.js';
import type { Usage } from '../../operations/run-status/usage.js';
import { expression, type Step } from '../parse/syntax.js';
import { MEMORY_DIR } from '../parse/tools.js';
import type { Activity, Engine, EngineRequest, EngineRun, EngineStart } from './engine.js';
import { agentFiles, flag, mcpJson, npmInstall, optionVariables, runStep, SHARED_DIR } from './launch.js';
import { eventsIn, failedAmong, resultText } from './log.js';

function errorsOf(result: unknown): string[] {
  const subtype = asString(dig(result, 'subtype')) ?? '';
  if (subtype === 'error_max_turns') return ['The agent used up its turns. Raise "max-turns", or narrow the task.'];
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
function offeredTools({ grants, workspace }: EngineRun): string[] {
  return [
    ...['Read', 'Glob', 'Grep', 'Agent'],
    ...(existsSync(join(workspace, '.claude/skills')) ? ['Skill'] : []),
    ...(grants.edit || grants.memory ? ['Edit', 'Write'] : []),
    ...(grants.edit ? ['NotebookEdit'] : []),
    ...(grants.bash.length > 0 ? ['Bash'] : []),
    ...(grants.webFetch ? ['WebFetch'] : []),
    ...(grants.webSearch ? ['WebSearch'] : []),
  ];
}

/** The calls that need no approval. Nobody is there to approve any other. */
function allowedTools({ grants, servers }: Pick<EngineRequest, 'grants' | 'servers'>): string[] {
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

/** `--allowedTools` only skips the permission prompt, and a repository's settings can extend it. This list overrides both. */
function forbiddenTools({ grants }: EngineRequest): string[] {
  return [
    ...(grants.edit || grants.memory ? [] : ['Edit', 'Write', 'NotebookEdit']),
    ...(grants.bash.length > 0 ? [] : ['Bash']),
    ...(grants.webFetch ? [] : ['WebFetch']),
    ...(grants.webSearch ? [] : ['WebSearch']),
  ];
}

function runSteps(request: EngineRequest): Step[] {
  const { options, grants } = request;
  const forbidden = forbiddenTools(request);
  const words = [
    'claude --print --output-format stream-json --verbose',
    '--mcp-config "$GH_AW_MCP_CONFIG" --strict-mcp-config --settings "$SAFE_OUTPUTS_AGENT_DIR/settings.json"',
    `--permission-mode ${grants.edit ? 'acceptEdits' : 'default'}`,
    shellCommand(['--allowedTools', allowedTools(request).join(',')]),
    forbidden.length > 0 && `--disallowedTools ${forbidden.join(',')}`,
    grants.memory && `--add-dir ${MEMORY_DIR}`,
    options.model && '--model "$GH_AW_MODEL"',
    options['max-turns'] !== undefined && '--max-turns "$GH_AW_MAX_TURNS"',
  ];
  return [runStep(words, optionVariables(options))];
}

function settings(command: string | undefined): string {
  const hooks = { PreToolUse: [{ matcher: 'WebFetch|WebSearch', hooks: [{ type: 'command', command }] }] };
  // The preflight asks Anthropic about each host, which the sandbox would refuse. The hook decides instead.
  return JSON.stringify(command ? { disableAllHooks: false, skipWebFetchPreflight: true, hooks } : {}, null, 2);
}

const agentPath = (name: string): string => `.claude/agents/${name}.md`;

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
    files: { 'mcp.json': mcpJson(servers, () => ({ alwaysLoad: true })), 'settings.json': settings(run.hook) },
    workspaceFiles: agentFiles(run.agents, agentPath),
    env: {
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
      MCP_TIMEOUT: '120000',
      ...(run.env.TMPDIR && { CLAUDE_CODE_TMPDIR: run.env.TMPDIR }),
    },
  };
}

export const claude: Engine = {
  id: 'claude',
  package: '@anthropic-ai/claude-code',
  start,
  describe,
  capabilities: ['version', 'max-turns', 'bash-limits', 'web-fetch', 'web-search', 'network'],
  secrets: () => ({ ANTHROPIC_API_KEY: expression('secrets.ANTHROPIC_API_KEY') }),
  installSteps: ({ version = '2.1.220' }) => npmInstall('@anthropic-ai/claude-code', version),
  runSteps,
  files: ({ servers, hook }) => ({ 'mcp.json': mcpJson(servers), 'settings.json': settings(hook) }),
  agentPath,
  parseLog,
};
