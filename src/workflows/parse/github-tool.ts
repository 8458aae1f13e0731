import { list, object } from '../../lib/fields/composite.js';
import { required, type Values } from '../../lib/fields/field.js';
import { accepted, byValue, noEffect, unsupported } from '../../lib/fields/gh-aw.js';
import { boolean, choice, matching, text } from '../../lib/fields/scalars.js';
import { nearestName, quote } from '../../lib/util/text.js';
import { GITHUB_IMAGE } from '../pins.js';
import { oneOrMany, TOOL_NAMES, VERSION } from './fields.js';
import type { WorkflowProblems } from './problems.js';
import type { DeclaredServer } from './servers.js';
import { expression } from './syntax.js';

export const APP_TOKEN_STEP = 'github-app-token';

const REMOTE_URL = 'https://api.githubcopilot.com/mcp/';
const PATH = ['tools', 'github'];

const TOOLSETS = `all default context actions code_security copilot dependabot discussions gists git issues labels
  notifications orgs projects pull_requests repos secret_protection security_advisories stargazers users copilot_spaces
  github_support_docs_search`.split(/\s+/);

/** Names that only gh-aw knows, with the toolsets that hold their tools. */
const TOOLSET_ALIASES: Readonly<Record<string, readonly string[]>> = {
  'action-friendly': ['context', 'repos', 'issues', 'pull_requests'],
  search: ['repos', 'issues', 'pull_requests', 'users', 'orgs'],
};

/** Tools that the server has folded into one. It does not start if it is asked for a name that it lacks. */
const FOLDED_TOOLS: readonly (readonly [RegExp, string])[] = [
  [/^(get_issue(_comments)?|list_sub_issues)$/, 'issue_read'],
  [/^get_pull_request(_(comments|diff|files|review_comments|reviews|status))?$/, 'pull_request_read'],
];

const APP = {
  'client-id': required(text('The client id of the GitHub App.', { aliases: ['app-id'] })),
  'private-key': required(matching(/^\$\{\{.+\}\}$/, "an expression for the secret that holds the app's key")),
  owner: text('The user or organization on which the app is installed. Default: the owner of this repository.'),
  repositories: oneOrMany(
    text(),
    'The repositories that the token can read, or `*` for all. Default: this repository.',
  ),
};

const BY_TRUST =
  'Set "lockdown: true" to show only what people with push access wrote, or remove it to show everything.';
const BY_REPOSITORY = byValue(
  unsupported('Give "github-token" or "github-app" a token that reads only those repositories.'),
  {
    all: accepted('The agent reads every repository that its token reads.'),
  },
);
const NOT_FILTERED = noEffect('Content is not filtered by its author.');

export const GITHUB_TOOL = {
  mode: choice(
    ['local', 'remote', 'gh-proxy'],
    "How the agent reads from GitHub. `local` runs GitHub's MCP server in Docker, and `remote` uses the server that GitHub hosts. With `gh-proxy`, the agent uses the `gh` command instead. Default: `local`.",
  ),
  allowed: TOOL_NAMES,
  toolsets: { ...oneOrMany(text(), "The groups of tools that GitHub's MCP server offers."), aliases: ['toolset'] },
  'github-token': matching(
    /^\$\{\{.+\}\}$/,
    "an expression for a secret's value",
    'The token with which the agent reads from GitHub. Default: the token of the job.',
  ),
  'github-app': {
    ...object(APP, "A GitHub App that creates the token. The token gets the permissions of the agent's job."),
    aliases: ['app'],
  },
  'read-only': boolean('Offer only the tools that read. Default: `true`, unless the job has a write permission.'),
  lockdown: boolean('In a public repository, show the agent only what people with push access wrote.'),
  version: { ...VERSION, description: "The tag of the server's image." },
  args: list(text(), 'Extra arguments for `docker run`.'),
  'min-integrity': byValue(unsupported(BY_TRUST), { none: accepted('Content is not filtered by its author.') }),
  'blocked-users': unsupported(BY_TRUST),
  'trusted-users': NOT_FILTERED,
  'approval-labels': NOT_FILTERED,
  'integrity-proxy': byValue(NOT_FILTERED, { false: accepted('Content is not filtered by its author.') }),
  'allowed-repos': BY_REPOSITORY,
  repos: BY_REPOSITORY,
  'private-to-public-flows': accepted('What the agent reads in a private repository is not tracked.'),
};

export type GitHubTool = Values<typeof GITHUB_TOOL>;

/** The expression for the token that reads GitHub. Away from a runner no step mints one, and the user's own is taken. */
export function gitHubToken({ mode, 'github-app': app, 'github-token': token }: GitHubTool): string {
  if (app) return expression(`steps.${APP_TOKEN_STEP}.outputs.token || github.token`);
  return token ?? expression(`${mode === 'remote' ? 'secrets.GH_AW_GITHUB_MCP_SERVER_TOKEN || ' : ''}github.token`);
}

function readToolsets({ toolsets }: GitHubTool, problems: WorkflowProblems): string | undefined {
  const names = toolsets?.flatMap((entry) => (entry.includes('${{') ? entry : entry.trim().split(/\s*,\s*/)));
  const known = [...TOOLSETS, ...Object.keys(TOOLSET_ALIASES)];
  for (const name of names?.filter((one) => !known.includes(one) && !one.includes('${{')) ?? []) {
    const [nearest, path] = [nearestName(name, known), [...PATH, 'toolsets']];
    // A newer server may have a toolset that this list lacks.
    if (nearest) problems.error(path, `Unknown toolset ${quote(name)}. Did you mean "${nearest}"?`);
    else
      problems.warn(
        path,
        `The toolset ${quote(name)} is not known here. If the server lacks it too, it adds no tools.`,
      );
  }
  const expanded = names?.flatMap((name) => (Object.hasOwn(TOOLSET_ALIASES, name) && TOOLSET_ALIASES[name]) || name);
  return expanded && [...new Set(expanded)].join(',');
}

function readAllowed({ allowed }: GitHubTool, problems: WorkflowProblems): string[] | undefined {
  if (!allowed || allowed.includes('*')) return undefined;
  const names = allowed.map((name) => {
    const folded = FOLDED_TOOLS.find(([pattern]) => pattern.test(name))?.[1];
    if (folded)
      problems.warn([...PATH, 'allowed'], `GitHub's server no longer has "${name}", so the agent gets "${folded}".`);
    return folded ?? name;
  });
  return [...new Set(names)];
}

function checkMode(options: GitHubTool, mayWrite: boolean, problems: WorkflowProblems): void {
  const {
    mode = 'local',
    allowed,
    lockdown,
    'read-only': readOnly,
    'github-app': app,
    'github-token': token,
  } = options;
  const noServer = mode === 'gh-proxy';
  if (readOnly === false && (noServer || !mayWrite)) {
    const why = noServer ? '"gh-proxy" only reads' : "the agent's job may not write";
    problems.invalid([...PATH, 'read-only'], `is false, but ${why}. Use a safe output`);
  }
  if (app && token) problems.warn([...PATH, 'github-token'], '"github-app" wins over this token. Keep one.');
  if (mode === 'remote' && !app && !token) {
    const advice = 'Add the secret GH_AW_GITHUB_MCP_SERVER_TOKEN, or set "github-token".';
    problems.warn([...PATH, 'mode'], `GitHub's hosted server may refuse the job's own token. ${advice}`);
  }
  const guards = { allowed: allowed && !allowed.includes('*'), lockdown };
  for (const [key] of Object.entries(guards).filter(([, isSet]) => noServer && isSet)) {
    problems.invalid([...PATH, key], 'limits the server, and "gh-proxy" has none. Use "mode: local", or remove it');
  }
  const unused = { local: [], remote: ['version', 'args'], 'gh-proxy': ['version', 'args', 'toolsets'] }[mode];
  for (const key of unused.filter((one) => one in options)) {
    const reason = noServer ? 'The agent reads all that its token reads.' : 'GitHub runs the server.';
    problems.ignored([...PATH, key], `has no effect with "mode: ${mode}". ${reason}`);
  }
}

/** GitHub's MCP server, as an author would declare it. With `gh-proxy` there is none. */
export function gitHubServer(
  options: GitHubTool,
  mayWrite: boolean,
  problems: WorkflowProblems,
): DeclaredServer | undefined {
  checkMode(options, mayWrite, problems);
  const { mode, lockdown, version, args, 'read-only': readOnly = !mayWrite } = options;
  if (mode === 'gh-proxy') return undefined;
  const [toolsets, allowed] = [readToolsets(options, problems), readAllowed(options, problems)];
  const tools = allowed?.join(',');
  if (mode === 'remote') {
    const headers = {
      Authorization: `Bearer ${gitHubToken(options)}`,
      ...(readOnly && { 'X-MCP-Readonly': 'true' }),
      ...(lockdown && { 'X-MCP-Lockdown': 'true' }),
      ...(toolsets && { 'X-MCP-Toolsets': toolsets }),
      ...(tools && { 'X-MCP-Tools': tools }),
    };
    return { url: REMOTE_URL, headers, allowed };
  }
  const env = {
    GITHUB_PERSONAL_ACCESS_TOKEN: gitHubToken(options),
    GITHUB_HOST: expression('github.server_url'),
    ...(readOnly && { GITHUB_READ_ONLY: '1' }),
    ...(lockdown && { GITHUB_LOCKDOWN_MODE: '1' }),
    ...(toolsets && { GITHUB_TOOLSETS: toolsets }),
    ...(tools && { GITHUB_TOOLS: tools }),
  };
  return { container: version ? GITHUB_IMAGE.replace(/:.*/, '') : GITHUB_IMAGE, version, args, env, allowed };
}
