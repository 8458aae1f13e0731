import { toTemporaryId } from '../fields/references.js';
import { TARGET_KINDS, type TriggerEvent } from '../run-context/event.js';
import { UsageError } from '../util/errors.js';
import {
  asArray,
  asNumber,
  asString,
  countValues,
  dig,
  isObject,
  isTooDeep,
  type JsonObject,
  parseJson,
} from '../util/json.js';
import { count, excerpt } from '../util/text.js';
import {
  formatLimit,
  MAX_DEPTH,
  MAX_ENTRIES,
  MAX_LINES,
  MAX_MANIFEST_BYTES,
  MAX_MESSAGE_LENGTH,
  MAX_RECORDING_VALUES,
  MAX_WARNINGS_PER_LINE,
} from './limits.js';

export const ITEMS_FILE = 'outputs.jsonl';
export const MANIFEST_FILE = 'manifest.json';
export const MANIFEST_VERSION = 1;

/** A line that will not be applied, and why. */
export interface DroppedLine {
  readonly line: number;
  readonly type?: string;
  readonly status: 'rejected' | 'skipped';
  readonly reason: string;
  /** What was refused, with secrets redacted. */
  readonly item?: JsonObject;
  /** The temporary id of a duplicate, if it has its own. It is an alias for what the line in `repeats` creates. */
  readonly temporaryId?: string;
  readonly repeats?: number;
}

/** A warning about one line, or about the whole recording. */
export interface RecordingWarning {
  readonly line?: number;
  readonly text: string;
}

/** The metadata of an ingested recording. It comes from the agent's job, so it must never grant a permission. */
export interface Manifest {
  readonly version: number;
  /** The line that each item had in the raw recording. */
  readonly lines: readonly number[];
  readonly dismissed: readonly DroppedLine[];
  readonly warnings: readonly RecordingWarning[];
  /** The event that triggered the run, for a replay. */
  readonly event?: TriggerEvent;
}

function toPositive(value: unknown, max: number): number | undefined {
  return typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= max ? value : undefined;
}

/** Allows one line past the limit, where the error about that limit is reported. */
function toLine(value: unknown): number | undefined {
  return toPositive(value, MAX_LINES + 1);
}

function toText(value: unknown, maxLength = MAX_MESSAGE_LENGTH): string | undefined {
  const text = asString(value);
  return text && text.length > maxLength ? excerpt(text, maxLength) : text;
}

function toDroppedLine(value: unknown): DroppedLine {
  const item = dig(value, 'item');
  const tooDeep = { text: `Left out: it is over the limit of ${MAX_DEPTH} levels of nesting.` };
  return {
    line: toLine(dig(value, 'line')) ?? 0,
    type: toText(dig(value, 'type'), 80),
    status: dig(value, 'status') === 'skipped' ? 'skipped' : 'rejected',
    reason: toText(dig(value, 'reason')) ?? 'Ingest gave no reason.',
    item: isTooDeep(item) ? tooDeep : isObject(item) ? item : undefined,
    temporaryId: toTemporaryId(dig(value, 'temporaryId')),
    repeats: toLine(dig(value, 'repeats')),
  };
}

function toWarnings(given: readonly unknown[]): RecordingWarning[] {
  const perLine = new Map<number | undefined, number>();
  const warnings: RecordingWarning[] = [];
  let omitted = 0;
  for (const entry of given) {
    const line = toLine(dig(entry, 'line'));
    const text = toText(dig(entry, 'text'));
    if (!text) continue;
    const earlier = perLine.get(line) ?? 0;
    if (warnings.length >= MAX_ENTRIES || earlier >= MAX_WARNINGS_PER_LINE) omitted++;
    else {
      perLine.set(line, earlier + 1);
      warnings.push({ line, text });
    }
  }
  const limits = `${MAX_WARNINGS_PER_LINE} for a line, and ${formatLimit(MAX_ENTRIES)} in all`;
  if (omitted > 0) warnings.push({ text: `Left out ${count(omitted, 'warning')}: the limit is ${limits}.` });
  return warnings;
}

function toEvent(value: unknown): TriggerEvent | undefined {
  const name = asString(dig(value, 'name'));
  const kind = TARGET_KINDS.find((known) => known === dig(value, 'target', 'kind'));
  const number = toPositive(dig(value, 'target', 'number'), Number.MAX_SAFE_INTEGER);
  if (!name) return undefined;
  return {
    name,
    target: kind && number ? { kind, number } : undefined,
    headSha: asString(dig(value, 'headSha')),
    baseBranch: asString(dig(value, 'baseBranch')),
    releaseTag: asString(dig(value, 'releaseTag')),
    // An untrusted artifact must not decide who may be mentioned.
    people: [],
  };
}

/** An empty manifest with a warning, to replace one that cannot be used. The items can be read without it. */
export function ignoredManifest(problem: string): Manifest {
  const text = `${MANIFEST_FILE} ${problem}, and was ignored. The lines that ingest took out have no receipt.`;
  return { version: MANIFEST_VERSION, lines: [], dismissed: [], warnings: [{ text }] };
}

/** Validates an untrusted manifest. Returns undefined if the value is not a manifest at all. */
export function toManifest(value: unknown): Manifest | undefined {
  const version = asNumber(dig(value, 'version'));
  if (version === undefined || !Array.isArray(dig(value, 'lines'))) return undefined;
  if (version > MANIFEST_VERSION) {
    throw new UsageError(
      `This recording has format ${version}, which a newer release wrote. Upgrade safe-outputs to read it.`,
    );
  }
  const lines = asArray(dig(value, 'lines')).map((line) => toLine(line) ?? 0);
  // Items may share a line.
  const inOrder = lines.every((line, index) => line >= (lines[index - 1] ?? 1));
  const dismissed = asArray(dig(value, 'dismissed'));
  // Keep one extra entry, which is the error about the limit.
  const kept = dismissed.slice(0, MAX_ENTRIES + 1);
  const problems = [
    !inOrder && `The "lines" of ${MANIFEST_FILE} are not line numbers in rising order, and were ignored.`,
    kept.length < dismissed.length &&
      `Left out ${count(dismissed.length - kept.length, 'dropped line')}: the limit is ${formatLimit(MAX_ENTRIES)}.`,
  ];
  return {
    version,
    lines: inOrder ? lines : [],
    dismissed: kept.map(toDroppedLine),
    warnings: [...problems.flatMap((text) => (text ? { text } : [])), ...toWarnings(asArray(dig(value, 'warnings')))],
    event: toEvent(dig(value, 'event')),
  };
}

export function parseManifest(json: string): Manifest | undefined {
  if (countValues(json) > MAX_RECORDING_VALUES) {
    return ignoredManifest(`is over the limit of ${formatLimit(MAX_RECORDING_VALUES)} values`);
  }
  const value = parseJson(json);
  return value === undefined ? ignoredManifest('is not valid JSON') : toManifest(value);
}

/** Measures entry by entry, since the whole text might not fit in memory. */
function fitsLimits({ lines, dismissed, warnings }: Manifest): boolean {
  // The constants leave room for the other keys.
  let bytes = 8 * lines.length + 4096;
  let values = lines.length + 100;
  return [...dismissed, ...warnings].every((entry) => {
    const json = JSON.stringify(entry);
    bytes += Buffer.byteLength(json) + 1;
    values += countValues(json);
    return bytes <= MAX_MANIFEST_BYTES && values <= MAX_RECORDING_VALUES;
  });
}

/**
 * Serializes a manifest. If it would be too large to read back, details are left out, but every dropped line stays
 * listed.
 */
export function formatManifest(full: Manifest): string {
  if (fitsLimits(full)) return `${JSON.stringify(full)}\n`;
  const limits = `${formatLimit(MAX_MANIFEST_BYTES)} and ${formatLimit(MAX_RECORDING_VALUES)} values`;
  const omissionWarning = (what: string): RecordingWarning => ({
    text: `${MANIFEST_FILE} leaves out ${what}: its limits are ${limits}.`,
  });
  let manifest: Manifest = {
    ...full,
    dismissed: full.dismissed.map((entry) => ({ ...entry, item: undefined })),
    warnings: [omissionWarning('the rejected items'), ...full.warnings],
  };
  if (!fitsLimits(manifest)) {
    const dismissed = manifest.dismissed.map((entry) => ({ ...entry, reason: excerpt(entry.reason, 60) }));
    manifest = {
      ...full,
      dismissed,
      warnings: [omissionWarning('the rejected items, the warnings and the ends of reasons')],
    };
  }
  return `${JSON.stringify(manifest)}\n`;
}

/** `Line 3: …`, as an ingest result gives it. */
export function formatWarning({ line, text }: RecordingWarning): string {
  return line ? `Line ${line}: ${text}` : text;
}

export function parseWarning(message: string): RecordingWarning {
  const [, line, text = message] = /^Line (\d+): (.*)$/s.exec(message) ?? [];
  return { line: line ? Number(line) : undefined, text };
}
