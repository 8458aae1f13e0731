import { MAX_RAW_BYTES } from '../limits.js';
import { type Entry, EntryReader } from './entries.js';
import { readLines } from './lines.js';

export type { Entry };

export interface Contents {
  entries: Entry[];
  /** Repairs to the whole file, as phrases: its encoding, a fence or an array around it. */
  warnings: string[];
  /** Set when the input was an ingest result, whose items are then the entries. */
  result?: { errors: string[]; warnings: string[] };
  /** The decoded text, when it is under 1 MiB. */
  raw: string | undefined;
}

/** Parses a recording, tolerating common JSON mistakes. It checks only syntax: the gate validates the items. */
export async function readEntries(source: AsyncIterable<Uint8Array>): Promise<Contents> {
  const reader = new EntryReader(1);
  let raw = '';
  let rawBytes = 0;
  for await (const { line, text, error } of readLines(source, (repair) => reader.warnings.add(repair))) {
    if (error) reader.refuse(line, error, text);
    else reader.add(text);
    rawBytes += error ? Infinity : Buffer.byteLength(text);
    if (rawBytes < MAX_RAW_BYTES) raw += text;
    if (reader.isFull) break;
  }
  reader.finish();
  const { entries, warnings, result } = reader;
  return {
    entries,
    warnings: [...warnings],
    ...(result && { result }),
    raw: rawBytes < MAX_RAW_BYTES ? raw : undefined,
  };
}

/** The same parsing, for text that is already in memory and starts on `firstLine`. */
export function parseEntries(text: string, firstLine = 1): Entry[] {
  const reader = new EntryReader(firstLine);
  reader.add(text);
  reader.finish();
  return reader.entries;
}
