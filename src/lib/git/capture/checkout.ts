import * as fs from 'node:fs';
import { readdirSync, readFileSync } from 'node:fs';
import { devNull, homedir, tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Refusal } from '../../util/errors.js';
import { fullName, type Repo } from '../../util/repo.js';
import { Git } from './git.js';

/** The agent's repository, seen through a git directory of our own. */
export interface Checkout {
  readonly root: string;
  /** Our git directory. Whatever git writes goes here. */
  readonly scratch: string;
  readonly git: Git;
  /** Commit ids by full ref name, with `HEAD`. */
  readonly refs: ReadonlyMap<string, string>;
  /** The branch that is checked out, unless HEAD is detached. */
  readonly branch?: string;
  /** The lines of a file in the agent's git directory, such as `FETCH_HEAD`. */
  readStateFile(name: string): string[];
}

/** The settings that decide what `git add` stores. None of them names a program. */
const COPIED_SETTINGS =
  '^core\\.(autocrlf|eol|filemode|symlinks|ignorecase|precomposeunicode|sparsecheckout|excludesfile|attributesfile)$';

/**
 * The agent controls its repository's configuration, which can make git run programs: hooks, filters, fsmonitor.
 * So that repository is only asked for refs and settings. All else happens in a scratch git directory that borrows its
 * objects and has a copy of its index, which also leaves the agent's own state as it was.
 */
export function withCheckout<T>(directory: string, path: string | undefined, use: (checkout: Checkout) => T): T {
  const root = findRoot(directory);
  const baseEnv = { PATH: path, HOME: home() };
  const agentGit = new Git(root, { ...baseEnv, GIT_DIR: join(root, '.git') });
  const [gitDir = '', common = '', format] = agentGit
    .line(['rev-parse', '--absolute-git-dir', '--git-common-dir', '--show-object-format'])
    .split('\n');
  if (format !== 'sha1') throw new Refusal(`The repository has ${format} object ids, and GitHub uses SHA-1.`);
  const scratch = fs.mkdtempSync(join(tmpdir(), 'safe-outputs-git-'));
  try {
    initScratchGitDir(scratch, gitDir, resolve(root, common));
    const git = new Git(root, {
      ...baseEnv,
      ...readSettings(agentGit),
      GIT_DIR: scratch,
      GIT_WORK_TREE: root,
      GIT_CONFIG_GLOBAL: devNull,
      GIT_CONFIG_NOSYSTEM: '1',
    });
    const readStateFile = (name: string): string[] => {
      // The work trees of a repository share its branches' logs.
      const file = join(name.startsWith('logs/refs/') ? resolve(root, common) : gitDir, name);
      return isFile(file) ? fs.readFileSync(file, 'utf8').split('\n').filter(Boolean) : [];
    };
    const branch = /^ref: refs\/heads\/(.+)/.exec(readStateFile('HEAD')[0] ?? '')?.[1];
    return use({ root, scratch, git, branch, refs: readRefs(agentGit), readStateFile });
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

export function hasCommit({ git }: Checkout, id: string): boolean {
  return /^[0-9a-f]{40}$/.test(id) && git.tryLine(['cat-file', '-e', `${id}^{commit}`]) !== undefined;
}

/** Also false when a shallow clone lacks the commits between the two. */
export function isAncestor({ git }: Checkout, ancestor: string, commit: string): boolean {
  return ancestor === commit || git.tryLine(['merge-base', '--is-ancestor', ancestor, commit]) !== undefined;
}

function findRoot(directory: string): string {
  for (let folder = fs.realpathSync(directory); ; folder = dirname(folder)) {
    if (fs.existsSync(join(folder, '.git'))) return folder;
    if (folder === dirname(folder)) {
      throw new Refusal(`${directory} is not in a git checkout, so there is no code change to capture.`);
    }
  }
}

function home(): string | undefined {
  try {
    return homedir();
  } catch {
    // A container's user may have neither HOME nor an entry in the password file.
    return undefined;
  }
}

function initScratchGitDir(scratch: string, gitDir: string, commonDir: string): void {
  for (const folder of ['objects/info', 'refs', 'info']) fs.mkdirSync(join(scratch, folder), { recursive: true });
  fs.writeFileSync(join(scratch, 'HEAD'), 'ref: refs/heads/unused\n');
  fs.writeFileSync(join(scratch, 'objects/info/alternates'), `${join(commonDir, 'objects')}\n`);
  const copy = (from: string, name: string): void => {
    if (!isFile(join(from, name))) return;
    fs.copyFileSync(join(from, name), join(scratch, name));
    // Git rereads files that are as new as the index. A fresh timestamp on the copy would hide such an edit.
    const { atime, mtime } = fs.statSync(join(from, name));
    fs.utimesSync(join(scratch, name), atime, mtime);
  };
  for (const name of ['shallow', 'info/exclude', 'info/attributes']) copy(commonDir, name);
  for (const name of fs.readdirSync(gitDir)) if (/^(index|sharedindex\.\w+)$/.test(name)) copy(gitDir, name);
}

export function isFile(path: string): boolean {
  return fs.statSync(path, { throwIfNoEntry: false })?.isFile() === true;
}

function readSettings(agentGit: Git): Record<string, string> {
  const entries = (agentGit.tryLine(['config', '-z', '--get-regexp', COPIED_SETTINGS]) ?? '').split('\0').slice(0, -1);
  const settings = [
    ...entries,
    'core.commitGraph\nfalse',
    'user.name\nsafe-outputs',
    'user.email\nsafe-outputs@invalid',
  ];
  const env: Record<string, string> = { GIT_CONFIG_COUNT: String(settings.length) };
  for (const [index, setting] of settings.entries()) {
    const [key = '', value = 'true'] = setting.split('\n');
    env[`GIT_CONFIG_KEY_${index}`] = key;
    env[`GIT_CONFIG_VALUE_${index}`] = value;
  }
  return env;
}

function readRefs(agentGit: Git): Map<string, string> {
  const format = '--format=%(refname) %(objectname)';
  const lines = agentGit.line(['for-each-ref', format, 'refs/heads', 'refs/remotes', 'refs/pull']).split('\n');
  const head = agentGit.tryLine(['rev-parse', '--verify', '--quiet', 'HEAD']);
  if (!head) throw new Refusal('The checkout has no commit to start from. Check out a branch first.');
  return new Map([...lines.filter(Boolean), `HEAD ${head}`].map((line) => line.split(' ') as [string, string]));
}

/** The clone of a repository in `folder` or up to two levels below, where `actions/checkout` puts a second one. */
export function findCloneOf(repo: Repo, folder: string, depth = 2): string | undefined {
  const config = join(folder, '.git', 'config');
  const names = isFile(config)
    ? readFileSync(config, 'utf8').matchAll(/^\s*url = .*[/:]([^/]+\/[^/]+?)(?:\.git)?$/gm)
    : [];
  if ([...names].some(([, name]) => name?.toLowerCase() === fullName(repo).toLowerCase())) return folder;
  for (const entry of depth > 0 ? readdirSync(folder, { withFileTypes: true }) : []) {
    const found = entry.isDirectory() && findCloneOf(repo, join(folder, entry.name), depth - 1);
    if (found) return found;
  }
  return undefined;
}
