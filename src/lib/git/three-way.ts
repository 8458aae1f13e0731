import { type FileChange, sameVersion } from './format.js';
import { fileFolderConflicts } from './paths.js';

/**
 * Splits a branch's changes since the merge base (`ours`) into those that a merge with `theirs` carries over unchanged,
 * and the paths that both sides changed. Capture and publish each compute this independently.
 */
export function threeWay(
  ours: readonly FileChange[],
  theirs: readonly FileChange[],
): { carried: FileChange[]; contested: string[] } {
  const theirResult = new Map(theirs.map(({ path, after }) => [path, after]));
  const differing = ours.filter(
    ({ path, after }) => !theirResult.has(path) || !sameVersion(after, theirResult.get(path)),
  );
  const kept = (files: readonly FileChange[]): string[] => files.filter(({ after }) => after).map(({ path }) => path);
  const contested = new Set([
    ...differing.map(({ path }) => path).filter((path) => theirResult.has(path)),
    ...fileFolderConflicts(kept(differing), kept(theirs)),
  ]);
  return { carried: differing.filter(({ path }) => !contested.has(path)), contested: [...contested] };
}
