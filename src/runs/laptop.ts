import { spawnSync } from 'node:child_process';
import { fullName, parseRepo, type Repo } from '../base/repo.js';
import { connectionFrom, type Environment, runFrom } from '../context/environment.js';

const PUBLIC_SERVER = 'https://github.com';
/** With one of these set, `gh` answers with it for hosts that it never signed in to. */
const TOKEN_VARIABLES = ['GH_TOKEN', 'GITHUB_TOKEN', 'GH_ENTERPRISE_TOKEN', 'GITHUB_ENTERPRISE_TOKEN'];

/** What a program prints, or nothing where it is not installed or fails. */
function ask(program: string, args: readonly string[], env: Environment, cwd: string): string | undefined {
  const { status, stdout } = spawnSync(program, args, { env, cwd, encoding: 'utf8', timeout: 10_000 });
  return (status === 0 && stdout.trim()) || undefined;
}

/** The top of the checkout that a folder is in, or else that folder. */
export function checkoutRoot(env: Environment, cwd: string): string {
  return ask('git', ['rev-parse', '--show-toplevel'], env, cwd) ?? cwd;
}

function gitRemote(env: Environment, cwd: string): { server: string; repo: Repo } | undefined {
  const names = ask('git', ['remote'], env, cwd)?.split('\n') ?? [];
  const name = names.includes('origin') ? 'origin' : names[0];
  const address = (name && ask('git', ['remote', 'get-url', '--', name], env, cwd)) ?? '';
  const spelt = address.includes('://') ? address : `ssh://${address.replace(/:\/?/, '/')}`;
  const url = URL.canParse(spelt) ? new URL(spelt) : undefined;
  const repo = parseRepo(url?.pathname.replace(/^\/|(\.git)?\/?$/g, '') ?? '');
  if (!url?.hostname || !repo) return undefined;
  const sshServer = `https://${url.hostname.toLowerCase().replace(/^ssh\.(?=github\.com$)/, '')}`;
  return { repo, server: url.protocol.startsWith('http') ? url.origin : sshServer };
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
 * The environment, with the repository from the git remote and the token from `gh` where it has none. An Enterprise
 * server that nobody configured is used only if `gh` has signed in to it, and then only with that token.
 * @param named the server of a URL that the user gave.
 */
export function withLaptopDefaults(given: Environment, cwd: string, named?: string): Environment {
  if (given.GITHUB_ACTIONS === 'true') return given;
  const remote = given.GITHUB_REPOSITORY ? undefined : gitRemote(given, cwd);
  const server = named ?? remote?.server ?? PUBLIC_SERVER;
  const isOpen = !given.GITHUB_SERVER_URL && !given.GITHUB_API_URL;
  const itsToken = isOpen && server !== PUBLIC_SERVER && server.startsWith('https:') && ghToken(server, given, cwd);
  const env = itsToken
    ? { ...given, GITHUB_SERVER_URL: server, GITHUB_GRAPHQL_URL: undefined, GITHUB_TOKEN: itsToken }
    : given;
  return {
    ...env,
    ...(remote && isConfiguredServer(remote.server, env) && { GITHUB_REPOSITORY: fullName(remote.repo) }),
    GITHUB_TOKEN: connectionFrom(env).token ?? ghToken(apiServer(env), env, cwd),
  };
}
