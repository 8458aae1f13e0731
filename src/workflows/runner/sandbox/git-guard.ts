import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Git } from '../../../lib/git/capture/git.js';
import { entriesOf, isWithin, realPath } from './paths.js';

/** How far below a writable folder a second checkout is looked for. Submodules are found at any depth. */
const SEARCH_DEPTH = 3;

/** A header's value, or the password in an address: the two ways in which a checkout stores its token. */
export const STORED_TOKEN = String.raw`(?:[eE]xtra[hH]eader\s*=\s*"?[\w-]+:\s*|https?://(?:[^\s/:@]*:)?(?=[^\s/@]+@))([^"@\n]+)`;

export interface GitGuard {
  /** The git folder of a linked worktree or a submodule, which lies outside it and which a commit writes to. */
  readonly writable: readonly string[];
  /** The files from which git takes commands to run. A later step runs git outside the sandbox. */
  readonly readOnly: readonly string[];
  /** The configuration files that match `STORED_TOKEN`. */
  readonly withTokens: readonly string[];
  /** Call it when the command has ended. */
  restore(): void;
}

/** The files that `git config --list --show-origin -z` names, with the included ones that are empty or missing. */
function configFilesIn(settings: readonly string[], checkout: string): Set<string> {
  const files = settings.flatMap((origin, index) => {
    if (index % 2 === 1 || !origin.startsWith('file:')) return [];
    const file = resolve(checkout, origin.slice('file:'.length));
    const included = /^include(?:if\..*)?\.path\n([^~].*)$/s.exec(settings[index + 1] ?? '')?.[1];
    return included ? [file, resolve(dirname(file), included)] : [file];
  });
  return new Set(files);
}

function checkoutsIn(folder: string, depth: number): string[] {
  return entriesOf(folder).flatMap((entry) => {
    if (entry.name === '.git') return [folder];
    const isSearched = depth > 0 && entry.isDirectory() && entry.name !== 'node_modules';
    return isSearched ? checkoutsIn(join(folder, entry.name), depth - 1) : [];
  });
}

/** The git folders at and below `folder`: its own, and those of its worktrees and submodules. */
function gitFoldersIn(folder: string): string[] {
  const isGitFolder = existsSync(join(folder, 'HEAD'));
  const inner = entriesOf(folder)
    .filter((entry) => entry.isDirectory() && (!isGitFolder || ['modules', 'worktrees'].includes(entry.name)))
    .flatMap(({ name }) => gitFoldersIn(join(folder, name)));
  return isGitFolder ? [folder, ...inner] : inner;
}

export function guardGit(cwd: string, folders: readonly string[], searchPath: string | undefined): GitGuard {
  const roots = folders.map(realPath);
  // Only settings are read, so a checkout that belongs to another user is no danger.
  const trust = { GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: 'safe.directory', GIT_CONFIG_VALUE_0: '*' };
  const git = new Git(cwd, { PATH: searchPath, ...trust });
  const checkouts = new Set([...new Set([cwd, ...roots])].flatMap((root) => checkoutsIn(root, SEARCH_DEPTH)));
  const writable: string[] = [];
  const isWritable = (path: string): boolean => [...roots, ...writable].some((top) => isWithin(realPath(path), top));
  const readOnly = new Set<string>();
  // Git would obey these, and they do not exist. It fails on a placeholder, so they are removed afterwards.
  const absent = new Set<string>();
  const configFiles = new Set<string>();

  /** A path that is missing gets made, because git would stumble over the library's placeholder or commit it. */
  const protect = (path: string, make?: 'folder' | 'file'): void => {
    if (!isWritable(path)) return;
    if (make === 'folder' && !existsSync(path)) mkdirSync(realPath(path), { recursive: true });
    if (make === 'file' && !existsSync(path)) writeFileSync(path, '', { flag: 'wx' });
    if (existsSync(path)) readOnly.add(path);
  };

  for (const checkout of checkouts) {
    const ask = (...args: string[]): string | undefined => git.tryLine(['-C', checkout, ...args]);
    const answer = ask('rev-parse', '--git-common-dir', '--git-path', 'hooks')?.split('\n') ?? [];
    const [common, hooks] = answer.map((path) => resolve(checkout, path));
    if (!common || !hooks) continue;
    if (checkout === cwd && isWritable(cwd) && !isWritable(common)) writable.push(realPath(common));
    if (!existsSync(join(checkout, '.git/HEAD'))) protect(join(checkout, '.git'));
    protect(hooks, 'folder');
    const settings = ask('config', '--list', '--show-origin', '-z')?.split('\0') ?? [];
    for (const file of configFilesIn(settings, checkout)) {
      protect(file);
      if (!existsSync(file)) absent.add(file);
      else if (isWritable(file) || isWithin(realPath(file), cwd)) configFiles.add(file);
    }
    const hasOwnConfig = settings.some((field) => field.startsWith('extensions.worktreeconfig'));

    for (const folder of gitFoldersIn(common).filter(isWritable)) {
      protect(join(folder, 'config.worktree'), hasOwnConfig ? 'file' : undefined);
      // This file sends git to another folder for its settings.
      const pointer = join(folder, 'commondir');
      if (existsSync(pointer)) {
        protect(pointer);
        continue;
      }
      absent.add(pointer);
      protect(join(folder, 'config'), 'file');
      protect(join(folder, 'hooks'), 'folder');
      const submodule =
        folder === common ? undefined : ask('config', '--file', join(folder, 'config'), 'core.worktree');
      const tree = submodule && resolve(folder, submodule);
      if (tree && existsSync(join(tree, '.git'))) checkouts.add(tree);
    }
  }
  const restore = (): void => {
    for (const path of absent) if (isWritable(dirname(path))) rmSync(path, { recursive: true, force: true });
  };
  const withTokens = [...configFiles].filter((file) => new RegExp(STORED_TOKEN).test(readFileSync(file, 'utf8')));
  return { writable, readOnly: [...readOnly], withTokens, restore };
}
