/** The variables that an agent inherits from the machine. */

import { type Environment, RUN_VARIABLES } from '../../lib/run-context/environment.js';

/** Where setup actions and version managers put a language's tools. */
const TOOL_FOLDERS = ['DOTNET_ROOT', 'GOROOT', 'JAVA_HOME', 'RUNNER_TOOL_CACHE', 'VIRTUAL_ENV'];
export const CERTIFICATES = ['NODE_EXTRA_CA_CERTS', 'SSL_CERT_DIR', 'SSL_CERT_FILE'];

/** The variables that reach the sandbox though the author does not name them. None is a secret. */
const INHERITED = [
  ...['CI', 'LANG', 'LC_ALL', 'LOGNAME', 'NO_COLOR', 'PATH', 'SHELL', 'TERM', 'TZ', 'USER'],
  ...['GOTOOLCHAIN', 'LD_LIBRARY_PATH', 'PKG_CONFIG_PATH', ...TOOL_FOLDERS, ...CERTIFICATES],
  ...['GITHUB_ACTIONS', 'GITHUB_ACTOR', 'GITHUB_API_URL', 'GITHUB_BASE_REF', 'GITHUB_HEAD_REF', 'GITHUB_REF_NAME'],
  ...['GITHUB_REPOSITORY_OWNER', 'GITHUB_RUN_NUMBER', 'RUNNER_ARCH', 'RUNNER_OS', ...RUN_VARIABLES],
];

/** What the runner gives to an action but not to a `run` step, and the values of the action's placeholders. */
const OF_THE_ACTION = /^(INPUT_|SAFE_OUTPUTS_INPUT_|ACTIONS_(RUNTIME|CACHE|RESULTS)_)/;

const BOT = { NAME: 'github-actions[bot]', EMAIL: '41898282+github-actions[bot]@users.noreply.github.com' };

/** Neither a runner nor a fresh home has an identity, and git makes no commit without one. */
export const GIT_IDENTITY: Readonly<Record<string, string>> = Object.fromEntries(
  ['AUTHOR', 'COMMITTER'].flatMap((role) => Object.entries(BOT).map(([key, value]) => [`GIT_${role}_${key}`, value])),
);

export function pickVariables(env: Environment, wanted: (name: string) => boolean): Record<string, string> {
  return Object.fromEntries(
    Object.entries(env).flatMap(([name, value]) => (value !== undefined && wanted(name) ? [[name, value]] : [])),
  );
}

/** With no sandbox, an agent could read its parent's environment anyway, so it gets what a `run` step would. */
export function inheritedVariables(env: Environment, sandbox: boolean): Record<string, string> {
  return pickVariables(env, (name) => (sandbox ? INHERITED.includes(name) : !OF_THE_ACTION.test(name)));
}
