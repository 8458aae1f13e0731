import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatLimit, MAX_ITEM_LENGTH, MAX_RECORDING_BYTES } from './limits.js';
import type { Entry } from './parse/index.js';

const NOTE = /^\[Content too large, saved to file: ([0-9a-f]{64}\.json)\]$/;

const isNote = (value: unknown): boolean => typeof value === 'string' && NOTE.test(value);

/**
 * gh-aw moves a long string to a file beside the recording, and leaves a note in its place. This puts the strings
 * back. A file counts towards the limits of the item and of the recording each time that it is named.
 */
export function restoreLongStrings(entries: readonly Entry[], dir: string, recordingBytes: number): Entry[] {
  let total = recordingBytes;
  return entries.map((entry) => {
    if ('error' in entry || !Object.values(entry.value).some(isNote)) return entry;
    const files = Object.entries(entry.value).flatMap(([field, text]) => {
      const name = typeof text === 'string' && NOTE.exec(text)?.[1];
      if (!name) return [];
      const path = join(dir, name);
      // `lstat`, because the agent could have made this a symlink to a file that it may not read.
      const stat = lstatSync(path, { throwIfNoEntry: false });
      return stat?.isFile() ? [{ field, path, size: stat.size }] : [];
    });
    if (files.length === 0) return entry;

    const size = files.reduce((sum, file) => sum + file.size, 0);
    const overLimit = (what: string, limit: number): Entry => ({
      line: entry.line,
      error: `With the text that this item keeps in a file, ${what} is over the limit of ${formatLimit(limit)}. Shorten the text.`,
      excerpt: '',
    });
    if (size > MAX_ITEM_LENGTH) return overLimit('the item', MAX_ITEM_LENGTH);
    if (total + size > MAX_RECORDING_BYTES) return overLimit('the recording', MAX_RECORDING_BYTES);
    total += size;
    const restored = Object.fromEntries(files.map(({ field, path }) => [field, readFileSync(path, 'utf8')]));
    return { ...entry, value: { ...entry.value, ...restored } };
  });
}
