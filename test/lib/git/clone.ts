import { execFileSync } from 'node:child_process';
import { chmodSync, lstatSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { dirname, join } from 'node:path';
import type { FakeRepo, Files } from '../../support/fake-github/index.js';
import { scratch } from '../../support/scratch.js';

export const GIT_ENV = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: devNull,
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'agent',
  GIT_AUTHOR_EMAIL: 'agent@example.com',
  GIT_COMMITTER_NAME: 'agent',
  GIT_COMMITTER_EMAIL: 'agent@example.com',
};

/** An agent's checkout of a fake repository, worked on with real git. */
export class Clone {
  constructor(
    repo: FakeRepo,
    flags: string[] = [],
    readonly dir = scratch(),
  ) {
    mkdirSync(dir, { recursive: true });
    this.git('clone', '--quiet', '--template=', ...flags, `file://${repo.gitDir}`, '.');
  }

  git(...args: string[]): string {
    return execFileSync('git', args, { cwd: this.dir, env: GIT_ENV, stdio: 'pipe' }).toString().trim();
  }

  write(files: Files): this {
    for (const [path, file] of Object.entries(files)) {
      const full = join(this.dir, path);
      this.makeFolder(dirname(full));
      rmSync(full, { recursive: true, force: true });
      if (file === null) continue;
      const { content, mode } = typeof file === 'object' && 'mode' in file ? file : { content: file, mode: '100644' };
      if (mode === '120000') symlinkSync(String(content), full);
      else writeFileSync(full, content);
      if (mode === '100755') chmodSync(full, 0o755);
    }
    return this;
  }

  commit(files: Files, message = 'Do some work'): this {
    this.write(files).git('add', '--all');
    this.git('commit', '--quiet', '--allow-empty', '-m', message);
    return this;
  }

  /** The tree that `git add -A` gives. This stages the work, so ask only after the capture. */
  tree(): string {
    this.git('add', '--all', '--sparse');
    return this.git('write-tree');
  }

  private makeFolder(folder: string): void {
    if (folder === this.dir) return;
    this.makeFolder(dirname(folder));
    if (lstatSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
    rmSync(folder, { force: true });
    mkdirSync(folder);
  }
}

export function treeOf(repo: FakeRepo, ref: string): string {
  return repo.git.text(['rev-parse', `${ref}^{tree}`]).trim();
}

/** The subjects of the commits in a range, oldest first. */
export function subjects(repo: FakeRepo, range: string): string[] {
  return repo.git.text(['log', '--reverse', '--first-parent', '--format=%s', range]).split('\n').filter(Boolean);
}

/** What `actions/checkout` leaves for a `pull_request` event: a detached HEAD at GitHub's test merge. */
export function checkOutMergeRef(repo: FakeRepo, head: string, depth: string[]): Clone {
  const helper = new Clone(repo);
  const [ours, theirs] = [repo.git.tip('main'), repo.git.tip(head)];
  helper.git('merge', '--no-ff', `origin/${head}`, '-m', `Merge ${theirs} into ${ours}`);
  helper.git('push', 'origin', 'HEAD:refs/trial/merge');
  const clone = new Clone(repo);
  rmSync(clone.dir, { recursive: true });
  mkdirSync(clone.dir);
  clone.git('init', '--quiet', '--template=');
  clone.git('fetch', ...depth, `file://${repo.gitDir}`, 'refs/trial/merge:refs/remotes/pull/2/merge');
  clone.git('checkout', '--quiet', 'refs/remotes/pull/2/merge');
  return clone;
}
