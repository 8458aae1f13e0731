import { checkChange } from '../../../lib/git/check.js';
import { type Change, contentOf, type FileChange } from '../../../lib/git/format.js';
import { checkPath, foldPath, quoted } from '../../../lib/git/paths.js';
import { matcher } from '../../../lib/git/rules.js';
import type { Payloads } from '../../../lib/recording/payloads.js';
import { findSecrets } from '../../../lib/sanitize/secrets.js';
import { Refusal } from '../../../lib/util/errors.js';
import { formatNumber, joinWithOr } from '../../../lib/util/text.js';
import { MAX_FILES, type Memory } from './memory.js';

export const PLAIN_FILE = '100644';

/** Refuses a name that no memory may change. */
export function checkName(path: string): void {
  checkPath(path);
  // A workflow file on the memory's branch would run when that branch is pushed.
  if (foldPath(path).startsWith('.github/')) throw new Refusal(`${quoted(path)} is under .github. Move it.`);
}

/** Refuses a new or changed file by its name and size, so that it need not be read first. */
export function checkFile(path: string, bytes: number, memory: Memory): void {
  const { 'file-glob': globs = [], 'allowed-extensions': endings = [], 'max-file-size': max } = memory;
  if (globs.length > 0 && !matcher(globs)(path)) {
    throw new Refusal(`file-glob (${globs.join(', ')}) does not cover ${quoted(path)}. Rename or delete it.`);
  }
  const dotted = endings.map((ending) => ending.toLowerCase().replace(/^\.?/, '.'));
  if (dotted.length > 0 && !dotted.some((ending) => path.toLowerCase().endsWith(ending))) {
    throw new Refusal(`allowed-extensions does not cover ${quoted(path)}. It must end in ${joinWithOr(dotted)}.`);
  }
  if (bytes > max) {
    throw new Refusal(
      `${quoted(path)} has ${formatNumber(bytes)} bytes, and max-file-size is ${formatNumber(max)}. Make it smaller.`,
    );
  }
}

export function checkNoSecret(path: string, bytes: Buffer, secrets: readonly string[]): void {
  if (findSecrets(path, secrets).length > 0) throw new Refusal("A file's name holds a secret. Rename it.");
  // Without its NUL bytes, the ASCII in a UTF-16 file reads as it does in any other.
  if (findSecrets(bytes.toString().replaceAll('\0', ''), secrets).length > 0) {
    throw new Refusal(`${quoted(path)} holds a secret. Take it out.`);
  }
}

/** A memory that is over the limit already, because the limit was lowered, may still shrink. */
export function checkCount(before: number, after: number, { 'max-file-count': max }: Memory): void {
  if (after <= Math.max(max, before)) return;
  throw new Refusal(`The memory would have ${after} files, and max-file-count is ${max}. Merge or delete some.`);
}

/** Only additions count, so that the agent can always prune its notes. */
function addedBytes(files: readonly FileChange[], payloads: Payloads): number {
  const linesOf = (side: 'before' | 'after'): string[] =>
    files.flatMap(
      (file) =>
        contentOf(file[side], payloads)
          ?.toString('latin1')
          .split(/(?<=\n)/) ?? [],
    );
  const unused = new Map<string, number>();
  for (const line of linesOf('before')) unused.set(line, (unused.get(line) ?? 0) + 1);
  let added = 0;
  for (const line of linesOf('after')) {
    const left = unused.get(line) ?? 0;
    if (left > 0) unused.set(line, left - 1);
    else added += line.length;
  }
  return added;
}

/** Refuses a recorded change that is malformed, or over one of the memory's limits. */
export function checkMemoryChange(
  change: Change,
  memory: Memory,
  payloads: Payloads,
  secrets: readonly string[],
): void {
  const [commit, ...more] = change.commits;
  if (!commit || commit.merge || more.length > 0) throw new Refusal('A change of a memory is one plain commit.');
  const noLimits = { maxKilobytes: Infinity, maxFiles: 2 * MAX_FILES, allowedFiles: [], excludedFiles: [] };
  checkChange(change, payloads, noLimits, () => []);
  for (const { path, after } of commit.files) {
    checkName(path);
    if (!after) continue;
    const bytes = contentOf(after, payloads);
    if (!bytes || after.mode !== PLAIN_FILE) throw new Refusal(`${quoted(path)} is not a plain file.`);
    checkFile(path, bytes.length, memory);
    checkNoSecret(path, bytes, secrets);
  }
  const added = addedBytes(commit.files, payloads);
  if (added > memory['max-patch-size']) {
    throw new Refusal(
      `This run adds ${formatNumber(added)} bytes to the memory, and max-patch-size is ${formatNumber(memory['max-patch-size'])}. Keep shorter notes.`,
    );
  }
}
