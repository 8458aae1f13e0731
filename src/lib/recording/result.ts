import {
  type DroppedLine,
  MANIFEST_VERSION,
  type Manifest,
  parseWarning,
  type RecordingWarning,
  toManifest,
} from './manifest.js';
import type { Contents } from './parse/index.js';

/** Matches the gate's reasons for skipping a line, which an ingest result lists among its warnings. */
const SKIPPED = /^(?:A duplicate of line \d|Withdrawn by the agent|Withdraws line \d)/;
const ALIAS = / Its temporary id (aw_\w+) names entry (\d+) of "items"\.$/;

/**
 * The warnings that report skipped lines in an ingest result. A duplicate's temporary id refers to a position in
 * `items`, because a result does not have the items' line numbers.
 */
export function skippedLineWarnings(
  dismissed: readonly DroppedLine[],
  itemLines: readonly number[],
): RecordingWarning[] {
  const positions = new Map(itemLines.map((line, index) => [line, index + 1] as const).reverse());
  return dismissed
    .filter(({ status }) => status === 'skipped')
    .map(({ line, reason, temporaryId, repeats = 0 }) => {
      const position = temporaryId && positions.get(repeats);
      const alias = position ? ` Its temporary id ${temporaryId} names entry ${position} of "items".` : '';
      return { line, text: reason + alias };
    });
}

/** Builds a manifest from an ingest result. Its items get the line numbers that no dropped line uses. */
export function manifestOfResult({ entries, result }: Contents): Manifest | undefined {
  if (!result) return undefined;
  const errors = result.errors.map(parseWarning);
  const warnings = result.warnings.map(parseWarning);
  const isSkipped = ({ line, text }: RecordingWarning): boolean => line !== undefined && SKIPPED.test(text);
  const rejected = errors.filter(({ line }) => line);
  const skipped = warnings.filter(isSkipped);

  const taken = new Set([...rejected, ...skipped].map(({ line }) => line));
  const lines: number[] = [];
  for (let line = 1; lines.length < entries.length; line++) if (!taken.has(line)) lines.push(line);

  const toSkipped = ({ line = 0, text }: RecordingWarning): DroppedLine => {
    const [, temporaryId, position] = ALIAS.exec(text) ?? [];
    const repeats = lines[Number(position) - 1];
    return { line, status: 'skipped', reason: text.replace(ALIAS, ''), temporaryId, repeats };
  };
  // A result is no more trusted than a manifest, and has the same limits.
  return toManifest({
    version: MANIFEST_VERSION,
    lines,
    dismissed: [...rejected.map(({ line, text }) => ({ line, reason: text })), ...skipped.map(toSkipped)],
    warnings: [...errors.filter(({ line }) => !line), ...warnings.filter((warning) => !isSkipped(warning))],
  });
}
