import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { FilesystemConfig } from '@anthropic-ai/sandbox-runtime';
import { entriesOf, isWithin, realPath } from './paths.js';

/** Absolute paths. What is in none of these lists can be read, and not written. */
export interface FileLimits {
  /** These must exist. They may lie inside hidden folders. */
  readonly writable: readonly string[];
  /** Exceptions to `writable`. One that does not exist appears as a placeholder while the command runs. */
  readonly readOnly: readonly string[];
  /** A hidden folder looks empty, and what is written to it is thrown away. */
  readonly hidden: readonly string[];
  /** Exceptions to `hidden`, for reading. */
  readonly visible: readonly string[];
}

const isPattern = (path: string): boolean => /[*?[\]]/.test(path);
const unique = (paths: readonly string[]): string[] => [...new Set(paths)];

/** The library mounts a visible folder over the writable ones inside it, so their neighbours are named one by one. */
function around(path: string, writable: readonly string[]): string[] {
  if (writable.some((top) => isWithin(path, top))) return [];
  if (!writable.some((inner) => isWithin(inner, path))) return [path];
  return entriesOf(path).flatMap(({ name }) => around(join(path, name), writable));
}

export function fileRules(limits: FileLimits): FilesystemConfig {
  const allowWrite = unique(limits.writable.map(realPath));
  const denyRead = unique(limits.hidden.map(realPath)).filter((path) => path !== '/');
  // The library lets every command write to these.
  const granted = ['/tmp/claude', join(homedir(), '.npm/_logs'), join(homedir(), '.claude/debug')].filter(
    (path) => existsSync(path) && !allowWrite.some((own) => isWithin(own, path) || isWithin(path, own)),
  );
  const denyWrite = unique([...limits.readOnly, ...granted].map(realPath));

  // The library reads such a path as a pattern, and drops its rule without a word.
  const unusable = [...allowWrite, ...denyWrite, ...denyRead].find(isPattern);
  if (unusable) throw new Error(`it cannot protect a path with *, ?, [ or ] in it. Rename or move ${unusable}.`);

  const named = limits.visible.flatMap((path) => [join(realPath(dirname(path)), basename(path)), realPath(path)]);
  const shown = unique(named).filter((path) => !isPattern(path) && denyRead.some((top) => isWithin(path, top)));
  const isCovered = (path: string): boolean =>
    shown.some(
      (top) =>
        top !== path && isWithin(path, top) && !denyRead.some((gap) => isWithin(gap, top) && isWithin(path, gap)),
    );
  const allowRead = shown.filter((path) => !isCovered(path)).flatMap((path) => around(path, allowWrite));
  return { allowWrite, denyWrite, denyRead, allowRead };
}
