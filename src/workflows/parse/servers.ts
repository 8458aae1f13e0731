import { list, mapOf, object } from '../../lib/fields/composite.js';
import type { Field, Values } from '../../lib/fields/field.js';
import { choice, matching, text } from '../../lib/fields/scalars.js';
import { NAME } from '../../lib/util/product.js';
import { expandDomains } from '../../policy/domains.js';
import { GITHUB_IMAGE } from '../pins.js';
import { variables } from './fields.js';
import type { WorkflowProblems } from './problems.js';
import { expression, unlessEmpty } from './syntax.js';
import { TOOL_NAMES, type Tools, VERSION } from './tools.js';

const PLAYWRIGHT_VERSION = '0.0.86';

type Strings = Readonly<Record<string, string>>;

interface ServerSettings {
  /** Default: all its tools. */
  readonly allowed?: readonly string[];
  /** The secrets in its settings that no name, such as `API_TOKEN`, gives away. */
  readonly secrets?: readonly string[];
  /** The seconds that a call may take. */
  readonly timeout?: number;
  readonly startupTimeout?: number;
}

/** An MCP server in the form that all engines share. */
export type Server = ServerSettings &
  (
    | { readonly command: string; readonly args?: readonly string[]; readonly env?: Strings }
    | { readonly url: string; readonly headers?: Strings }
  );
export type Servers = Readonly<Record<string, Server>>;

const SERVER = {
  type: choice(['stdio', 'local', 'http'], 'Follows from the other keys.'),
  command: text('The program to start.'),
  container: text('The image to run with Docker.'),
  url: matching(/^(https?:\/\/|\$\{\{)/, 'an address that starts with https://', 'A server that speaks HTTP.'),
  version: { ...VERSION, description: "The image's tag." },
  args: list(text(), 'The arguments of the command, or of `docker run`.'),
  entrypointArgs: list(text(), 'The arguments after the image.'),
  env: variables("The server's variables."),
  headers: variables('Sent with each request.'),
  allowed: TOOL_NAMES,
};

type Declared = Values<typeof SERVER>;

export const MCP_SERVERS: Field<Record<string, Declared>, false> = mapOf(
  { ...object(SERVER), whenNull: {} },
  'Further MCP servers, each by `command`, `container` or `url`.',
);

/** The keys that go with each way to reach a server. */
const KEYS: Readonly<Record<string, readonly string[]>> = {
  command: ['args', 'env'],
  container: ['version', 'args', 'entrypointArgs', 'env'],
  url: ['headers'],
};

function toServer({ command, container, url, version, args, entrypointArgs, env, headers, ...rest }: Declared): Server {
  const allowed = rest.allowed?.includes('*') ? undefined : rest.allowed;
  if (url) return { url, headers, allowed };
  if (command) return { command, args, env, allowed };
  // Docker takes each value from its own environment, so that no secret appears in a command line.
  const forwarded = Object.keys(env ?? {}).flatMap((name) => ['-e', name]);
  const image = version ? `${container}:${version}` : `${container}`;
  const run = ['run', '-i', '--rm', ...forwarded, ...(args ?? []), image, ...(entrypointArgs ?? [])];
  return { command: 'docker', args: run, env: unlessEmpty(env), allowed };
}

function problemWith(name: string, server: Declared): string | undefined {
  if (name === NAME || !/^[A-Za-z][\w-]*$/.test(name)) {
    return `needs another name: letters, digits, "-" and "_", and not "${NAME}"`;
  }
  const [kind, other] = Object.keys(KEYS).filter((key) => key in server);
  if (!kind || other) return 'needs exactly one of "command", "container" and "url"';
  if (server.type && (server.type === 'http') !== (kind === 'url'))
    return `has a "${kind}", so it is not ${server.type}`;
  const extraKey = Object.keys(server).find((key) => ![kind, 'type', 'allowed', ...(KEYS[kind] ?? [])].includes(key));
  return extraKey && `has a "${kind}", which does not go with "${extraKey}"`;
}

function gitHubServer(options: Exclude<Tools['github'], false | undefined>, mayWrite: boolean): Declared {
  const env = {
    GITHUB_PERSONAL_ACCESS_TOKEN: options['github-token'] ?? expression('github.token'),
    GITHUB_HOST: expression('github.server_url'),
    ...((options['read-only'] ?? !mayWrite) && { GITHUB_READ_ONLY: '1' }),
    ...(options.lockdown && { GITHUB_LOCKDOWN_MODE: '1' }),
    ...(options.toolsets && { GITHUB_TOOLSETS: options.toolsets.join(',') }),
  };
  return { container: GITHUB_IMAGE, env, allowed: options.allowed };
}

function playwrightServer(options: Exclude<Tools['playwright'], false | undefined>): Declared {
  const { version = PLAYWRIGHT_VERSION, allowed_domains: hosts = [], args = [] } = options;
  const origins = ['http://localhost:*', 'http://127.0.0.1:*', ...expandDomains(hosts)].join(';');
  return {
    command: 'npx',
    args: ['--yes', `@playwright/mcp@${version}`, '--headless', '--isolated', '--allowed-origins', origins, ...args],
  };
}

/** The servers of `tools` and `mcp-servers`. Ours is not among them: the setup action describes it at run time. */
export function readServers(
  { github, playwright }: Tools,
  declared: Readonly<Record<string, Declared>>,
  mayWrite: boolean,
  problems: WorkflowProblems,
): Servers {
  const builtIn: Record<string, Declared> = {
    ...(github && { github: gitHubServer(github, mayWrite) }),
    ...(playwright && { playwright: playwrightServer(playwright) }),
  };
  if (github && github['read-only'] === false && !mayWrite) {
    problems.invalid(
      ['tools', 'github', 'read-only'],
      "is false, but the agent's job may not write. Use a safe output",
    );
  }
  for (const [name, server] of Object.entries(declared)) {
    const problem = Object.hasOwn(builtIn, name) ? `is also in "tools". Keep one` : problemWith(name, server);
    if (problem) problems.invalid(['mcp-servers', name], problem);
  }
  return Object.fromEntries(Object.entries({ ...builtIn, ...declared }).map(([name, one]) => [name, toServer(one)]));
}
