import type { BareRepo, Person } from './git.js';

export interface Commit {
  sha: string;
  tree: string;
  parents: string[];
  author: Person;
  committer: Person;
  message: string;
}

export interface ChangedFile {
  sha: string;
  filename: string;
  previous_filename?: string;
  status: string;
  additions: number;
  deletions: number;
  changes: number;
  patch?: string;
}

const STATUS: Record<string, string> = { A: 'added', D: 'removed', M: 'modified', R: 'renamed', T: 'changed' };

export function person(login: string): Person {
  return { name: login, email: `${login}@users.noreply.github.com` };
}

/** The commits of `sha` that `except` lacks, newest first. */
export function log(git: BareRepo, sha: string, except?: string): Commit[] {
  const format = '--format=%H%n%T%n%P%n%an%n%ae%n%aI%n%cn%n%ce%n%cI%n%B';
  const records = git.ask('log', '-z', '--topo-order', format, except ? `${except}..${sha}` : sha).split('\0');
  return records.filter(Boolean).map((record) => {
    const [id = '', tree = '', parents = '', ...rest] = record.split('\n');
    const who = ([name = '', email = '', date]: string[]): Person => ({ name, email, date });
    const message = rest.slice(6).join('\n').replace(/\n+$/, '');
    const [author, committer] = [who(rest), who(rest.slice(3))];
    return { sha: id, tree, parents: parents.split(' ').filter(Boolean), author, committer, message };
  });
}

export function readCommit(git: BareRepo, sha: string): Commit {
  return log(git, sha)[0] as Commit;
}

export function mergeBase(git: BareRepo, a: string, b: string): string | undefined {
  return git.ask('merge-base', a, b).trim() || undefined;
}

/** The tree of a merge, or undefined on a conflict. */
export function mergedTree(git: BareRepo, a: string, b: string): string | undefined {
  const { ok, out } = git.run(['merge-tree', '--write-tree', a, b]);
  return ok ? out.toString().trim() : undefined;
}

export function mergesCleanly(git: BareRepo, a: string, b: string): boolean {
  return /^[0-9a-f]{40}\n$/.test(git.ask('merge-tree', '--write-tree', a, b));
}

export function changedFiles(git: BareRepo, from: string, to: string): ChangedFile[] {
  const fields = git.ask('diff', '--raw', '-z', '-M', '--no-abbrev', from, to).split('\0');
  const sections = git.ask('diff', '-M', from, to).replace(/\n$/, '').split('\ndiff --git ');
  const files: ChangedFile[] = [];
  while (fields.length > 1) {
    const [, , before = '', after = '', [code = 'M'] = ''] = (fields.shift() ?? '').split(' ');
    const previous = code === 'R' ? fields.shift() : undefined;
    // git prints a change of type as a deletion and an addition.
    const section = sections.splice(0, code === 'T' ? 2 : 1).at(-1) ?? '';
    const start = section.indexOf('\n@@');
    const patch = start < 0 ? undefined : section.slice(start + 1);
    const [additions, deletions] = [patch?.match(/\n\+/g)?.length ?? 0, patch?.match(/\n-/g)?.length ?? 0];
    files.push({
      sha: code === 'D' ? before : after,
      filename: fields.shift() ?? '',
      previous_filename: previous,
      status: STATUS[code] ?? 'modified',
      additions,
      deletions,
      changes: additions + deletions,
      patch,
    });
  }
  return files;
}
