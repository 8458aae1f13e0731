/**
 * Where a server outside the sandbox starts. Programs obey their current folder: `npx` reads `.npmrc` and
 * `node_modules` there, and Python imports from it. A pull request or the agent may have written those files.
 */

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, isAbsolute, join } from 'node:path';
import type { Environment } from '../../lib/run-context/environment.js';
import { SHARED_DIR } from '../../lib/run-context/workspace.js';
import { NAME } from '../../lib/util/product.js';
import { findProgram, isWithin, searchPathOutside } from '../runner/sandbox/paths.js';
import { inheritedByServer, type Program } from './child.js';

const DOT_PATH = /^\.\.?(\/|$)/;
const CODE_FILE = /^[\w./-]+\.([cm]?[jt]s|py|sh|rb|php|go|jar|dll)$/;
const DATA_FILE = /^[\w./-]*\.(json|ya?ml|toml|env|txt|db|sqlite3?)$/;
/** Commands that run the project in the current folder. */
const PROJECT_COMMAND =
  /(^| )((npm|pnpm|yarn|bun|uv|poetry|pipenv|cargo|dotnet)( -\S+)* (run|start|--directory)|deno task|bundle exec)( |$)|^(make|mvn|gradle|(pnpm|yarn)(?!.* dlx ))( |$)/;
const PROBE_MS = 30_000;

export interface StartFolder {
  readonly cwd: string;
  readonly env: Environment;
  /** Explains a server that fails because it misses the repository's files. */
  readonly hint?: string;
  remove(): void;
}

/** Only the settings are read. If a file's existence counted, a pull request could add one with a package's name. */
function namesRepository({ command, args = [], env = {} }: Program, workspace: string): boolean {
  const words = [command, ...args].flatMap((arg) => arg.split(/[\s="';]+/));
  const isFile = (word: string): boolean =>
    isAbsolute(word)
      ? isWithin(word, workspace) && (word === command || CODE_FILE.test(word))
      : [DOT_PATH, CODE_FILE, DATA_FILE].some((pattern) => pattern.test(word));
  // Elsewhere, such a word is more likely OWNER/REPO than a path.
  const runsPath = [command, args[0] ?? ''].some((word) => /^[\w.-]+\/[\w./-]*$/.test(word));
  const line = [basename(command), ...args].join(' ');
  return runsPath || [...words, ...Object.values(env)].some((word = '') => isFile(word)) || PROJECT_COMMAND.test(line);
}

/** Whether the machine has the program, and the module of `python -m`, without the workspace. */
function isInstalled({ command, args = [], env: own }: Program, cwd: string, machine: Environment): boolean {
  const env = { ...inheritedByServer(machine), ...own };
  if (!isAbsolute(command) && !findProgram(command, env.PATH)) return false;
  const module = /^python[\d.]*$/.test(basename(command)) && args.includes('-m') && args[args.indexOf('-m') + 1];
  if (!module) return true;
  const code = 'import importlib.util, sys; sys.exit(0 if importlib.util.find_spec(sys.argv[1]) else 3)';
  const [top = ''] = module.split('.');
  return spawnSync(command, ['-c', code, top], { cwd, env, timeout: PROBE_MS, stdio: 'ignore' }).status !== 3;
}

/** A new empty folder, and a path without the agent's folders, unless the server is part of the repository. */
export function startFolder(program: Program, workspace: string, machine: Environment): StartFolder {
  const env = { ...machine, PATH: searchPathOutside([workspace, SHARED_DIR], machine.PATH) };
  const inWorkspace = { cwd: workspace, env: machine, remove() {} };
  // These read nothing from their folder by themselves, and a mount may have a relative source.
  if (['docker', 'podman'].includes(basename(program.command))) return { ...inWorkspace, env };
  if (namesRepository(program, workspace)) return inWorkspace;
  const cwd = mkdtempSync(join(machine.RUNNER_TEMP || tmpdir(), `${NAME}-server-`));
  const remove = (): void => rmSync(cwd, { recursive: true, force: true });
  if (isInstalled(program, cwd, env)) {
    const hint = 'It started in an empty folder. If it needs the workspace, give it a path that starts with "./".';
    return { cwd, env, hint, remove };
  }
  remove();
  return inWorkspace;
}
