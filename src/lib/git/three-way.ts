import { type FileChange, sameVersion } from './format.js';
import { clashing } from './paths.js';

/**
 * Splits what a branch changed since the merge base (`ours`) into what any merge with `theirs` carries over as it is,
 * and the paths where someone had to decide. Capture and publish each work this out for themselves.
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
    ...clashing(kept(differing), kept(theirs)),
  ]);
  return { carried: differing.filter(({ path }) => !contested.has(path)), contested: [...contested] };
}
