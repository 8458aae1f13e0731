import { appendFileSync, lstatSync, readFileSync } from 'node:fs';
import { sha256 } from '../util/hash.js';
import { asNumber, asString, canonicalJson, dig, type JsonObject, parseJson } from '../util/json.js';
import { count, excerpt, quote } from '../util/text.js';
import { describeLoggedEdits } from './call-edits.js';
import { formatLimit } from './limits.js';
import type { RecordingWarning } from './manifest.js';
import type { Entry } from './parse/index.js';

/** The outcome of one tool call: the line that it was recorded on, or why it was refused. */
export interface LoggedCall {
  readonly tool: string;
  readonly line?: number;
  readonly refused?: string;
  /** What the sanitizer changed, which the recorded item does not show. */
  readonly edits?: unknown;
  /** The item's hash, so that the edits are not shown for a different item that ends up on the same line. */
  readonly hash?: string;
}

const MAX_CALL_LOG_BYTES = 16 * 1024 * 1024;
const MAX_LISTED = 20;
const REFUSED_CALL = 'The collector refused ';

/**
 * The path of the collector's call log, next to the items file. It comes from the agent's job, so it is used only for
 * warnings.
 */
export function callLogPath(itemsFile: string): string {
  return `${itemsFile}.calls`;
}

export function itemHash(item: JsonObject): string {
  return sha256(canonicalJson(item));
}

export function logCall(itemsFile: string, call: LoggedCall): void {
  try {
    // The first line break ends a line that a killed collector left unfinished.
    appendFileSync(callLogPath(itemsFile), `\n${JSON.stringify(call)}`);
  } catch {
    // The agent must still get the result of its call if the log cannot be written.
  }
}

function* parseCalls(log: string): Generator<LoggedCall> {
  for (const [line] of log.matchAll(/^\{"tool":[^\n]+/gm)) {
    const value = parseJson(line);
    const tool = asString(dig(value, 'tool'));
    if (!tool) continue;
    const [refused, hash] = [asString(dig(value, 'refused')), asString(dig(value, 'hash'))];
    yield { tool, line: asNumber(dig(value, 'line')), refused, hash, edits: dig(value, 'edits') };
  }
}

/** A refusal counts as corrected once a later call to the same tool is accepted. */
function uncorrectedRefusals(calls: Iterable<LoggedCall>): RecordingWarning[] {
  const reasons = new Map<string, Set<string>>();
  for (const { tool, refused } of calls) {
    if (refused) reasons.set(tool, (reasons.get(tool) ?? new Set<string>()).add(refused));
    else reasons.delete(tool);
  }
  const all = [...reasons].flatMap(([tool, texts]) => [...texts].map((reason) => ({ tool, reason })));
  const listed = all.slice(0, MAX_LISTED).map(({ tool, reason }) => ({
    text: `${REFUSED_CALL}a call to ${quote(tool)}, and the agent did not correct it: ${excerpt(reason, 1000)}`,
  }));
  const others = all.length - listed.length;
  return others > 0 ? [...listed, { text: `${REFUSED_CALL}${count(others, 'more call')}.` }] : listed;
}

function editWarnings(calls: Iterable<LoggedCall>, entries: readonly Entry[]): RecordingWarning[] {
  const byLine = new Map<number | undefined, LoggedCall>();
  for (const call of calls) if (call.hash) byLine.set(call.line, call);
  return entries.flatMap((entry) => {
    const call = byLine.get(entry.line);
    byLine.delete(entry.line);
    if (!call || !('value' in entry) || itemHash(entry.value) !== call.hash) return [];
    return describeLoggedEdits(call.edits).map((text) => ({ line: entry.line, text }));
  });
}

/** Reads a raw recording's call log, and returns warnings about refused calls and sanitizer edits. */
export function readCallLog(itemsFile: string, entries: readonly Entry[]): RecordingWarning[] {
  const path = callLogPath(itemsFile);
  // `lstat`, because the agent could have made this a symlink to a file that it may not read.
  const stat = lstatSync(path, { throwIfNoEntry: false });
  if (!stat?.isFile()) return [];
  if (stat.size > MAX_CALL_LOG_BYTES) {
    return [
      { text: `The log of tool calls is over the limit of ${formatLimit(MAX_CALL_LOG_BYTES)}, and was not read.` },
    ];
  }
  const log = readFileSync(path, 'utf8');
  return [...uncorrectedRefusals(parseCalls(log)), ...editWarnings(parseCalls(log), entries)];
}

/** Whether a warning is about a refused call. It checks the text, because an ingest result keeps nothing else. */
export function isRefusedCall(warning: string): boolean {
  return warning.startsWith(REFUSED_CALL);
}
