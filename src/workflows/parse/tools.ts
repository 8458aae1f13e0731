import { list, object, shortOrLong } from '../../lib/fields/composite.js';
import type { Field, Shape, Values } from '../../lib/fields/field.js';
import { accepted, byValue, unsupported } from '../../lib/fields/gh-aw.js';
import { boolean, matching } from '../../lib/fields/scalars.js';
import { REPO_MEMORY } from '../../policy/frontmatter.js';
import type { Policy } from '../../policy/policy.js';
import { countOrExpression, orNull } from './fields.js';
import { GITHUB_TOOL } from './github-tool.js';
import { CACHE_MEMORY } from './memory.js';
import { PLAYWRIGHT } from './playwright.js';

const READING_COMMANDS = 'cat date echo grep head ls pwd sort tail uniq wc'.split(' ').map((name) => `${name}:*`);
const GIT_COMMANDS = 'add branch checkout commit diff log merge rm status switch'
  .split(' ')
  .map((name) => `git ${name}:*`);

/** A tool that is on with no value or `true`, and may have options. */
function tool<S extends Shape>(shape: S, description: string): Field<Values<S> | false, false> {
  const field = orNull(shortOrLong(boolean(), object(shape), description), true);
  return {
    ...field,
    default: undefined,
    read: (value, ...rest) => {
      const found = field.read(value, ...rest);
      return found === true ? object(shape).read({}, ...rest) : found;
    },
  };
}

/** A tool of gh-aw's that we lack. It may be given with no value, which turns it on. */
function unlessFalse(advice: string): Field<never, false> {
  return { ...byValue(unsupported(advice), { false: accepted('It is off.') }), whenNull: {} };
}

const COMMANDS = list(matching(/^(?!.*\$\{\{).+$/, 'a command on one line, with no expression'));

const BASH: Field<string[] | false, false> = {
  description:
    'The shell commands that the agent may run, such as `git diff:*`, or `true` for all. A few commands that only read, such as `cat`, are always added. With no value, only those are allowed.',
  schema: { anyOf: [{ type: 'boolean' }, COMMANDS.schema, { type: 'null' }] },
  present: false,
  whenNull: READING_COMMANDS,
  read: (value, ...rest) => (typeof value === 'boolean' ? value && ['*'] : COMMANDS.read(value, ...rest)),
};

export const TOOLS = {
  github: tool(GITHUB_TOOL, 'Let the agent read from GitHub. This is on by default, except with the custom engine.'),
  edit: tool({}, 'Let the agent change files in the workspace.'),
  bash: BASH,
  'web-fetch': tool({}, 'Let the agent fetch pages from the hosts in `network`.'),
  'web-search': tool({}, 'Let the agent search the web.'),
  playwright: tool(PLAYWRIGHT, 'Give the agent a headless browser.'),
  'cache-memory': CACHE_MEMORY,
  'repo-memory': REPO_MEMORY,
  'cli-proxy': boolean('Also make each MCP server available as a shell command, such as `safeoutputs`.'),
  timeout: countOrExpression(
    'The time limit for one call to an MCP server, in seconds. With Claude Code, it also limits each shell command.',
  ),
  'startup-timeout': countOrExpression('The time limit for an MCP server to start, in seconds. Default: 120.'),
  'agentic-workflows': unlessFalse(
    'To read past runs, run "safe-outputs logs" in "steps", or use "gh run" with "github.mode: gh-proxy".',
  ),
  'comment-memory': unlessFalse('Keep the notes in "repo-memory" or "cache-memory".'),
  serena: unlessFalse('Add its server under "mcp-servers".'),
  qmd: unlessFalse('Add its server under "mcp-servers".'),
};

export type Tools = Values<typeof TOOLS>;

/** What the engine's own tools may do. */
export interface Grants {
  /** `false` takes away the tools that read the workspace too. Default: true. */
  readonly read?: boolean;
  readonly edit: boolean;
  readonly bash: 'all' | readonly string[];
  readonly webFetch: boolean;
  readonly webSearch: boolean;
  readonly memory: boolean;
}

export function allowsAnyCommand({ bash }: Tools): boolean {
  return Array.isArray(bash) && bash.some((command) => command === '*' || command === ':*');
}

/** The types for which the agent changes the checkout. */
export function codeTypes({ rules }: Policy): string[] {
  return rules.filter(({ type }) => type.pushes || type.creates === 'pull-request').map(({ type }) => type.name);
}

/** A policy that accepts code changes enables editing and git commands, unless the workflow turns them off. */
export function grantsOf(tools: Tools, policy: Policy): Grants {
  const writesCode = codeTypes(policy).length > 0;
  const listed = tools.bash && tools.bash.length > 0 ? [...tools.bash, ...READING_COMMANDS] : [];
  const commands = tools.bash === false ? [] : [...listed, ...(writesCode ? GIT_COMMANDS : [])];
  return {
    edit: Boolean(tools.edit ?? writesCode),
    bash: allowsAnyCommand(tools) ? 'all' : [...new Set(commands)],
    webFetch: Boolean(tools['web-fetch']),
    webSearch: Boolean(tools['web-search']),
    memory: Boolean(tools['cache-memory']),
  };
}
