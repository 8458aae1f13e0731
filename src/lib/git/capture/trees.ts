import { join } from 'node:path';
import type { FileChange, Version } from '../format.js';
import type { Checkout } from './checkout.js';
import { nulSeparated } from './git.js';

const NO_OBJECT = '0'.repeat(40);

/** The files that differ between two trees or commits. A rename is a deletion and an addition. */
export function diffTrees({ git }: Checkout, from: string, to: string): FileChange[] {
  const fields = git.fields(['diff-tree', '-r', '-z', '--no-renames', '--ignore-submodules=none', from, to]);
  const version = (mode = '', blob = NO_OBJECT): Version | undefined =>
    blob === NO_OBJECT ? undefined : { mode, blob };
  const files: FileChange[] = [];
  for (let at = 0; at < fields.length; at += 2) {
    const [oldMode, newMode, oldBlob, newBlob] = fields[at]?.slice(1).split(' ') ?? [];
    files.push({ path: fields[at + 1] ?? '', before: version(oldMode, oldBlob), after: version(newMode, newBlob) });
  }
  return files;
}

/** Loads `tree` into a temporary index, runs `edit` on that index, and returns the id of the resulting tree. */
export function writeEditedTree(
  { git, scratch }: Checkout,
  tree: string,
  edit: (env: Record<string, string>) => void,
): string {
  const env = { GIT_INDEX_FILE: join(scratch, 'draft-index') };
  git.bytes(['read-tree', '--no-sparse-checkout', tree], { env });
  edit(env);
  // A partial clone lacks the blobs outside its sparse checkout.
  return git.line(['write-tree', '--missing-ok'], { env });
}

export function writeTreeWith(checkout: Checkout, tree: string, files: readonly FileChange[]): string {
  const entries = files.map(({ path, after }) => `${after?.mode ?? 0} ${after?.blob ?? NO_OBJECT}\t${path}`);
  return writeEditedTree(checkout, tree, (env) =>
    checkout.git.bytes(['update-index', '-z', '--index-info'], { env, input: nulSeparated(entries) }),
  );
}

/** The `filter` attribute of each path that has one. */
export function readFilters({ git }: Checkout, paths: readonly string[]): Map<string, string> {
  const fields = git.fields(['check-attr', '-z', '--stdin', 'filter'], { input: nulSeparated(paths) });
  const filters = paths.map((path, index): [string, string] => [path, fields[index * 3 + 2] ?? 'unset']);
  return new Map(filters.filter(([, filter]) => !['unspecified', 'unset', 'set'].includes(filter)));
}
