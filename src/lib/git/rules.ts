import picomatch from 'picomatch';
import { Refusal } from '../util/errors.js';
import { listPaths } from './paths.js';

/** The policy's limits on a code change. */
export interface ChangeRules {
  readonly maxKilobytes: number;
  readonly maxFiles: number;
  /** Globs. With none, every path is allowed. */
  readonly allowedFiles: readonly string[];
  readonly excludedFiles: readonly string[];
}

/** `*` stops at a slash and `**` does not; both match names that start with a dot. */
export function matcher(globs: readonly string[]): (path: string) => boolean {
  const matches = picomatch([...globs], { dot: true, nonegate: true, windows: false });
  return (path) => matches(path);
}

export function checkFileCount(paths: readonly string[], { maxFiles }: ChangeRules): void {
  if (paths.length <= maxFiles) return;
  throw new Refusal(
    `The change touches ${paths.length} files, and max-patch-files is ${maxFiles}: ${listPaths(paths)}. ` +
      'Make it smaller, and delete or ignore generated files.',
  );
}
