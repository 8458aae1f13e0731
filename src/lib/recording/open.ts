import { createReadStream, lstatSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { TriggerEvent } from '../run-context/event.js';
import { decodeText } from '../util/decode.js';
import { messageOf, UsageError } from '../util/errors.js';
import { isTooDeep, type JsonObject } from '../util/json.js';
import { readCallLog } from './call-log.js';
import { formatLimit, MAX_DEPTH, MAX_MANIFEST_BYTES } from './limits.js';
import { restoreLongStrings } from './long-strings.js';
import {
  type DroppedLine,
  ITEMS_FILE,
  ignoredManifest,
  MANIFEST_FILE,
  type Manifest,
  parseManifest,
  type RecordingWarning,
} from './manifest.js';
import { type Contents, type Entry, readEntries } from './parse/index.js';
import { overLimit } from './parse/scan.js';
import { folderPayloads, type Payloads } from './payloads.js';
import { manifestOfResult } from './result.js';

/** A recording in any of its forms: raw, ingested, or an ingest result. Nothing in it has been validated yet. */
export interface Recording {
  /** The file or folder that it was read from. */
  readonly path?: string;
  /** True if the path does not exist. */
  readonly absent?: boolean;
  readonly entries: readonly Entry[];
  /** The lines that an earlier ingest took out. */
  readonly dismissed: readonly DroppedLine[];
  readonly warnings: readonly RecordingWarning[];
  readonly payloads?: Payloads;
  /** The triggering event as the recording states it, which is not verified. */
  readonly event?: TriggerEvent;
  /** Its text, unless that is large. */
  readonly raw?: string;
}

/** The name of our items file, then the names that gh-aw's artifacts use. */
const FILE_NAMES = [ITEMS_FILE, 'agent_output.json', 'safeoutputs.jsonl', 'safe_output.jsonl'];

/**
 * Accepts only a regular file, because the agent could have made the manifest a symlink to a file that it may not read.
 */
function readManifest(dir: string): Manifest | undefined {
  const path = join(dir, MANIFEST_FILE);
  const stat = lstatSync(path, { throwIfNoEntry: false });
  if (!stat?.isFile()) return undefined;
  if (stat.size > MAX_MANIFEST_BYTES) return ignoredManifest(`is over the limit of ${formatLimit(MAX_MANIFEST_BYTES)}`);
  return parseManifest(decodeText(readFileSync(path)).text);
}

function buildRecording(contents: Contents, found?: Manifest): Recording {
  const manifest = manifestOfResult(contents) ?? found;
  // If the counts differ, the items were edited by hand and the manifest's line numbers do not apply.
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
  return buildRecording(await readEntries(source));
}

function findItemsFile(dir: string): string | undefined {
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
    const file = stat?.isDirectory() ? findItemsFile(path) : stat && path;
    if (!file)
      return {
        path,
        absent: !stat,
        entries: [],
        dismissed: [],
        warnings: [{ text: `There is no recording at ${path}.` }],
        raw: '',
      };
    const dir = dirname(file);
    const manifest = file.endsWith(ITEMS_FILE) ? readManifest(dir) : undefined;
    const stream = createReadStream(file, { highWaterMark: 512 * 1024 });
    const contents = await readEntries(stream);
    const entries = restoreLongStrings(contents.entries, dir, stream.bytesRead);
    const recording = buildRecording({ ...contents, entries }, manifest);
    return {
      ...recording,
      warnings: [...recording.warnings, ...readCallLog(file, recording.entries)],
      path,
      payloads: folderPayloads(dir),
    };
  } catch (error) {
    throw error instanceof UsageError
      ? error
      : new UsageError(`Cannot read the recording ${path}: ${messageOf(error)}.`);
  }
}

/** Builds a recording from items in memory. */
export function recordingOf(items: readonly JsonObject[]): Recording {
  const error = overLimit(`${MAX_DEPTH} levels of nesting`, 'Flatten it');
  return {
    entries: items.map((value, index) =>
      isTooDeep(value) ? { line: index + 1, error, excerpt: '' } : { line: index + 1, value, repairs: [] },
    ),
    dismissed: [],
    warnings: [],
  };
}
