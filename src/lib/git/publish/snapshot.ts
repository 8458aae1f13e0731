import { Failure } from '../../util/errors.js';
import { type FileChange, objectId, sameVersion } from '../format.js';
import { fileFolderConflicts, listPaths } from '../paths.js';
import type { Snapshot } from './remote.js';

export function diffSnapshots(from: Snapshot, to: Snapshot): FileChange[] {
  return [...new Set([...from.keys(), ...to.keys()])]
    .map((path) => ({ path, before: from.get(path), after: to.get(path) }))
    .filter(({ before, after }) => !sameVersion(before, after));
}

/**
 * Applies the files to the snapshot, and fails if GitHub would change any path that is not listed. On GitHub, one tree
 * entry can delete or replace a whole folder, whose paths the gate has not checked.
 */
export function applyFiles(snapshot: Snapshot, files: readonly FileChange[]): void {
  const stale = files.filter(({ path, before }) => !sameVersion(before, snapshot.get(path))).map(({ path }) => path);
  if (stale.length > 0) {
    throw new Failure(
      `The change was made on another version of ${listPaths(stale)} than its parent commit has. If the agent worked on ` +
        "a pull request's merge ref, check out the branch that the change is for.",
    );
  }
  for (const { path, after } of files) {
    if (after) snapshot.set(path, after);
    else snapshot.delete(path);
  }
  const added = files.filter(({ before }) => !before).map(({ path }) => path);
  const replaced = added.length > 0 ? fileFolderConflicts([...snapshot.keys()], added) : [];
  if (replaced.length > 0) throw new Failure(`The change would replace ${listPaths(replaced)} without listing that.`);
}

/** The id that git gives a tree of these files. */
export function treeIdOf(snapshot: Snapshot): string {
  const entries: { sortKey: Buffer; mode: string; name: string; id: string }[] = [];
  const folders = new Map<string, Snapshot>();
  for (const [path, version] of snapshot) {
    const slash = path.indexOf('/');
    const name = slash < 0 ? path : path.slice(0, slash);
    if (slash < 0) entries.push({ sortKey: Buffer.from(name), mode: version.mode, name, id: version.blob });
    else folders.set(name, (folders.get(name) ?? new Map()).set(path.slice(slash + 1), version));
  }
  for (const [name, files] of folders) {
    entries.push({ sortKey: Buffer.from(`${name}/`), mode: '40000', name, id: treeIdOf(files) });
  }
  entries.sort((a, b) => Buffer.compare(a.sortKey, b.sortKey));
  const parts = entries.flatMap(({ mode, name, id }) => [Buffer.from(`${mode} ${name}\0`), Buffer.from(id, 'hex')]);
  return objectId('tree', Buffer.concat(parts));
}
