import { Refusal } from '../util/errors.js';

/** macOS ignores these in a file name, so that `.g\u200Cit` opens `.git`. */
const IGNORED_BY_MACOS = /[\u200C-\u200F\u202A-\u202E\u206A-\u206F\uFEFF]/g;
/** Windows drops trailing dots and spaces, reads `:` as the start of a stream, and knows `.git` as `git~1` too. */
const GIT_FOLDER = /^(\.git|git~1)[. ]*(:.*)?$/;

/** The spelling under which a case-insensitive file system would open the name. */
export function foldPath(name: string): string {
  return name.replace(IGNORED_BY_MACOS, '').normalize('NFKC').toLowerCase();
}

export function checkPath(path: string): void {
  const problem = pathProblem(path);
  if (problem) throw new Refusal(`The path ${quoted(path)} cannot be published: ${problem}.`);
}

function pathProblem(path: string): string | undefined {
  if (/[\p{Cc}\p{Cs}\uFFFD]/u.test(path)) return 'it has a control character, or is not UTF-8';
  if (path.length > 4096) return 'it is over 4096 characters';
  if (/^([/\\]|[a-z]:[/\\])/i.test(path)) return 'it is absolute';
  if (path.split('/').includes('')) return 'it has an empty part';
  const parts = foldPath(path).split(/[/\\]/);
  if (parts.some((part) => part === '.' || part === '..')) return 'it has a "." or ".." part';
  if (parts.some((part) => GIT_FOLDER.test(part))) return 'it leads into .git';
  return undefined;
}

/** For `a/b/c`, these are `a` and `a/b`. */
function parentFolders(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}

/** The paths of `these` that are a file where `those` need a folder, or the other way round. */
export function fileFolderConflicts(these: readonly string[], those: readonly string[]): string[] {
  const files = new Set(those);
  const folders = new Set(those.flatMap(parentFolders));
  return these.filter((path) => folders.has(path) || parentFolders(path).some((folder) => files.has(folder)));
}

export function quoted(path: string): string {
  return JSON.stringify(path.length > 200 ? `${path.slice(0, 200)}…` : path);
}

/** A few paths, for a message. */
export function listPaths(paths: readonly string[]): string {
  const shown = paths.slice(0, 5).map(quoted).join(', ');
  return paths.length > 5 ? `${shown} and ${paths.length - 5} more` : shown;
}
