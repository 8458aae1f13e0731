import { spawnSync } from 'node:child_process';
import { connectionFrom, type Environment, runFrom } from '../../lib/run-context/environment.js';
import { fullName, parseRepo, type Repo, sameRepo } from '../../lib/util/repo.js';

const PUBLIC_SERVER = 'https://github.com';
/** With one of these set, `gh` answers with it for hosts that it never signed in to. */
const TOKEN_VARIABLES = ['GH_TOKEN', 'GITHUB_TOKEN', 'GH_ENTERPRISE_TOKEN', 'GITHUB_ENTERPRISE_TOKEN'];

/** What a program prints, or nothing where it is not installed or fails. */
function ask(program: string, args: readonly string[], env: Environment, cwd: string): string | undefined {
  const { status, stdout } = spawnSync(program, args, { env, cwd, encoding: 'utf8', timeout: 10_000 });
  return (status === 0 && stdout.trim()) || undefined;
}

interface GitRemote {
  readonly server: string;
  readonly repo: Repo;
}

function remoteAt(address: string): GitRemote | undefined {
  const spelt = address.includes('://') ? address : `ssh://${address.replace(/:\/?/, '/')}`;
  const url = URL.canParse(spelt) ? new URL(spelt) : undefined;
  const repo = parseRepo(url?.pathname.replace(/^\/|(\.git)?\/?$/g, '') ?? '');
  if (!url?.hostname || !repo) return undefined;
  // People with two accounts give github.com an SSH alias, such as github.com-work.
  const host = url.hostname.toLowerCase().replace(/^(ssh\.github\.com|github(\.com)?-\w+)$/, 'github.com');
  return { repo, server: url.protocol.startsWith('http') ? url.origin : `https://${host}` };
}

/** The remotes that name a repository on a server, `origin` first. */
function remotes(env: Environment, cwd: string): GitRemote[] {
  const names = ask('git', ['remote'], env, cwd)?.split('\n') ?? [];
  return names
    .sort((a, b) => Number(b === 'origin') - Number(a === 'origin'))
    .flatMap((name) => remoteAt(ask('git', ['remote', 'get-url', '--', name], env, cwd) ?? '') ?? []);
}

/**
 * The top of the checkout that a folder is in, or else that folder. Nothing in a clone of another repository, whose
 * workflow of the same name has another policy.
 * @param names the names that the repository has had.
 */
export function checkoutOf(names: readonly Repo[], env: Environment, cwd: string): string | undefined {
  const known = remotes(env, cwd);
  if (known.length > 0 && !known.some(({ repo }) => names.some((name) => sameRepo(name, repo)))) return undefined;
  return ask('git', ['rev-parse', '--show-toplevel'], env, cwd) ?? cwd;
}

function ghToken(server: string, env: Environment, cwd: string): string | undefined {
  const signedInOnly = Object.fromEntries(Object.entries(env).filter(([name]) => !TOKEN_VARIABLES.includes(name)));
  return ask('gh', ['auth', 'token', `--hostname=${new URL(server).host}`], signedInOnly, cwd);
}

/** The server whose API is configured, and so the only one that is sent the token. */
function apiServer(env: Environment): string {
  const api = new URL(connectionFrom(env).apiUrl);
  return api.pathname === '/' ? api.origin.replace('://api.', '://') : api.origin;
}

export function isConfiguredServer(server: string, env: Environment): boolean {
  return server === apiServer(env) || server === new URL(runFrom(env).serverUrl).origin;
}

/**
 * The environment, with the repository from the git remote where it has none. An Enterprise server that nobody
 * configured is used only if `gh` has signed in to it, and then only with that token.
 * @param named the server of a URL that the user gave.
 */
export function withRemote(given: Environment, cwd: string, named?: string): Environment {
  if (given.GITHUB_ACTIONS === 'true') return given;
  const remote = given.GITHUB_REPOSITORY ? undefined : remotes(given, cwd)[0];
  const server = named ?? remote?.server ?? PUBLIC_SERVER;
  const isOpen = !given.GITHUB_SERVER_URL && !given.GITHUB_API_URL;
  const itsToken = isOpen && server !== PUBLIC_SERVER && server.startsWith('https:') && ghToken(server, given, cwd);
  const env = itsToken
    ? { ...given, GITHUB_SERVER_URL: server, GITHUB_GRAPHQL_URL: undefined, GITHUB_TOKEN: itsToken }
    : given;
  return remote && isConfiguredServer(remote.server, env) ? { ...env, GITHUB_REPOSITORY: fullName(remote.repo) } : env;
}

/** The environment, with the token that `gh` has for the configured server where it has none. */
export function withGhToken(env: Environment, cwd: string): Environment {
  if (env.GITHUB_ACTIONS === 'true' || connectionFrom(env).token) return env;
  return { ...env, GITHUB_TOKEN: ghToken(apiServer(env), env, cwd) };
}
