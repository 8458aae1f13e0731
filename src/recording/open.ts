import { createReadStream, lstatSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, UsageError } from '../base/errors.js';
import { type JsonObject, parseJson } from '../base/json.js';
import type { TriggerEvent } from '../context/event.js';
import { readCallLog } from './call-log.js';
import { MAX_ITEM_LENGTH, MAX_RECORDING_BYTES } from './limits.js';
import {
  type Dismissal,
  ITEMS_FILE,
  MANIFEST_FILE,
  type Manifest,
  parseRemark,
  type Remark,
  toManifest,
} from './manifest.js';
import { folderPayloads, type Payloads } from './payloads.js';
import { type Contents, type Entry, readEntries } from './read.js';

/** A recording in any of its forms: raw, clean, or an ingest result. Nothing in it has been judged yet. */
export interface Recording {
  /** The file or folder that it was read from. */
  readonly path?: string;
  readonly entries: readonly Entry[];
  /** The lines that an earlier ingest took out. */
  readonly dismissed: readonly Dismissal[];
  readonly warnings: readonly Remark[];
  readonly payloads?: Payloads;
  /** The triggering event, by the recording's own word. */
  readonly event?: TriggerEvent;
  /** Its text, unless that is large. */
  readonly raw?: string;
}

/** Ours, then the names that gh-aw's artifacts use. */
const FILE_NAMES = [ITEMS_FILE, 'agent_output.json', 'safeoutputs.jsonl', 'safe_output.jsonl'];

/** The text of a plain file of a bounded size. The agent could have made it a link to something that it cannot read. */
function readPlainFile(path: string, maxBytes: number): string | undefined {
  const stat = lstatSync(path, { throwIfNoEntry: false });
  return stat?.isFile() && stat.size <= maxBytes ? readFileSync(path, 'utf8') : undefined;
}

/** gh-aw moves a long string to a file beside the recording, and leaves a note in its place. */
function restoreLongStrings(value: JsonObject, dir: string): void {
  for (const [name, text] of Object.entries(value)) {
    const file =
      typeof text === 'string' && /^\[Content too large, saved to file: ([0-9a-f]{64}\.json)\]$/.exec(text)?.[1];
    if (file) value[name] = readPlainFile(join(dir, file), MAX_ITEM_LENGTH) ?? text;
  }
}

/** An ingest result does not say which lines its items were on, so they get the numbers that its errors leave free. */
function manifestOfResult({ entries, result }: Contents): Omit<Manifest, 'version'> | undefined {
  if (!result) return undefined;
  const errors = result.errors.map(parseRemark);
  const taken = new Set(errors.map(({ line }) => line));
  const lines: number[] = [];
  for (let line = 1; lines.length < entries.length; line++) if (!taken.has(line)) lines.push(line);
  return {
    lines,
    dismissed: errors.flatMap(({ line, text }) => (line ? [{ line, status: 'rejected' as const, reason: text }] : [])),
    warnings: [...errors.filter(({ line }) => !line), ...result.warnings.map(parseRemark)],
  };
}

function assemble(contents: Contents, found?: Manifest): Recording {
  const manifest = manifestOfResult(contents) ?? found;
  // A recording that somebody edited by hand keeps its own line numbers.
  const lines = manifest?.lines.length === contents.entries.length ? manifest.lines : undefined;
  return {
    entries: lines
      ? contents.entries.map((entry, index) => ({ ...entry, line: lines[index] ?? entry.line }))
      : contents.entries,
    dismissed: manifest?.dismissed ?? [],
    warnings: [
      ...contents.warnings.map((text) => ({ text: `The recording was repaired: ${text}.` })),
      ...(manifest?.warnings ?? []),
    ],
    event: manifest?.event,
    raw: contents.raw,
  };
}

export async function readRecording(source: AsyncIterable<Uint8Array>): Promise<Recording> {
  return assemble(await readEntries(source));
}

function itemsFileIn(dir: string): string | undefined {
  for (const file of FILE_NAMES.map((name) => join(dir, name))) {
    const stat = lstatSync(file, { throwIfNoEntry: false });
    if (stat?.isFile()) return file;
    if (stat) throw new UsageError(`${file} is a link or a folder. A recording's items must be in a plain file.`);
  }
  return undefined;
}

/** Opens a recording's folder or file. One that is missing has no entries: the agent left no output. */
export async function openRecording(path: string): Promise<Recording> {
  try {
    const stat = statSync(path, { throwIfNoEntry: false });
    const file = stat?.isDirectory() ? itemsFileIn(path) : stat && path;
    if (!file)
      return { path, entries: [], dismissed: [], warnings: [{ text: `There is no recording at ${path}.` }], raw: '' };
    const dir = dirname(file);
    const manifest = file.endsWith(ITEMS_FILE)
      ? readPlainFile(join(dir, MANIFEST_FILE), 2 * MAX_RECORDING_BYTES)
      : undefined;
    const contents = await readEntries(createReadStream(file));
    for (const entry of contents.entries) if ('value' in entry) restoreLongStrings(entry.value, dir);
    const recording = assemble(contents, toManifest(parseJson(manifest ?? '')));
    return {
      ...recording,
      warnings: [...recording.warnings, ...readCallLog(file)],
      path,
      payloads: folderPayloads(dir),
    };
  } catch (error) {
    throw error instanceof UsageError
      ? error
      : new UsageError(`Cannot read the recording ${path}: ${messageOf(error)}.`);
  }
}

/** A recording of items that a program holds. */
export function recordingOf(items: readonly JsonObject[]): Recording {
  return {
    entries: items.map((value, index) => ({ line: index + 1, value, repairs: [] })),
    dismissed: [],
    warnings: [],
  };
}
