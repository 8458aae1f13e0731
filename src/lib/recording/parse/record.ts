import { countValues } from '../../util/json.js';
import { matchEnd } from '../../util/patterns.js';
import { formatLimit, MAX_ITEM_LENGTH, MAX_ITEM_VALUES, MAX_REPAIRED_VALUES, MAX_RESULT_VALUES } from '../limits.js';
import { parseScanned } from './repair.js';
import { NOT_AN_ITEM, overLimit, type ParseError, type Scanned, scanValue } from './scan.js';

export interface ScannedItem extends Scanned {
  readonly value: Record<string, unknown>;
}

export interface ScannedResult extends Scanned {
  readonly errors: string[];
  readonly warnings: string[];
}

const ITEM_BOUNDS = { length: MAX_ITEM_LENGTH, values: MAX_ITEM_VALUES };
const RESULT_BOUNDS = { length: Infinity, values: MAX_RESULT_VALUES };
const RESULT_START = /\{\s*["']?(?:items|errors|warnings)\b/y;
/** Any other text after an object suggests that a stray quote or brace closed it early. */
const BOUNDARY = /[^\S\r\n]*(?:[,;][^\S\r\n]*)?(?:[\r\n{[\]]|\/[/*]|```|$)/y;
const EXTRA_BRACES = /[ \t}]{0,8}\}(?=[ \t]*(?:[\r\n]|$))/y;

const STRING = String.raw`"[ !#-[\]-\uffff]*(?:\\["\\/bfnrt][ !#-[\]-\uffff]*){0,1000}"`;
const SCALAR = String.raw`(?:${STRING}|0|[1-9]\d*|true|false)`;
const FIELD = String.raw`"(?!items")\w+":(?:${SCALAR}|\[${SCALAR}(?:,${SCALAR}){0,20}\])`;
/** Compact JSON whose fields are plain values or short lists of them. The bounds keep the matcher's own stack small. */
const PLAIN_ITEM = new RegExp(String.raw`\{(?="type")${FIELD}(?:,${FIELD}){0,20}\}`, 'y');

/** Reads the object at `start`: an item, or an ingest result, whose items are left for `readItem`. */
export function readRecord(text: string, start: number): ScannedItem | ScannedResult | ParseError {
  const record = readPlainItem(text, start) ?? readItemOrResult(text, start);
  if ('error' in record || matchEnd(BOUNDARY, text, record.end) >= 0) return record;
  const end = matchEnd(EXTRA_BRACES, text, record.end);
  if (end >= 0) return { ...record, end, repairs: [...record.repairs, 'removed an extra closing brace'] };
  const error = 'Text follows the closing brace. Remove it, or write a quote inside a string as \\".';
  return { error, reach: record.reach };
}

export function readItem(text: string, start: number, bounds = ITEM_BOUNDS): ScannedItem | ParseError {
  const scanned = scanValue(text, start, bounds);
  if ('error' in scanned) return scanned;
  const { end, reach, repairs, values, itemStarts } = scanned;
  if (text[start] !== '{') return { error: NOT_AN_ITEM, reach };
  if (repairs.length > 0 && (values > MAX_REPAIRED_VALUES || end - start > MAX_ITEM_LENGTH)) {
    const limit = `${formatLimit(MAX_REPAIRED_VALUES)} values or ${formatLimit(MAX_ITEM_LENGTH)} for a repair`;
    return { error: overLimit(limit, 'Write it as valid JSON'), reach };
  }
  const value = parseScanned(text.slice(start, end), repairs) as Record<string, unknown>;
  return { end, reach, repairs, values, itemStarts, value };
}

/** Reads an item in the form that the collector writes, which needs no scan: see `PLAIN_ITEM`. */
function readPlainItem(text: string, start: number): ScannedItem | undefined {
  const end = matchEnd(PLAIN_ITEM, text, start);
  if (end < 0 || end - start > MAX_ITEM_LENGTH) return undefined;
  const json = text.slice(start, end);
  const repairs: string[] = [];
  const value = parseScanned(json, repairs) as Record<string, unknown>;
  return { end, reach: end, repairs, values: countValues(json), itemStarts: [], value };
}

function readItemOrResult(text: string, start: number): ScannedItem | ScannedResult | ParseError {
  const mayBeLarge = matchEnd(RESULT_START, text, start) >= 0;
  const record = readItem(text, start, mayBeLarge ? RESULT_BOUNDS : ITEM_BOUNDS);
  if ('error' in record) return record;
  const { items, errors, warnings, type } = record.value;
  if (type !== undefined || !Array.isArray(items) || items.length !== record.itemStarts.length) {
    return mayBeLarge ? { ...readItem(text, start), reach: record.reach } : record;
  }
  const { value: _, ...scanned } = record;
  return { ...scanned, errors: messages(errors), warnings: messages(warnings) };
}

function messages(list: unknown): string[] {
  return [list ?? []].flat().map((message) => (typeof message === 'string' ? message : JSON.stringify(message)));
}
