import { spawnSync } from 'node:child_process';
import { connectionFrom, type Environment, runFrom } from '../../lib/run-context/environment.js';
import { fullName, parseRepo, type Repo, sameRepo } from '../../lib/util/repo.js';

const PUBLIC_SERVER = 'https://github.com';
/** With one of these set, `gh` returns it even for hosts that it never signed in to. */
const TOKEN_VARIABLES = ['GH_TOKEN', 'GITHUB_TOKEN', 'GH_ENTERPRISE_TOKEN', 'GITHUB_ENTERPRISE_TOKEN'];

/** A program's output, or undefined if it is not installed or fails. */
function runProgram(program: string, args: readonly string[], env: Environment, cwd: string): string | undefined {
  const { status, stdout } = spawnSync(program, args, { env, cwd, encoding: 'utf8', timeout: 10_000 });
  return (status === 0 && stdout.trim()) || undefined;
}

interface GitRemote {
  readonly server: string;
  readonly repo: Repo;
}

function parseRemote(address: string): GitRemote | undefined {
  const asUrl = address.includes('://') ? address : `ssh://${address.replace(/:\/?/, '/')}`;
  const url = URL.canParse(asUrl) ? new URL(asUrl) : undefined;
  const repo = parseRepo(url?.pathname.replace(/^\/|(\.git)?\/?$/g, '') ?? '');
  if (!url?.hostname || !repo) return undefined;
  // People with two accounts give github.com an SSH alias, such as github.com-work.
  const host = url.hostname.toLowerCase().replace(/^(ssh\.github\.com|github(\.com)?-\w+)$/, 'github.com');
  return { repo, server: url.protocol.startsWith('http') ? url.origin : `https://${host}` };
}

/** The remotes that name a repository on a server, `origin` first. */
function listRemotes(env: Environment, cwd: string): GitRemote[] {
  const names = runProgram('git', ['remote'], env, cwd)?.split('\n') ?? [];
  return names
    .sort((a, b) => Number(b === 'origin') - Number(a === 'origin'))
    .flatMap((name) => parseRemote(runProgram('git', ['remote', 'get-url', '--', name], env, cwd) ?? '') ?? []);
}

/**
 * The root of the checkout that contains a folder, or else that folder. Undefined in a clone of another repository,
 * where a workflow of the same name could have a different policy.
 * @param names the names that the repository has had.
 */
export function findCheckout(names: readonly Repo[], env: Environment, cwd: string): string | undefined {
  const known = listRemotes(env, cwd);
  if (known.length > 0 && !known.some(({ repo }) => names.some((name) => sameRepo(name, repo)))) return undefined;
  return runProgram('git', ['rev-parse', '--show-toplevel'], env, cwd) ?? cwd;
}

function readGhToken(server: string, env: Environment, cwd: string): string | undefined {
  const signedInOnly = Object.fromEntries(Object.entries(env).filter(([name]) => !TOKEN_VARIABLES.includes(name)));
  return runProgram('gh', ['auth', 'token', `--hostname=${new URL(server).host}`], signedInOnly, cwd);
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
 * @param urlServer the server of a URL that the user gave.
 */
export function withRemote(given: Environment, cwd: string, urlServer?: string): Environment {
  if (given.GITHUB_ACTIONS === 'true') return given;
  const remote = given.GITHUB_REPOSITORY ? undefined : listRemotes(given, cwd)[0];
  const server = urlServer ?? remote?.server ?? PUBLIC_SERVER;
  const isUnconfigured = !given.GITHUB_SERVER_URL && !given.GITHUB_API_URL;
  const serverToken =
    isUnconfigured && server !== PUBLIC_SERVER && server.startsWith('https:') && readGhToken(server, given, cwd);
  const env = serverToken
    ? { ...given, GITHUB_SERVER_URL: server, GITHUB_GRAPHQL_URL: undefined, GITHUB_TOKEN: serverToken }
    : given;
  return remote && isConfiguredServer(remote.server, env) ? { ...env, GITHUB_REPOSITORY: fullName(remote.repo) } : env;
}

/** The environment, with the token that `gh` has for the configured server where it has none. */
export function withGhToken(env: Environment, cwd: string): Environment {
  if (env.GITHUB_ACTIONS === 'true' || connectionFrom(env).token) return env;
  return { ...env, GITHUB_TOKEN: readGhToken(apiServer(env), env, cwd) };
}
