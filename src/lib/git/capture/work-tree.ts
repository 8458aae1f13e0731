import { appendFileSync, lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Refusal } from '../../util/errors.js';
import { sha256 } from '../../util/hash.js';
import { checkFileSize } from '../check.js';
import { checkPath, listPaths, quoted } from '../paths.js';
import { type ChangeRules, checkFileCount } from '../rules.js';
import type { Checkout } from './checkout.js';
import { nulSeparated } from './git.js';
import { readCommit } from './history.js';
import { readFilters } from './trees.js';

/** Commits what `git add -A` would stage, in the scratch directory. With nothing to stage, this returns `head`. */
export function commitWorkTree(
  checkout: Checkout,
  head: string,
  message: string,
  rules: ChangeRules,
  isOmitted: (path: string) => boolean,
): string {
  const { git } = checkout;
  const index = git.fields(['ls-files', '-z', '--stage']);
  const indexed = (pattern: RegExp): string[] =>
    index.filter((entry) => pattern.test(entry)).map((entry) => entry.slice(entry.indexOf('\t') + 1));
  const unmerged = [...new Set(indexed(/^\d+ \w+ [123]\t/))];
  if (unmerged.length > 0) throw new Refusal(`Resolve the conflicts in ${listPaths(unmerged)}, and git add them.`);

  const modified = git.fields(['ls-files', '-z', '--modified']);
  const untracked = git.fields(['ls-files', '-z', '--others', '--exclude-standard']);
  // A name that ends in a slash is another repository, checked out inside this one.
  const isSkipped = (path: string): boolean => path.endsWith('/') || isOmitted(path);
  const dirty = [...modified.filter((path) => !isOmitted(path)), ...untracked.filter((path) => !isSkipped(path))];
  const submodules = indexed(/^160000 /);
  const filters = readFilters(checkout, dirty);
  const changed = dirty.filter((path) => !(filters.has(path) && matchesLfsPointer(checkout, path)));
  checkFileCount(changed, rules);
  for (const path of changed) {
    checkPath(path);
    if (submodules.includes(path)) {
      throw new Refusal(
        `${quoted(path)} is a submodule, and is not at the commit that is staged. To move it, run git add on it. Otherwise run git submodule update.`,
      );
    }
    const size = readFileSize(checkout, path);
    if (size === undefined) continue;
    if (filters.has(path)) throw filterRefusal(path, filters.get(path));
    checkFileSize(path, size);
  }

  // Submodules are marked as unchanged because git would otherwise run in each, with the submodule's own configuration.
  const untouched = [...submodules, ...modified.filter((path) => !changed.includes(path))];
  git.bytes(['update-index', '-z', '--assume-unchanged', '--stdin'], { input: nulSeparated(untouched) });
  const ignored = untracked
    .filter(isSkipped)
    .map((path) => `\n/${path.replace(/[\\*?[ ]/g, '\\$&').replaceAll('\n', '?')}`);
  appendFileSync(join(checkout.scratch, 'info/exclude'), `${ignored.join('')}\n`);
  git.bytes(['add', '--all', '--sparse']);

  const tree = git.line(['write-tree', '--missing-ok']);
  const merging = checkout.readStateFile('MERGE_HEAD').filter((line) => /^[0-9a-f]{40}$/.test(line));
  if (tree === readCommit(checkout, head).tree && merging.length === 0) return head;
  return git.line(['commit-tree', tree, ...[head, ...merging].flatMap((id) => ['-p', id])], { input: message });
}

export function filterRefusal(path: string, filter: string | undefined): Refusal {
  return new Refusal(
    `${quoted(path)} is stored through the git filter "${filter}", which is not run here. Undo the change to it.`,
  );
}

/** `undefined` for anything but a regular file. */
function readFileSize({ root }: Checkout, path: string): number | undefined {
  try {
    const stat = lstatSync(join(root, path));
    return stat.isFile() ? stat.size : undefined;
  } catch {
    return undefined;
  }
}

/** With the filter off, an LFS file that was merely touched looks modified. */
function matchesLfsPointer(checkout: Checkout, path: string): boolean {
  const pointer = /^oid sha256:(\w+)\nsize (\d+)$/m.exec(
    checkout.git.tryLine(['cat-file', 'blob', `:0:${path}`]) ?? '',
  );
  if (!pointer || Number(pointer[2]) !== readFileSize(checkout, path)) return false;
  return pointer[1] === sha256(readFileSync(join(checkout.root, path)));
}
