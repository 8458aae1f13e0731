import { list, object, shortOrLong } from '../../lib/fields/composite.js';
import { type Field, Invalid, type Shape, scalar, type Values } from '../../lib/fields/field.js';
import { boolean, choice, matching, text } from '../../lib/fields/scalars.js';
import { quote } from '../../lib/util/text.js';
import { HOST_OR_SET } from '../../policy/domains.js';
import { REPO_MEMORY } from '../../policy/frontmatter.js';
import type { Policy } from '../../policy/policy.js';
import { oneOrMany, orNull } from './fields.js';
import { CACHE_MEMORY } from './memory.js';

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

const COMMANDS = list(matching(/^(?!.*\$\{\{).+$/, 'a command on one line, with no expression'));

const BASH: Field<string[] | false, false> = {
  description:
    'The commands that the agent may run, such as `git diff:*`, besides a few that read; `true` for all; no value for only those.',
  schema: { anyOf: [{ type: 'boolean' }, COMMANDS.schema, { type: 'null' }] },
  present: false,
  whenNull: READING_COMMANDS,
  read: (value, ...rest) => (typeof value === 'boolean' ? value && ['*'] : COMMANDS.read(value, ...rest)),
};

export const VERSION: Field<string, false> = scalar('', { type: 'string' }, (value) => {
  if (typeof value === 'string' && /^\w[\w.+-]*$/.test(value)) return value;
  if (typeof value === 'number') throw new Invalid('must be quoted, since YAML reads 2.10 as the number 2.1');
  throw new Invalid(`must be a version such as 1.2.3, not ${quote(value)}`);
});

export const TOOL_NAMES: Field<string[], false> = list(
  matching(/^(\*|[\w.-]+)$/, 'a tool\'s name, or "*"'),
  'The tools that the agent may call. Default: all.',
);

export const TOOLS = {
  github: tool(
    {
      allowed: TOOL_NAMES,
      toolsets: oneOrMany(text(), "The server's toolsets."),
      'github-token': matching(/^\$\{\{.+\}\}$/, "an expression for a secret's value", "Default: the job's token."),
      'read-only': boolean('Default: true, unless the job has a write permission.'),
      lockdown: boolean('In a public repository, show only what people with push access wrote.'),
      'min-integrity': choice(['none'], 'Only `none`: content is not filtered by its author.'),
    },
    "GitHub's MCP server. On by default, except with the custom engine.",
  ),
  edit: tool({}, 'Change files in the workspace.'),
  bash: BASH,
  'web-fetch': tool({}, 'Fetch pages from the hosts in `network`.'),
  'web-search': tool({}, 'Search the web.'),
  playwright: tool(
    {
      version: VERSION,
      allowed_domains: oneOrMany(HOST_OR_SET, 'Hosts besides localhost.'),
      args: list(text(), 'Further arguments of the server.'),
    },
    'A headless browser.',
  ),
  'cache-memory': CACHE_MEMORY,
  'repo-memory': REPO_MEMORY,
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
