import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'smol-toml';
import { asString, dig, type JsonObject } from '../../lib/util/json.js';
import { NAME } from '../../lib/util/product.js';
import { countByName, sumKnown } from '../../lib/util/sums.js';
import type { Usage } from '../../operations/run-status/usage.js';
import { parseSource, splitFrontmatter } from '../../policy/source.js';
import { callSeconds, startupLimit } from '../mcp/limits.js';
import type { Servers } from '../parse/servers.js';
import { expression } from '../parse/syntax.js';
import type { Activity, Engine, EngineRun, EngineStart } from './engine.js';
import { flag, hasAgents, programOf, SHARED_DIR, sharedAgentPath } from './launch.js';
import { eventsIn, resultText } from './log.js';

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

function describe({ type, item }: JsonObject): Activity[] {
  const tool = toolOf(item);
  const input = ['arguments', 'command', 'changes', 'query'].map((key) => dig(item, key)).find(Boolean);
  if (type === 'item.started' && tool) return [{ kind: 'call', tool, input }];
  if (type !== 'item.completed') return [];
  if (dig(item, 'type') === 'agent_message') return [{ kind: 'text', text: asString(dig(item, 'text')) ?? '' }];
  if (dig(item, 'status') !== 'failed') return [];
  const reason = dig(item, 'error', 'message') ?? dig(item, 'result', 'content') ?? dig(item, 'aggregated_output');
  return [{ kind: 'error', text: resultText(reason) }];
}

/** Codex starts a server with few variables. Without these, one in the sandbox has no network. */
const PROXY_VARIABLES = ['HTTP_PROXY', 'HTTPS_PROXY', 'NO_PROXY'].flatMap((name) => [name, name.toLowerCase()]);

function serverTables(servers: Servers): JsonObject {
  const tables = Object.entries(servers).map(([name, { allowed, ...server }]) => [
    name,
    {
      ...('url' in server
        ? { url: server.url, http_headers: server.headers }
        : { ...programOf(server), env_vars: PROXY_VARIABLES }),
      enabled_tools: allowed,
      // Otherwise the model sees only the server's name, and must search for its tools.
      omit_tools_from: name === NAME ? ['deferred', 'code_mode'] : undefined,
      // Otherwise Codex does not wait for the server, and says nothing if it cannot start.
      required: true,
      // Nobody is there to approve a call, and the default ten seconds are too short to pull an image.
      default_tools_approval_mode: 'approve',
      startup_timeout_sec: startupLimit(server).seconds,
      tool_timeout_sec: callSeconds(server),
    },
  ]);
  return { mcp_servers: Object.fromEntries(tables) };
}

/** Codex's built-in provider ignores `OPENAI_BASE_URL`. */
function provider({ OPENAI_BASE_URL: url }: EngineRun['env']): JsonObject {
  const own = { name: 'OpenAI', base_url: url, wire_api: 'responses', env_key: 'CODEX_API_KEY' };
  return url ? { model_provider: 'workflow', model_providers: { workflow: own } } : {};
}

/** Features that add tools which no workflow grants, or that call services besides the model. */
const UNUSED_FEATURES = [
  'apps',
  'plugins',
  'goals',
  'image_generation',
  'sleep_tool',
  'tool_suggest',
  'enable_request_compression',
];

/** Codex has no tool for reading but its shell, so it keeps that without a grant of `bash`. */
const READING_FEATURES = ['shell_tool', 'view_image'];

function agentFile(name: string, markdown: string): [string, string] {
  const { frontmatter = '', body = markdown } = splitFrontmatter(markdown) ?? {};
  const settings = parseSource(frontmatter, name).value;
  const [description = `The ${name} sub-agent.`, model] = ['description', 'model'].map((key) =>
    asString(dig(settings, key)),
  );
  return [`agents/${name}.toml`, stringify({ name, description, model, developer_instructions: body })];
}

/** Its own sandbox cannot start inside ours. Without ours, it protects `.git` unless that is named. */
function sandboxFlags({ sandbox, workspace }: EngineRun, writes: boolean): string[] {
  if (sandbox || !writes) return ['--sandbox', sandbox ? 'danger-full-access' : 'read-only'];
  const folders = [SHARED_DIR, join(workspace, '.git')].filter((folder) => existsSync(folder));
  return ['--sandbox', 'workspace-write', ...folders.flatMap((folder) => ['--add-dir', folder])];
}

function start(run: EngineRun): EngineStart {
  const { grants, agents, env } = run;
  const edits = grants.edit || grants.bash === 'all';
  const configuration = {
    ...provider(env),
    approval_policy: 'never',
    // A login shell resets PATH, and so loses our commands and the runtimes that earlier steps installed.
    allow_login_shell: false,
    agents: { enabled: hasAgents(run, '.codex/agents') },
    skills: { bundled: { enabled: false } },
    web_search: grants.webSearch ? 'live' : 'disabled',
    check_for_update_on_startup: false,
    analytics: { enabled: false },
    feedback: { enabled: false },
    features: Object.fromEntries(
      [...UNUSED_FEATURES, ...(grants.read === false ? READING_FEATURES : [])].map((name) => [name, false]),
    ),
    ...serverTables(run.servers),
  };
  return {
    args: [
      'exec',
      '--json',
      '--skip-git-repo-check',
      ...sandboxFlags(run, edits || grants.memory),
      ...flag('--model', run.model),
    ],
    files: {
      'config.toml': stringify(configuration),
      ...Object.fromEntries(Object.entries(agents).map(([name, markdown]) => agentFile(name, markdown))),
    },
    env: { CODEX_HOME: run.dir, ...(env.OPENAI_API_KEY && { CODEX_API_KEY: env.OPENAI_API_KEY }) },
    readOnlyWorkspace: !edits,
  };
}

export const codex: Engine = {
  id: 'codex',
  package: '@openai/codex',
  usesBubblewrap: true,
  start,
  describe,
  capabilities: ['version', 'args', 'web-search', 'timeout', 'startup-timeout'],
  secrets: () => ({ CODEX_API_KEY: expression('secrets.CODEX_API_KEY || secrets.OPENAI_API_KEY') }),
  files: ({ servers }) => ({ 'config.toml': stringify(serverTables(servers)) }),
  agentPath: sharedAgentPath,
  parseLog,
};
