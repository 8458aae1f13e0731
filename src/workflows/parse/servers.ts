import { list, mapOf, object } from '../../lib/fields/composite.js';
import type { Field, Path, Values } from '../../lib/fields/field.js';
import { accepted, byValue, noEffect, unsupported } from '../../lib/fields/gh-aw.js';
import { choice, matching, text } from '../../lib/fields/scalars.js';
import { NAME } from '../../lib/util/product.js';
import { isSecretName, secretsByName } from '../mcp/server-secrets.js';
import { embeddedExpressions, pathsReadBy } from './expression-tree.js';
import { TOOL_NAMES, VERSION, variables } from './fields.js';
import type { Frontmatter } from './frontmatter.js';
import { gitHubServer } from './github-tool.js';
import { playwrightServer } from './playwright.js';
import type { WorkflowProblems } from './problems.js';
import { SCRIPT_SERVERS, type Scripts, warningAbout } from './scripts.js';
import { EXPRESSION, mapStrings, unlessEmpty } from './syntax.js';
import type { Tools } from './tools.js';

type Strings = Readonly<Record<string, string>>;

/** Seconds, or the text that an expression gave. */
export interface ServerLimits {
  /** For each call. */
  readonly timeout?: number | string;
  readonly startupTimeout?: number | string;
}

interface ServerSettings extends ServerLimits {
  /** Default: all its tools. */
  readonly allowed?: readonly string[];
  /** The secrets in its settings that no name, such as `API_TOKEN`, gives away. */
  readonly secrets?: readonly string[];
}

/** An MCP server in the form that all engines share. */
export type Server = ServerSettings &
  (
    | { readonly command: string; readonly args?: readonly string[]; readonly env?: Strings }
    | { readonly url: string; readonly headers?: Strings }
  );
export type Servers = Readonly<Record<string, Server>>;

/** The tools of `mcp-scripts`, and the variables that they share. An engine gets them as a `Server`, from the bridge. */
export type ScriptServer = ServerSettings & { readonly scripts: Scripts; readonly env?: Strings };
export type AnyServer = Server | ScriptServer;
export type AnyServers = Readonly<Record<string, AnyServer>>;

const NO_FIREWALL = unsupported('A container has the whole network. To give it none, add "--network=none" to "args".');

const SERVER = {
  type: choice(
    ['stdio', 'local', 'http'],
    'The kind of server. You can leave it out, because the other keys already say this.',
  ),
  command: text('The program to start.'),
  container: text('The image to run with Docker.'),
  url: matching(/^(https?:\/\/|\$\{\{)/, 'an address that starts with https://', 'The URL of a remote server.'),
  version: { ...VERSION, description: "The image's tag." },
  args: list(text(), 'The arguments of the command, or of `docker run`.'),
  entrypoint: text('The program to start in the container, instead of the entry point of the image.'),
  mounts: list(
    matching(/^[^:]+:[^:]+:r[ow]$/, 'SOURCE:TARGET:ro or SOURCE:TARGET:rw'),
    'The folders of the runner to mount in the container.',
  ),
  entrypointArgs: list(text(), 'The arguments for the program in the container.'),
  env: variables('Environment variables for the server.'),
  headers: variables('The HTTP headers to send with each request.'),
  allowed: TOOL_NAMES,
  registry: accepted('It only says where the server is listed.'),
  required: byValue(noEffect('A server that cannot start always fails the run.'), {
    true: accepted('Every server is required.'),
  }),
  network: NO_FIREWALL,
  'proxy-args': NO_FIREWALL,
  auth: unsupported('Get a token in "steps", and send it in "headers".'),
};

export type DeclaredServer = Values<typeof SERVER>;

export const MCP_SERVERS: Field<Record<string, DeclaredServer>, false> = mapOf(
  { ...object(SERVER), whenNull: {} },
  'More MCP servers, by name. Each needs `command`, `container` or `url`.',
);

/** The keys that go with each way to reach a server. */
const KEYS: Readonly<Record<string, readonly string[]>> = {
  command: ['args', 'env'],
  container: ['version', 'args', 'entrypoint', 'entrypointArgs', 'mounts', 'env'],
  url: ['headers'],
};

function toServer({
  command,
  container,
  url,
  version,
  args,
  entrypointArgs,
  env,
  headers,
  ...rest
}: DeclaredServer): Server {
  const allowed = rest.allowed?.includes('*') ? undefined : rest.allowed;
  if (url) return { url, headers, allowed };
  if (command) return { command, args, env, allowed };
  // Docker takes each value from its own environment, so that no secret appears in a command line.
  const forwarded = Object.keys(env ?? {}).flatMap((name) => ['-e', name]);
  const image = version ? `${container}:${version}` : `${container}`;
  const mounts = (rest.mounts ?? []).flatMap((mount) => ['-v', mount]);
  const entrypoint = rest.entrypoint ? ['--entrypoint', rest.entrypoint] : [];
  const run = [
    'run',
    '-i',
    '--rm',
    ...forwarded,
    ...mounts,
    ...entrypoint,
    ...(args ?? []),
    image,
    ...(entrypointArgs ?? []),
  ];
  return { command: 'docker', args: run, env: unlessEmpty(env), allowed };
}

function problemWith(name: string, server: DeclaredServer): string | undefined {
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

/** Whether an expression gives a secret. A step's output and an unknown variable are judged by their names. */
function givesSecret(source: string, env: Strings): boolean {
  return pathsReadBy(source).some((path) => {
    const [context, name = ''] = path;
    const { [name]: declared, ...others } = env;
    if (context !== 'env' || typeof declared !== 'string')
      return context === 'secrets' || isSecretName(path.at(-1) ?? '');
    return embeddedExpressions(declared).some((inner) => givesSecret(inner, others));
  });
}

/** When the server starts, its expressions are plain values, and only this list says which of them to hide. */
function withSecrets(server: AnyServer, env: Strings): AnyServer {
  const found = new Set<string>();
  mapStrings(server, (text) => {
    for (const [whole, source = ''] of text.matchAll(EXPRESSION)) if (givesSecret(source, env)) found.add(whole);
    return text;
  });
  for (const named of secretsByName(server)) found.delete(named);
  return found.size > 0 ? { ...server, secrets: [...found] } : server;
}

function usesGh({ github }: Tools): boolean {
  return Boolean(github && github.mode === 'gh-proxy');
}

/** The servers of `tools`, `mcp-servers` and `mcp-scripts`. Ours is not among them: it is described at run time. */
export function readServers(
  tools: Tools,
  frontmatter: Frontmatter,
  mayWrite: boolean,
  problems: WorkflowProblems,
): AnyServers {
  const { 'mcp-servers': declared = {}, env = {} } = frontmatter;
  const github = tools.github && gitHubServer(tools.github, mayWrite, problems);
  if (tools.bash === false && (tools['cli-proxy'] || usesGh(tools))) {
    const key = tools['cli-proxy'] ? '"cli-proxy"' : '"mode: gh-proxy"';
    problems.invalid(['tools', 'bash'], `is false, but ${key} works through the shell. Remove one of them`);
  }
  const servers = new Map<string, AnyServer>();
  if (github) servers.set('github', toServer(github));
  if (tools.playwright) servers.set('playwright', playwrightServer(tools.playwright, false));
  for (const [name, server] of Object.entries(declared)) {
    const problem = servers.has(name) ? `is also in "tools". Keep one` : problemWith(name, server);
    if (problem) problems.invalid(['mcp-servers', name], problem);
    servers.set(name, toServer(server));
  }
  for (const [key, name] of Object.entries(SCRIPT_SERVERS)) {
    const scripts = unlessEmpty(frontmatter[key as keyof typeof SCRIPT_SERVERS]);
    if (!scripts) continue;
    if (servers.has(name)) problems.invalid(['mcp-servers', name], `needs another name, since "${key}" has this one`);
    for (const [tool, script] of Object.entries(scripts)) {
      const warning = warningAbout(script);
      if (warning) problems.warn([key, tool, 'run'], warning);
    }
    servers.set(name, { scripts, env: unlessEmpty(env) });
  }
  return Object.fromEntries([...servers].map(([name, one]) => [name, withSecrets(one, env)]));
}

/** An engine's own `steps` run with no process of ours beside them, so nothing could serve these. */
export function checkToolsOfSteps(tools: Tools, frontmatter: Frontmatter, problems: WorkflowProblems): void {
  const uses: [Path, unknown][] = [
    [['mcp-scripts'], unlessEmpty(frontmatter['mcp-scripts'])],
    [['safe-inputs'], unlessEmpty(frontmatter['safe-inputs'])],
    [['tools', 'cli-proxy'], tools['cli-proxy']],
    [['tools', 'github', 'mode'], usesGh(tools)],
  ];
  for (const [path] of uses.filter(([, isUsed]) => isUsed)) {
    problems.invalid(path, 'does not work with the engine\'s own "steps". Start the agent with "engine.command"');
  }
  for (const key of ['timeout', 'startup-timeout'].filter((one) => one in tools)) {
    problems.ignored(
      ['tools', key],
      'has no effect with the engine\'s own "steps", which start the servers themselves.',
    );
  }
}
