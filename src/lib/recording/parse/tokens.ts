import { matchEnd } from '../../util/patterns.js';

/** A token of lenient JSON, from `start` to `end` of the text. */
export interface Token {
  readonly kind: '{' | '}' | '[' | ']' | ',' | ':' | 'string' | 'open-string' | 'number' | 'word' | 'other' | 'end';
  readonly start: number;
  readonly end: number;
  /** The repairs that it, or the whitespace before it, needs to be valid JSON. */
  readonly repairs: readonly string[];
}

const SPACE = /[ \t\r\n]*/y;
/** A comment ends on its line, so that one left open cannot hide the items after it. */
export const COMMENT = /\/\/[^\r\n]*|\/\*\*?[^*\r\n]*\*\//y;
const ODD_SPACE = /\s+/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.-])/y;
const WORD = /[A-Za-z_$][\w$-]*/y;
const OTHER = /[\w.-]+|./sy;
const ESCAPE = /["\\/bfnrt]|u[\da-fA-F]{4}/y;
/** A string never continues into a line that starts like an item, because that means the previous line was cut off. */
const ITEM_AHEAD = /[ \t\ufeff]*(?:\[\s*)?\{\s*(?:["'\u201c]|type\s*:)|\{\w+:/y;

/** For each opening quote: the next closing quote, backslash or control character. */
const STRING_STOPS = new Map([
  ['"', /[^ !#-[\]-\uffff]/g],
  ["'", /['\\]|[^ -\uffff]/g],
  ['“', /[\u201d\\]|[^ -\uffff]/g],
]);

export function nextToken(text: string, from: number): Token {
  const repairs: string[] = [];
  let start = matchEnd(SPACE, text, from);
  while (text[start] === '/' || text.charCodeAt(start) > 0x7f) {
    const isComment = text[start] === '/';
    const end = matchEnd(isComment ? COMMENT : ODD_SPACE, text, start);
    if (end < 0) break;
    addRepair(repairs, isComment ? 'removed a comment' : 'replaced an unusual space');
    start = matchEnd(SPACE, text, end);
  }
  const char = text[start];
  if (char === undefined) return { kind: 'end', start, end: start, repairs };
  if ('{}[],:'.includes(char)) return { kind: char as Token['kind'], start, end: start + 1, repairs };
  const stops = STRING_STOPS.get(char);
  if (stops) return stringToken(text, start, stops, repairs);
  const numberEnd = matchEnd(NUMBER, text, start);
  if (numberEnd >= 0) return { kind: 'number', start, end: numberEnd, repairs };
  const wordEnd = matchEnd(WORD, text, start);
  if (wordEnd >= 0) return { kind: 'word', start, end: wordEnd, repairs };
  return { kind: 'other', start, end: matchEnd(OTHER, text, start), repairs };
}

function stringToken(text: string, start: number, stops: RegExp, repairs: string[]): Token {
  if (text[start] !== '"') addRepair(repairs, text[start] === "'" ? 'replaced single quotes' : 'replaced curly quotes');
  for (let end = matchEnd(stops, text, start + 1); end >= 0; end = matchEnd(stops, text, end)) {
    const char = text.charAt(end - 1);
    if (char === '\\') {
      if (text[end] === "'" || matchEnd(ESCAPE, text, end) >= 0) {
        if (text[end] === "'" && text[start] !== "'") addRepair(repairs, 'removed a backslash before an apostrophe');
        end++;
      } else addRepair(repairs, 'kept a backslash that starts no escape');
    } else if (char === '\n' || char === '\r') {
      if (matchEnd(ITEM_AHEAD, text, end) >= 0) return { kind: 'open-string', start, end, repairs };
      addRepair(repairs, 'escaped a line break in a string');
    } else if (char < ' ') addRepair(repairs, 'escaped a control character in a string');
    else return { kind: 'string', start, end, repairs };
  }
  return { kind: 'open-string', start, end: text.length, repairs };
}

/** A string token, quotes included, as a JSON string with the same text. */
export function strictString(written: string): string {
  const inside = written.slice(1, -1).replace(/\\(?:["'\\/bfnrt]|u[\da-fA-F]{4})|\r\n|["\\]|[^ -\uffff]/g, (piece) => {
    if (piece === "\\'") return "'";
    if (piece === '\r\n') return '\\n';
    return piece.length > 1 ? piece : JSON.stringify(piece).slice(1, -1);
  });
  return `"${inside}"`;
}

export function addRepair(repairs: string[], repair: string): void {
  if (!repairs.includes(repair)) repairs.push(repair);
}
