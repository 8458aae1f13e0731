import { MAX_EXCERPT_BYTES } from './limits.js';
import { matchEnd, nextToken } from './read-tokens.js';

const REST_OF_LINE = /[^\n]*/y;
const INDENT = /[ \t]*/y;
const NEIGHBOUR = /[ \t]*(?:,[ \t]*)?\{|[ \t]*\][ \t\r]*$/y;
const TYPED_ITEM = /\{\s*["'“]?type\b/y;

/** Where the unreadable record at `start` ends. In doubt it ends early: a second error is better than a lost item. */
export function endOfBadRecord(text: string, start: number, lineStart: number, lineEnd: number): number {
  if (text[start] !== '{') return lineEnd;
  const length = lengthBeforeNeighbour(text.slice(start, lineEnd));
  if (length !== undefined) return start + length;

  // A pretty-printed object goes on while its lines are indented, and ends with its closing brace.
  const ownIndent = matchEnd(INDENT, text, lineStart) - lineStart;
  let end = lineEnd;
  while (end < text.length) {
    const first = matchEnd(INDENT, text, end + 1);
    const indent = first - end - 1;
    if (indent === ownIndent && text[first] === '}') return first + 1;
    if (indent <= ownIndent || matchEnd(TYPED_ITEM, text, first) >= 0) break;
    end = endOfLine(text, first);
  }
  return end;
}

/** The length of the object that opens `line`, if its brackets balance and another object shares the line. */
function lengthBeforeNeighbour(line: string): number | undefined {
  let depth = 0;
  for (let token = nextToken(line, 0); token.kind !== 'end'; token = nextToken(line, token.end)) {
    if (token.kind === '{' || token.kind === '[') depth++;
    if (token.kind === '}' || token.kind === ']') depth--;
    if (depth === 0) return matchEnd(NEIGHBOUR, line, token.end) >= 0 ? token.end : undefined;
  }
  return undefined;
}

export function endOfLine(text: string, index: number): number {
  return matchEnd(REST_OF_LINE, text, index);
}

export function excerptOf(text: string): string {
  const start = text.slice(0, MAX_EXCERPT_BYTES).trimEnd();
  if (Buffer.byteLength(start) < MAX_EXCERPT_BYTES) return start;
  return text.slice(
    0,
    new TextEncoder().encodeInto(text.slice(0, MAX_EXCERPT_BYTES + 1), new Uint8Array(MAX_EXCERPT_BYTES)).read,
  );
}
