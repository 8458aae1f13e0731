import type { Payloads } from '../../recording/payloads.js';
import { Refusal } from '../../util/errors.js';
import { checkFileSize, checkTotalSize } from '../check.js';
import { type Commit, FILE_MODES, isBinary, MAX_FILE_BYTES, movesSubmodule, type Version } from '../format.js';
import { quoted } from '../paths.js';
import type { Checkout } from './checkout.js';
import { readFilters } from './trees.js';
import { filterRefusal } from './work-tree.js';

/** Stores each file's new content. The old content is stored only if it is text, since only diffs need it. */
export function storeContents(checkout: Checkout, commits: readonly Commit[], payloads: Payloads): Commit[] {
  const files = commits.flatMap((commit) => commit.files).filter((file) => !movesSubmodule(file));
  const sizes = readBlobSizes(
    checkout,
    files.flatMap(({ before, after }) => [before?.blob ?? [], after?.blob ?? []].flat()),
  );
  const filters = readFilters(
    checkout,
    files.map(({ path }) => path),
  );
  for (const { path, before, after } of files) {
    if ([before, after].some((version) => version && !FILE_MODES.includes(version.mode))) {
      throw new Refusal(
        `${quoted(path)} is a submodule, which can be moved, but not added or removed. Undo the change to it.`,
      );
    }
    if (!after) continue;
    // A committed LFS pointer would name an object that was never uploaded.
    const isMoved = files.some((file) => file.before?.blob === after.blob);
    if (filters.get(path) === 'lfs' && !isMoved) throw filterRefusal(path, 'lfs');
    const size = sizes.get(after.blob);
    if (size === undefined) throw new Refusal(`This partial clone lacks the content of ${quoted(path)}. Check it out.`);
    checkFileSize(path, size);
  }
  const blobs = readBlobs(
    checkout,
    [...sizes].filter(([, size]) => size <= MAX_FILE_BYTES),
  );
  const store = (version: Version | undefined, textOnly: boolean): Version | undefined => {
    const bytes = version && blobs.get(version.blob);
    return version && bytes && !(textOnly && isBinary(bytes))
      ? { ...version, payload: payloads.write(bytes) }
      : version;
  };
  return commits.map((commit) => ({
    ...commit,
    files: commit.files.map(({ path, before, after }) => ({
      path,
      before: store(before, true),
      after: store(after, false),
    })),
  }));
}

/** A blob that the clone lacks gets no entry. */
function readBlobSizes({ git }: Checkout, ids: readonly string[]): Map<string, number> {
  const listing = git.line(['cat-file', '--batch-check'], { input: ids.map((id) => `${id}\n`).join('') });
  return new Map([...listing.matchAll(/^(\w+) blob (\d+)$/gm)].map(([, id = '', size]) => [id, Number(size)]));
}

function readBlobs({ git }: Checkout, sizes: readonly [id: string, size: number][]): Map<string, Buffer> {
  checkTotalSize(sizes.reduce((total, [, size]) => total + size, 0));
  const output = git.bytes(['cat-file', '--batch'], { input: sizes.map(([id]) => `${id}\n`).join('') });
  const blobs = new Map<string, Buffer>();
  let offset = 0;
  for (const [id, size] of sizes) {
    const start = output.indexOf('\n', offset) + 1;
    blobs.set(id, output.subarray(start, start + size));
    offset = start + size + 1;
  }
  return blobs;
}
