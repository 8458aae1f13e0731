export { MAX_DEPTH } from '../util/json.js';

const MIB = 1024 * 1024;

/** One item, in characters. GitHub's longest body, with every character escaped, is a tenth of this. */
export const MAX_ITEM_LENGTH = 4 * MIB;
/** Strings, numbers, lists and objects in one item. */
export const MAX_ITEM_VALUES = 100_000;
/** Values in an ingest result, which holds every item. */
export const MAX_RESULT_VALUES = 1_000_000;
/** Values in an item that is not valid JSON. It is lower because repair time grows faster than the number of values. */
export const MAX_REPAIRED_VALUES = 5000;
/** Values in all the items of a recording, which are in memory together. The manifest has the same limit. */
export const MAX_RECORDING_VALUES = 1_500_000;

/** One line, which may hold a whole array or ingest result. */
export const MAX_LINE_BYTES = 32 * MIB;
/** A recording, without its payloads and the lines that were skipped as too long. */
export const MAX_RECORDING_BYTES = 64 * MIB;
/** The total size of the lines skipped as too long, so that reading an endless stream stops. */
export const MAX_SKIPPED_BYTES = 1024 * MIB;
export const MAX_LINES = 1_000_000;
/** Items and unreadable lines together. */
export const MAX_ENTRIES = 200_000;

export const MAX_MANIFEST_BYTES = 32 * MIB;
/** A reason or a warning that is read from a manifest or an ingest result, in characters. */
export const MAX_MESSAGE_LENGTH = 4096;
export const MAX_WARNINGS_PER_LINE = 100;

/** What is kept of an unreadable line, in bytes. */
export const MAX_EXCERPT_BYTES = 64 * 1024;
/** A recording's text is kept beside its entries when it is smaller than this. */
export const MAX_RAW_BYTES = MIB;

/** A limit as messages give it: "32 MiB", "200,000". */
export function formatLimit(limit: number): string {
  return limit % MIB === 0 ? `${limit / MIB} MiB` : String(limit).replace(/\B(?=(?:\d{3})+$)/g, ',');
}
