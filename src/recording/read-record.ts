import { formatLimit, MAX_ITEM_LENGTH, MAX_ITEM_VALUES, MAX_REPAIRED_VALUES, MAX_RESULT_VALUES } from './limits.js';
import { parseScanned } from './read-repair.js';
import { type Flaw, NOT_AN_ITEM, type Scanned, scanValue } from './read-scan.js';
import { matchEnd } from './read-tokens.js';

export interface Item extends Scanned {
  readonly value: Record<string, unknown>;
}

export interface IngestResult extends Scanned {
  readonly errors: string[];
  readonly warnings: string[];
}

const ITEM_BOUNDS = { length: MAX_ITEM_LENGTH, values: MAX_ITEM_VALUES };
const RESULT_BOUNDS = { length: Infinity, values: MAX_RESULT_VALUES };
const RESULT_START = /\{\s*["']?(?:items|errors|warnings)["']?\s*:\s*\[/y;
/** Any other text after an object suggests that a stray quote or brace closed it early. */
const BOUNDARY = /[^\S\r\n]*(?:[,;][^\S\r\n]*)?(?:[\r\n{[\]]|\/[/*]|```|$)/y;
const EXTRA_BRACES = /[ \t}]{0,8}\}(?=[ \t]*(?:[\r\n]|$))/y;

/** Reads the object at `start`: an item, or an ingest result, whose items are left for `readItem`. */
export function readRecord(text: string, start: number): Item | IngestResult | Flaw {
  const record = readResult(text, start) ?? readItem(text, start);
  if ('error' in record || matchEnd(BOUNDARY, text, record.end) >= 0) return record;
  const end = matchEnd(EXTRA_BRACES, text, record.end);
  if (end >= 0) return { ...record, end, repairs: [...record.repairs, 'removed an extra closing brace'] };
  const error = 'Text follows the closing brace. Remove it, or write a quote inside a string as \\".';
  return { error, end: record.end };
}

export function readItem(text: string, start: number): Item | Flaw {
  const scanned = scanValue(text, start, ITEM_BOUNDS);
  if ('error' in scanned) return scanned;
  if (text[start] !== '{') return { error: NOT_AN_ITEM, end: scanned.end };
  return parseObject(text, start, scanned);
}

function readResult(text: string, start: number): IngestResult | Flaw | undefined {
  if (matchEnd(RESULT_START, text, start) < 0) return undefined;
  const scanned = scanValue(text, start, RESULT_BOUNDS);
  const record = 'error' in scanned ? scanned : parseObject(text, start, scanned);
  if ('error' in record) return record;
  const { value, ...rest } = record;
  if ('type' in value || !Array.isArray(value.items)) return undefined;
  return { ...rest, errors: messages(value.errors), warnings: messages(value.warnings) };
}

function parseObject(text: string, start: number, scanned: Scanned): Item | Flaw {
  const { end, repairs, values } = scanned;
  if (repairs.length > 0 && values > MAX_REPAIRED_VALUES) {
    const limit = formatLimit(MAX_REPAIRED_VALUES);
    return { error: `The item is over the limit of ${limit} values for a repair. Write it as valid JSON.`, end };
  }
  return { ...scanned, value: parseScanned(text.slice(start, end), repairs) as Record<string, unknown> };
}

function messages(list: unknown): string[] {
  return [list ?? []].flat().map((message) => (typeof message === 'string' ? message : JSON.stringify(message)));
}
