import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { basename, delimiter, dirname, isAbsolute, join } from 'node:path';
import type { Environment } from '../../../lib/run-context/environment.js';
import { entriesOf, isWithin, realPath } from './paths.js';

/** Where systems, containers and Kubernetes keep credentials. */
const SYSTEM_SECRETS = [
  '/root',
  '/run/secrets',
  '/run/credentials',
  '/run/user',
  '/etc/shadow',
  '/etc/apt/auth.conf',
  '/etc/apt/auth.conf.d',
];

/** Variables that name a file or folder with credentials, or one of the runner's command files. */
const SECRET_VARIABLES =
  `RUNNER_TEMP GITHUB_ENV GITHUB_OUTPUT GITHUB_PATH GITHUB_STATE GITHUB_STEP_SUMMARY XDG_CONFIG_HOME
  XDG_RUNTIME_DIR CLAUDE_CONFIG_DIR CODEX_HOME GH_CONFIG_DIR DOCKER_CONFIG KUBECONFIG NPM_CONFIG_USERCONFIG
  GOOGLE_APPLICATION_CREDENTIALS AWS_SHARED_CREDENTIALS_FILE AWS_WEB_IDENTITY_TOKEN_FILE AZURE_CONFIG_DIR`.split(/\s+/);

/** Version managers, whose programs on the path are only stubs: their folder in the home, and the variable for it. */
const TOOLCHAINS = {
  '.rustup': 'RUSTUP_HOME',
  '.pyenv': 'PYENV_ROOT',
  '.rbenv': 'RBENV_ROOT',
  '.asdf': 'ASDF_DATA_DIR',
  '.volta': 'VOLTA_HOME',
  '.local/share/mise': 'MISE_DATA_DIR',
  '.local/share/uv/python': 'UV_PYTHON_INSTALL_DIR',
};

function accountHome(): string | undefined {
  try {
    return userInfo().homedir;
  } catch {
    // A container may run as a user who is not in /etc/passwd.
    return undefined;
  }
}

/** The folder of the Actions runner that `path` lies in. It holds the runner's own credentials and logs. */
function runnerFolderOf(path: string): string | undefined {
  if (['.credentials', '.credentials_rsaparams', '.runner'].some((name) => existsSync(join(path, name)))) return path;
  return path === dirname(path) ? undefined : runnerFolderOf(dirname(path));
}

/** What a program needs to run: its npm packages, or the libraries beside its `bin` folder. Never the folder above. */
export function installationOf(program: string): string[] {
  const file = realPath(program);
  const packages = /^.*?\/node_modules(?=\/)/.exec(file)?.[0];
  return [packages ?? file, ...(packages ? [] : besideBin(dirname(file)))];
}

function besideBin(folder: string): string[] {
  if (basename(folder) !== 'bin') return [];
  return ['bin', 'lib', 'lib64', 'libexec', 'include', 'pyvenv.cfg'].map((name) => join(dirname(folder), name));
}

/**
 * What an agent must not read on this machine: the user's home, the runner's folders and the system's secrets. The
 * programs that are installed in those places stay visible, and `env` lets them work with another home.
 */
export function privatePaths(
  env: Environment,
  alsoHidden: readonly string[] = [],
): { hidden: string[]; visible: string[]; env: Record<string, string> } {
  const runners = env.RUNNER_TEMP ? [env.RUNNER_TEMP, process.execPath].map(runnerFolderOf) : [];
  const hidden = [
    env.HOME,
    accountHome(),
    ...runners,
    ...alsoHidden,
    ...SYSTEM_SECRETS,
    ...SECRET_VARIABLES.map((name) => env[name]),
  ]
    .flatMap((path) => (path && isAbsolute(path) && existsSync(path) ? [realPath(path)] : []))
    .filter((path) => path !== '/' && !isWithin(path, '/dev'));
  const isInsideHidden = (path: string): boolean => !hidden.includes(path) && hidden.some((top) => isWithin(path, top));

  const folders = (env.PATH ?? '').split(delimiter).filter(isAbsolute);
  const programs = folders.filter(isInsideHidden).flatMap((folder) => {
    const links = entriesOf(folder).filter((entry) => entry.isSymbolicLink());
    return [folder, ...besideBin(folder), ...links.flatMap(({ name }) => installationOf(join(folder, name)))];
  });
  const toolchains = Object.entries(TOOLCHAINS)
    .map(([folder, name]): [string, string] => [name, env[name] ?? join(env.HOME ?? '/', folder)])
    .filter(([, folder]) => existsSync(folder));
  const needed = [...programs, ...installationOf(process.execPath), ...toolchains.map(([, folder]) => folder)];
  const visible = [...needed, env.RUNNER_TOOL_CACHE ?? '', env.GITHUB_EVENT_PATH ?? ''].filter(
    (path) => isInsideHidden(path) && existsSync(path),
  );
  return { hidden: [...new Set(hidden)], visible: [...new Set(visible)], env: Object.fromEntries(toolchains) };
}
