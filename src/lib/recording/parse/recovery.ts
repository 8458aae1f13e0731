import { matchEnd } from '../../util/patterns.js';
import { MAX_EXCERPT_BYTES } from '../limits.js';
import { nextToken } from './tokens.js';

const REST_OF_LINE = /[^\n]*/y;
const INDENT = /[ \t]*/y;
const NEXT_ITEM = /[ \t]*(?:,[ \t]*)?\{/y;
const NEXT_IN_ARRAY = /[ \t]*(?:[{\]]|,(?![ \t]*["']?\w+["']?[ \t]*:))/y;
const ITEM_START = /\{(?:[ \t]*["'\u201c\w]|\s*["'\u201c]?type\b)/y;

/** A record's position in the text. */
interface RecordPosition {
  readonly start: number;
  readonly lineStart: number;
  readonly lineEnd: number;
  readonly inArray: boolean;
}

/**
 * Where an unreadable record ends. If unsure, it picks the earlier end, because a second error is better than a lost
 * item.
 */
export function endOfBadRecord(text: string, { start, lineStart, lineEnd, inArray }: RecordPosition): number {
  const isObject = text[start] === '{';
  const length = isObject || inArray ? balancedLength(text.slice(start, lineEnd)) : undefined;
  if (length && matchEnd(inArray ? NEXT_IN_ARRAY : NEXT_ITEM, text, start + length) >= 0) return start + length;
  if (!isObject) return lineEnd;

  // A pretty-printed object continues while its lines are indented, and ends with its closing brace.
  const ownIndent = matchEnd(INDENT, text, lineStart) - lineStart;
  let end = lineEnd;
  while (end < text.length) {
    const first = matchEnd(INDENT, text, end + 1);
    const indent = first - end - 1;
    if (indent === ownIndent && text[first] === '}') return first + 1;
    if (indent <= ownIndent || matchEnd(ITEM_START, text, first) >= 0) break;
    end = endOfLine(text, first);
  }
  return end;
}

/** The length of the value that opens `line`, if its brackets balance there. */
function balancedLength(line: string): number | undefined {
  let depth = 0;
  for (let token = nextToken(line, 0); token.kind !== 'end'; token = nextToken(line, token.end)) {
    if (token.kind === '{' || token.kind === '[') depth++;
    if (token.kind === '}' || token.kind === ']') depth--;
    if (depth === 0) return token.end;
  }
  return undefined;
}

export function endOfLine(text: string, index: number): number {
  return matchEnd(REST_OF_LINE, text, index);
}

export function excerptOf(text: string): string {
  if (text.length * 3 <= MAX_EXCERPT_BYTES) return text.trimEnd();
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(MAX_EXCERPT_BYTES));
  return text.slice(0, read).trimEnd();
}
