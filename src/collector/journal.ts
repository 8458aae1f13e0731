import { appendFileSync, closeSync, fstatSync, mkdirSync, openSync, readSync } from 'node:fs';
import { dirname } from 'node:path';
import { lock } from 'proper-lockfile';
import { decodeText } from '../base/decode.js';
import { Refusal } from '../base/errors.js';
import type { JsonObject } from '../base/json.js';
import { MAX_RECORDING_BYTES } from '../recording/limits.js';
import { type Entry, parseEntries } from '../recording/read.js';

const LOCK = {
  realpath: false,
  stale: 10_000,
  retries: { retries: 400, factor: 1.2, minTimeout: 2, maxTimeout: 50, randomize: true },
};

/** A recording's file, which other collectors and plain scripts may be appending to as well. */
export class Journal {
  private offset = 0;
  /** The line that `offset` is on. */
  private line = 1;
  private atLineStart = true;

  constructor(private readonly file: string) {}

  /** Runs a step while no other collector can read or append. */
  async exclusively<T>(step: () => Promise<T>): Promise<T> {
    mkdirSync(dirname(this.file), { recursive: true });
    const release = await lock(this.file, { ...LOCK, onCompromised: () => {} });
    try {
      return await step();
    } finally {
      await release().catch(() => {});
    }
  }

  /** What others have appended since the last look. `restarted` says that the file was cut, and is read anew. */
  news(): { entries: Entry[]; restarted: boolean } {
    const descriptor = openSync(this.file, 'a+');
    try {
      const { size } = fstatSync(descriptor);
      if (size > MAX_RECORDING_BYTES)
        throw new Refusal('The recording has reached its limit of 64 MiB, and takes no more items.');
      const restarted = size < this.offset;
      if (restarted) [this.offset, this.line, this.atLineStart] = [0, 1, true];
      if (size === this.offset) return { entries: [], restarted };
      const bytes = Buffer.alloc(size - this.offset);
      readSync(descriptor, bytes, 0, bytes.length, this.offset);
      const { text } = decodeText(bytes);
      const entries = parseEntries(text, this.line);
      this.advance(text, bytes.length);
      return { entries, restarted };
    } finally {
      closeSync(descriptor);
    }
  }

  /** The line that the next item will be on. */
  get nextLine(): number {
    return this.atLineStart ? this.line : this.line + 1;
  }

  /** Appends a whole line, in one write. Call `news` first. */
  append(item: JsonObject): void {
    // A line that somebody left unfinished must not take this one with it.
    const text = `${this.atLineStart ? '' : '\n'}${JSON.stringify(item)}\n`;
    appendFileSync(this.file, text);
    this.advance(text, Buffer.byteLength(text));
  }

  private advance(text: string, bytes: number): void {
    this.offset += bytes;
    this.line += text.split('\n').length - 1;
    this.atLineStart = text.endsWith('\n');
  }
}
