/** Finds the file that an import names: in the repository, or among gh-aw's copies of other repositories' files. */

import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, posix, relative } from 'node:path';
import { isInside } from '../../lib/util/files.js';

const COPIES = join('.github', 'aw', 'imports');
const REMOTE = /^([\w-][\w.-]*\/[\w.-]+)\/([^@]+)(?:@(.+))?$/;

export interface Place {
  readonly file: string;
  /** For a copy: its folder, and the path that the file has in its own repository. */
  readonly copy?: { readonly dir: string; readonly path: string };
}

export type Lookup =
  | (Place & { readonly warning?: string; readonly problem?: undefined })
  | { readonly problem: string; readonly missing?: boolean };

export function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** Follows links. `.git` does not count, because it may hold a token. */
export function isInRepository(root: string, file: string): boolean {
  const real = realpathSync(file);
  return isInside(root, real) && !relative(root, real).split(/[\\/]/).includes('.git');
}

function copyIn(dir: string, path: string): Place {
  return { file: join(dir, posix.normalize(path).replaceAll('/', '_')), copy: { dir, path } };
}

/** The copies are kept by commit, so a tag or a branch is found only where there is just one copy. */
function findCopy(root: string, repo: string, path: string, ref: string | undefined): Lookup {
  const dir = join(root, COPIES, repo);
  const held = (existsSync(dir) ? readdirSync(dir) : []).filter((name) => isFile(copyIn(join(dir, name), path).file));
  const isCommit = /^[0-9a-f]{7,40}$/.test(ref ?? '');
  const named = held.filter((name) => name === ref || (isCommit && name.startsWith(ref ?? '')));
  const [commit, other] = isCommit || named.length > 0 ? named : held;
  if (!commit) {
    const wanted = copyIn(join(COPIES, repo, isCommit && ref ? ref : 'COMMIT'), path).file;
    return { problem: `it is in another repository, and nothing is downloaded. Save it as ${wanted}`, missing: true };
  }
  if (other) return { problem: `${COPIES} has it from several commits. Put one after "@": ${held.join(', ')}` };
  const warning = named.length > 0 ? undefined : `Nothing is downloaded, so the copy from commit ${commit} is used.`;
  return { ...copyIn(join(dir, commit), path), warning };
}

function candidates(path: string, from: Place, workflow: string, root: string): Place[] {
  if (/^(\/|\.github\/|\.agents\/)/.test(path)) return [{ file: join(root, path) }];
  const { copy } = from;
  const dirs = [dirname(from.file), dirname(workflow), join(root, '.github', 'workflows')];
  // A path may start at the workflows' folder, which for a copy is one of the folders above it.
  const above = (dir: string): string[] => (dir === posix.dirname(dir) ? [dir] : [dir, ...above(posix.dirname(dir))]);
  return [
    ...(copy ? above(posix.dirname(copy.path)).map((dir) => copyIn(copy.dir, posix.join(dir, path))) : []),
    ...(path.startsWith('.') ? dirs.slice(0, 1) : dirs).map((dir) => ({ file: join(dir, path) })),
  ];
}

/**
 * @param from the file that names the path.
 * @param root the real path of the repository.
 */
export function findImport(path: string, from: Place, workflow: string, root: string): Lookup {
  const places = candidates(path, from, workflow, root);
  const [, repo, remotePath = '', ref] = REMOTE.exec(path) ?? [];
  const local = places.find(({ file }) => isFile(file));
  const isRemote = repo && (ref || existsSync(join(root, COPIES, repo)));
  const found = local ?? (isRemote ? findCopy(root, repo, remotePath, ref) : undefined);
  if (found && 'file' in found && !isInRepository(root, found.file)) {
    return { problem: 'it is outside the repository. Copy it in, and give its path from this file' };
  }
  if (found) return found;
  if (/^[\w.-]+\/[\w.-]+@/.test(path)) return { problem: 'a whole repository cannot be imported. Copy its files in' };
  const advice = 'A path starts at the file that names it, at .github/workflows, or with ".github/"';
  return { problem: `there is no file ${places[0]?.file}. ${advice}`, missing: true };
}
