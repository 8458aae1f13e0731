import { spawnSync } from 'node:child_process';
import { appendFileSync, constants, cpSync, existsSync, lstatSync, mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { Git, nulSeparated } from '../../lib/git/capture/git.js';
import type { Environment } from '../../lib/run-context/environment.js';
import { isWithin, realPath } from '../runner/sandbox/paths.js';

export interface CheckoutCopy {
  /** What was copied. It is undefined if the folder is no project, and the copy is empty. */
  readonly source?: string;
  /** The original's folders of git objects, which the copy reads. */
  readonly borrowed: readonly string[];
  /** The files that differ from the last commit. */
  readonly edited: readonly string[];
}

interface CopyOptions {
  readonly env: Environment;
  /** Files and folders of the run itself, such as the event. The agent sees them, but they are in no change. */
  readonly inputs: readonly string[];
  /** A folder that is not copied. */
  readonly leaveOut?: string;
}

const COPY = { recursive: true, verbatimSymlinks: true, mode: constants.COPYFILE_FICLONE };

/** The user's settings say which files are ignored and which folders are trusted. */
function userGit(folder: string, { PATH, HOME, XDG_CONFIG_HOME }: Environment): Git {
  return new Git(folder, { PATH, HOME, XDG_CONFIG_HOME, GIT_OPTIONAL_LOCKS: '0' });
}

/** The top of the checkout that a folder is in, or else that folder. */
export function projectRoot(folder: string, env: Environment): string {
  const { status, stdout } = spawnSync('git', ['rev-parse', '--show-toplevel'], { cwd: folder, env, encoding: 'utf8' });
  return realPath(status === 0 ? stdout.trimEnd() : folder);
}

/** Sockets and pipes cannot be copied. */
function isCopyable(path: string): boolean {
  const stat = lstatSync(path, { throwIfNoEntry: false });
  return stat !== undefined && (stat.isFile() || stat.isDirectory() || stat.isSymbolicLink());
}

/** The history is shared, and not the settings or hooks: a remote's address may hold a token. */
function copyHistory(from: Git, to: Git, source: string, target: string): string[] {
  const pathOf = (name: string): string => resolve(source, from.line(['rev-parse', '--git-path', name]));
  to.bytes(['init', '--quiet', '--template=']);
  mkdirSync(join(target, '.git/info'), { recursive: true });
  writeFileSync(join(target, '.git/objects/info/alternates'), `${realPath(pathOf('objects'))}\n`);
  for (const name of ['shallow', 'info/exclude', 'info/attributes'].filter((one) => existsSync(pathOf(one)))) {
    cpSync(pathOf(name), join(target, '.git', name), { dereference: true });
  }
  const refs = from.bytes([
    'for-each-ref',
    '--format=%(objectname) %(refname)',
    'refs/heads',
    'refs/remotes',
    'refs/tags',
  ]);
  writeFileSync(join(target, '.git/packed-refs'), refs);
  const branch = from.tryLine(['symbolic-ref', '--quiet', 'HEAD']);
  const head = from.tryLine(['rev-parse', '--verify', '--quiet', 'HEAD']);
  writeFileSync(join(target, '.git/HEAD'), branch ? `ref: ${branch}\n` : `${head}\n`);
  if (head) {
    const user = ['-c', 'user.name=safe-outputs', '-c', 'user.email='];
    const bases = refs.toString().match(/refs\/(remotes\/.*|heads\/(main|master))$/gm) ?? [];
    // With no remote and no other base branch, a change starts here. The reflog says so, as it would after a clone.
    const env = bases.every((ref) => ref === branch) ? { GIT_REFLOG_ACTION: 'clone' } : undefined;
    to.bytes([...user, 'reset', '--quiet', '--mixed', '--no-refresh', head], { env });
  }
  const further = from.line(['-c', 'core.quotePath=false', 'count-objects', '-v']).matchAll(/^alternate: (.+)$/gm);
  return [pathOf('objects'), ...[...further].map(([, path = '']) => path)];
}

/** Keeps the user's version of these files in the workspace, and out of whatever the agent commits. */
function hideFromGit(git: Git, target: string, paths: readonly string[]): void {
  const tracked = new Set(git.fields(['ls-files', '-z']));
  git.bytes(['update-index', '--skip-worktree', '-z', '--stdin'], {
    input: nulSeparated(paths.filter((path) => tracked.has(path))),
  });
  const patterns = paths
    .filter((path) => !tracked.has(path))
    .map((path) => `\n/${path.replace(/[\\*?[ ]/g, '\\$&')}\n`);
  appendFileSync(join(target, '.git/info/exclude'), patterns.join(''));
}

function copyRepository(source: string, target: string, options: CopyOptions, withUntracked: boolean): CheckoutCopy {
  const { env, inputs, leaveOut } = options;
  const [from, to] = [userGit(source, env), new Git(target, { PATH: env.PATH })];
  const borrowed = copyHistory(from, to, source, target);
  const list = (...flags: string[]): string[] =>
    from.fields(['ls-files', '-z', ...flags]).filter((path) => !leaveOut || !isWithin(join(source, path), leaveOut));
  const untracked = withUntracked ? list('--others', '--exclude-standard') : [];
  for (const path of new Set([...list('--cached'), ...untracked])) {
    const [original, copy] = [join(source, path), join(target, path)];
    // A tracked folder may have become a link, and what lies behind that is not the checkout's.
    if (realPath(dirname(original)) !== dirname(original) || !isCopyable(original)) continue;
    if (!lstatSync(original).isDirectory()) {
      cpSync(original, copy, COPY);
      continue;
    }
    mkdirSync(copy, { recursive: true });
    if (existsSync(join(original, '.git'))) borrowed.push(...copyRepository(original, copy, options, true).borrowed);
  }
  // What a sparse checkout leaves out was not deleted.
  const absent = list('-t').flatMap((entry) => (entry.startsWith('S ') ? entry.slice(2) : []));
  const status = from.fields(['status', '--porcelain', '-z', '--no-renames', '--untracked-files=no']);
  const changed = [...status.map((entry) => entry.slice(3)), ...untracked];
  const isInput = (path: string): boolean => inputs.some((input) => isWithin(join(source, path), input));
  hideFromGit(to, target, [...absent, ...changed.filter(isInput)]);
  return { source, borrowed, edited: changed.filter((path) => !isInput(path)) };
}

/** Copies a project as it is on disk. In a git checkout, ignored files stay behind: they are where secrets are kept. */
export function copyCheckout(source: string, target: string, options: CopyOptions): CheckoutCopy {
  const { env, leaveOut } = options;
  mkdirSync(target, { recursive: true });
  const holdsMore = [env.HOME, tmpdir()].some((path) => path && isWithin(realPath(path), source));
  if (existsSync(join(source, '.git'))) return copyRepository(source, target, options, !holdsMore);
  if (holdsMore) return { borrowed: [], edited: [] };
  cpSync(source, target, { ...COPY, filter: (path) => path !== leaveOut && isCopyable(path) });
  return { source, borrowed: [], edited: [] };
}

/** The same place in the copy, for a path of the original that was copied. */
export function inCopy(path: string, { source }: CheckoutCopy, target: string): string | undefined {
  const copied = source && isWithin(path, source) ? join(target, relative(source, path)) : undefined;
  return copied && existsSync(copied) ? copied : undefined;
}
