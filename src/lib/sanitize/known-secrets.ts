import { matchesOf, type Range, REDACTED } from './edits.js';

const MIN_VALUE = 4;
/** A shorter piece of a value, or of its encoding, would match by chance. */
const MIN_PIECE = 8;

/** These are legitimate in some scripts and in emoji, but can also split a secret invisibly. */
export const INVISIBLE = /[\u00ad\u200b-\u200f\u2060-\u2064]/g;
const PERCENT = '%[0-7][0-9a-f]|%[c-f][0-9a-f](?:%[89ab][0-9a-f]){1,3}';
/** Tools differ in which characters they encode, and in where they wrap base64. */
const ENCODED = new RegExp(String.raw`${INVISIBLE.source}|${PERCENT}|\\/|\r?\n(?<=[\w+/-]{16}\r?\n)[ \t>]*`, 'gi');

const encodingsCache = new WeakMap<readonly string[], string[]>();

/** The base64 characters that depend on the value alone, at each of its three alignments in a longer text. */
function base64Encodings(value: string): string[] {
  const bytes = Buffer.from(value);
  const base64 = bytes.toString('base64');
  const inner = [0, 1, 2].map((shift) =>
    Buffer.concat([Buffer.alloc(shift), bytes])
      .toString('base64')
      .slice(Math.ceil((shift * 4) / 3), Math.floor(((shift + bytes.length) * 4) / 3)),
  );
  return [base64, base64.replaceAll('=', ''), ...inner].flatMap((form) => [
    form,
    form.replaceAll('+', '-').replaceAll('/', '_'),
  ]);
}

function encodingsOf(value: string): string[] {
  const hex = Buffer.from(value).toString('hex');
  const pieces = [
    ...value.split(/[\r\n]+/).map((line) => line.trim()),
    ...base64Encodings(value),
    hex,
    hex.toUpperCase(),
  ];
  return [
    value,
    value.replaceAll(' ', '+'),
    JSON.stringify(value).slice(1, -1),
    ...pieces.filter((piece) => piece.length >= MIN_PIECE),
  ];
}

function cachedEncodings(secrets: readonly string[]): string[] {
  let known = encodingsCache.get(secrets);
  if (!known) {
    const values = secrets.map((value) => value.trim()).filter((value) => value.length >= MIN_VALUE);
    known = [...new Set(values.flatMap(encodingsOf))].filter((encoding) => !REDACTED.includes(encoding));
    encodingsCache.set(secrets, known);
  }
  return known;
}

function decode(encoded: string): string {
  if (encoded[0] === '%') return Buffer.from(encoded.replaceAll('%', ''), 'hex').toString();
  return encoded[0] === '\\' ? '/' : '';
}

/** Searches a text as it is, and again with the pattern's matches decoded. The ranges refer to the original text. */
export function findWithDecoding<T extends Range>(pattern: RegExp, text: string, find: (text: string) => T[]): T[] {
  const direct = find(text);
  const matches = matchesOf(pattern, text);
  const found = matches.length > 0 ? find(text.replace(pattern, decode)) : [];
  if (found.length === 0) return direct;
  const starts: number[] = [];
  const ends: number[] = [];
  let done = 0;
  for (const { 0: encoded, index } of [...matches, { 0: '', index: text.length }]) {
    for (; done < index; done++) ends[starts.push(done) - 1] = done + 1;
    done += encoded.length;
    for (let units = decode(encoded).length; units > 0; units--) ends[starts.push(index) - 1] = done;
  }
  return direct.concat(found.map((range) => ({ ...range, start: starts[range.start], end: ends[range.end - 1] })));
}

/** Finds the given values in a text, either literally or in base64, hex, URL encoding or JSON. */
export function findValues(text: string, secrets: readonly string[]): Range[] {
  const known = cachedEncodings(secrets);
  if (known.length === 0) return [];
  return findWithDecoding(ENCODED, text, (haystack) => {
    const found: Range[] = [];
    for (const encoding of known) {
      for (
        let start = haystack.indexOf(encoding);
        start >= 0;
        start = haystack.indexOf(encoding, start + encoding.length)
      )
        found.push({ start, end: start + encoding.length });
    }
    return found;
  });
}
