import type { Run } from '../../run-context/run.js';
import { sha256 } from '../../util/hash.js';
import { fullName } from '../../util/repo.js';

/** The key of an item within a run. The attempt is no part of it, so that a re-run finds what is already written. */
export function markerKey(run: Run, content: string): string {
  const repo = run.repo ? fullName(run.repo).toLowerCase() : '';
  return sha256(JSON.stringify([repo, run.workflow ?? '', run.id ?? '', content])).slice(0, 32);
}

/** The key of a further thing that one item, or several together, writes. */
export function derivedKey(...parts: readonly string[]): string {
  return sha256(JSON.stringify(parts)).slice(0, 32);
}
