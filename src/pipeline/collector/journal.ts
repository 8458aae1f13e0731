import { appendFileSync, closeSync, existsSync, fstatSync, mkdirSync, openSync, readSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { lock } from 'proper-lockfile';
import { callLogPath } from '../../lib/recording/call-log.js';
import { MAX_RECORDING_BYTES } from '../../lib/recording/limits.js';
import { type Entry, parseEntries } from '../../lib/recording/parse/index.js';
import { Transcoder } from '../../lib/recording/parse/transcode.js';
import { decodeLines } from '../../lib/util/decode.js';
import { Refusal } from '../../lib/util/errors.js';
import type { JsonObject } from '../../lib/util/json.js';

const FULL_MESSAGE = 'The recording has reached its limit of 64 MiB, and takes no more items.';

const LOCK_OPTIONS = {
  realpath: false,
  stale: 10_000,
  retries: { retries: 400, factor: 1.2, minTimeout: 2, maxTimeout: 50, randomize: true },
};

/** A recording's file, which other collectors and plain scripts may be appending to as well. */
export class Journal {
  private offset = 0;
  /** The line that `offset` is on. */
  private line = 1;
  private transcoder = new Transcoder();

  constructor(private readonly file: string) {}

  /** Runs a step while no other collector can read or append. */
  async withLock<T>(step: () => Promise<T>): Promise<T> {
    mkdirSync(dirname(this.file), { recursive: true });
    const release = await lock(this.file, { ...LOCK_OPTIONS, onCompromised: () => {} });
    try {
      return await step();
    } finally {
      await release().catch(() => {});
    }
  }

  /** What others have appended since the last read. `restarted` means that the file was truncated and read again. */
  readAppended(): { entries: Entry[]; restarted: boolean } {
    const isNew = !existsSync(this.file);
    const descriptor = openSync(this.file, 'a+');
    try {
      const { size } = fstatSync(descriptor);
      if (size > MAX_RECORDING_BYTES) throw new Refusal(FULL_MESSAGE);
      const restarted = size < this.offset;
      if (restarted) [this.offset, this.line, this.transcoder] = [0, 1, new Transcoder()];
      // The calls in the log belong to a recording that is gone.
      if (isNew || restarted) rmSync(callLogPath(this.file), { force: true });
      if (size === this.offset) return { entries: [], restarted };
      const bytes = Buffer.alloc(size - this.offset);
      readSync(descriptor, bytes, 0, bytes.length, this.offset);
      const firstLine = this.line;
      return { entries: parseEntries(this.advance(bytes), firstLine), restarted };
    } finally {
      closeSync(descriptor);
    }
  }

  /** The line that the next item will be on. */
  get nextLine(): number {
    return this.transcoder.missingLineEnd.length === 0 ? this.line : this.line + 1;
  }

  /** Appends a whole line, in one write. Call `readAppended` first. Throws a `Refusal` for a line that ingest could not read. */
  append(item: JsonObject): void {
    const text = `${JSON.stringify(item)}\n`;
    const [entry] = parseEntries(text);
    if (entry && 'error' in entry) throw new Refusal(entry.error);
    // End another writer's unfinished line first, or it would corrupt this one.
    const bytes = Buffer.concat([this.transcoder.missingLineEnd, Buffer.from(text)]);
    if (this.offset + bytes.length > MAX_RECORDING_BYTES) throw new Refusal(FULL_MESSAGE);
    appendFileSync(this.file, bytes);
    this.advance(bytes);
  }

  /** Moves past the file's next bytes, and returns their text. */
  private advance(bytes: Uint8Array): string {
    const { text } = decodeLines(this.transcoder.push(bytes, true));
    this.offset += bytes.length;
    this.line += text.split('\n').length - 1;
    return text;
  }
}
