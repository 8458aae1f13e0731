import { stringify } from 'smol-toml';
import { asString, dig } from '../../lib/util/json.js';
import { countByName, sumKnown } from '../../lib/util/sums.js';
import type { Usage } from '../../operations/run-status/usage.js';
import type { Servers } from '../parse/servers.js';
import { expression, type Step } from '../parse/syntax.js';
import { MEMORY_DIR } from '../parse/tools.js';
import type { Engine, EngineRequest } from './engine.js';
import { npmInstall, optionVariables, runStep, sharedAgentPath } from './launch.js';
import { eventsIn } from './log.js';

const BUILT_IN_TOOLS = ['command_execution', 'file_change', 'web_search'];

function toolOf(item: unknown): string | undefined {
  const type = asString(dig(item, 'type')) ?? '';
  if (type === 'mcp_tool_call') return `${dig(item, 'server')}.${dig(item, 'tool')}`;
  return BUILT_IN_TOOLS.includes(type) ? type : undefined;
}

function parseLog(text: string): Usage {
  const events = eventsIn(text);
  const ends = events.filter(({ type }) => type === 'turn.completed');
  const used = (name: string): number | undefined => sumKnown(ends.map((end) => dig(end, 'usage', name)));
  const [input, cached] = [used('input_tokens'), used('cached_input_tokens')];
  // An `error` before a completed turn is a retry that succeeded.
  const recovered = events.findLastIndex(({ type }) => type === 'turn.completed');
  const errors = events
    .filter(({ type }, index) => type === 'turn.failed' || (type === 'error' && index > recovered))
    .map((event) => asString(dig(event, 'error', 'message')) ?? asString(event.message) ?? 'The turn failed.');
  const turns = events.filter(({ type }) => type === 'turn.completed' || type === 'turn.failed').length;
  // A failure before the first turn, such as a server that cannot start, is a plain line and not an event.
  const fatal = turns === 0 ? (text.match(/(?<=^Error: ).+/gm) ?? []) : [];
  return {
    toolCalls: countByName(events.filter(({ type }) => type === 'item.completed').map(({ item }) => toolOf(item))),
    turns: turns || undefined,
    inputTokens: input === undefined ? undefined : input - (cached ?? 0),
    outputTokens: used('output_tokens'),
    cachedTokens: cached,
    errors: [...new Set([...errors, ...fatal])],
    unfinished: turns === 0 && fatal.length === 0,
  };
}

function runSteps({ options, grants }: EngineRequest): Step[] {
  const writes = grants.edit || grants.memory || grants.bash === 'all';
  const words = [
    'CODEX_HOME="$SAFE_OUTPUTS_AGENT_DIR" codex exec --json --skip-git-repo-check',
    `--sandbox ${writes ? 'workspace-write' : 'read-only'}`,
    `--config web_search=${grants.webSearch ? 'live' : 'disabled'}`,
    grants.memory && `--add-dir ${MEMORY_DIR}`,
    options.model && '--model "$GH_AW_MODEL"',
    '-',
  ];
  return [runStep(words, optionVariables(options))];
}

function configuration(servers: Servers): string {
  const tables = Object.entries(servers).map(([name, { allowed, ...server }]) => [
    name,
    {
      ...('url' in server ? { url: server.url, http_headers: server.headers } : server),
      enabled_tools: allowed,
      // Otherwise Codex does not wait for the server, and says nothing if it cannot start.
      required: true,
      // Nobody is there to approve a call, and the default ten seconds are too short to pull an image.
      default_tools_approval_mode: 'approve',
      startup_timeout_sec: 120,
    },
  ]);
  return stringify({ mcp_servers: Object.fromEntries(tables) });
}

export const codex: Engine = {
  id: 'codex',
  capabilities: ['version', 'web-search'],
  secrets: () => ({ CODEX_API_KEY: expression('secrets.CODEX_API_KEY || secrets.OPENAI_API_KEY') }),
  installSteps: ({ version = '0.146.0' }) => npmInstall('@openai/codex', version),
  runSteps,
  files: ({ servers }) => ({ 'config.toml': configuration(servers) }),
  agentPath: sharedAgentPath,
  parseLog,
};
