import { accessSync, constants, type Dirent, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join, resolve, sep } from 'node:path';

/** Whether `path` is `top`, or lies inside it. */
export function isWithin(path: string, top: string): boolean {
  return path === top || path.startsWith(top.endsWith(sep) ? top : top + sep);
}

/** The path with its symbolic links followed, as far as it exists. */
export function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    const whole = resolve(path);
    return whole === dirname(whole) ? whole : join(realPath(dirname(whole)), basename(whole));
  }
}

/** Nothing, for a folder that is missing or cannot be read. */
export function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

export function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Relative entries of the search path are left out, because they would find a checkout's files. */
export function findProgram(name: string, searchPath = ''): string | undefined {
  const folders = searchPath.split(delimiter).filter(isAbsolute);
  return folders.map((folder) => join(folder, name)).find(isProgram);
}

/** The search path without the entries that could find a program in these folders, directly or through a link. */
export function searchPathOutside(folders: readonly string[], searchPath = ''): string {
  const tops = folders.flatMap((folder) => [folder, realPath(folder)]);
  const isInside = (entry: string): boolean =>
    [resolve(entry), realPath(entry)].some((path) => tops.some((top) => isWithin(path, top)));
  return searchPath
    .split(delimiter)
    .filter((entry) => isAbsolute(entry) && !isInside(entry))
    .join(delimiter);
}
