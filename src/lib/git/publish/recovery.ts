import { shellWord } from '../../util/shell.js';
import type { FileChange } from '../format.js';
import type { Plan } from './plan.js';

/**
 * A shell script that rebuilds the planned commits as a local branch, in any clone, and touches no file there.
 * `fetchRecording` is a command that puts the recording somewhere under `$dir`. Git names each blob by its content, so
 * an altered recording makes the script fail.
 */
export function recoveryScript({ parent, steps }: Plan, branch: string, fetchRecording: string): string {
  const merged = steps.flatMap(({ secondParent }) => secondParent ?? []);
  return [
    '(',
    'set -e',
    'dir=$(mktemp -d)',
    fetchRecording,
    `git fetch origin ${[parent, ...merged].join(' ')}`,
    'cd "$(git rev-parse --show-toplevel)"',
    `find "$dir" -type f -path '*/payloads/*' | git hash-object -w --no-filters --stdin-paths >/dev/null`,
    `export GIT_INDEX_FILE="$dir/.index"`,
    `commit=${parent}`,
    ...steps.flatMap(({ message, from, edits, tree, secondParent }) => [
      `git read-tree ${from}`,
      ...edits.flat().map(editCommand),
      `test "$(git write-tree)" = ${tree}`,
      `commit=$(git commit-tree ${tree} -p "$commit"${secondParent ? ` -p ${secondParent}` : ''} -m ${shellWord(message)})`,
    ]),
    `git branch ${shellWord(branch)} "$commit"`,
    ')',
  ].join('\n');
}

function editCommand({ path, after }: FileChange): string {
  if (!after) return `git update-index --force-remove -- ${shellWord(path)}`;
  return `git update-index --add --replace --cacheinfo ${shellWord(`${after.mode},${after.blob},${path}`)}`;
}
