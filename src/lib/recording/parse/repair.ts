import { jsonrepair } from 'jsonrepair';
import { nextToken, note, strictString } from './tokens.js';

/** Parses text that the scanner has accepted with these `repairs`, and adds to them. */
export function parseScanned(text: string, repairs: string[]): unknown {
  const json = repairs.length > 0 ? repair(text) : text;
  if (!/__proto__|\\u00[5-7]/.test(json)) return JSON.parse(json);
  // Harmless as parsed, but code that copied the fields one by one would set a prototype.
  return JSON.parse(json, (key, value) => (key === '__proto__' ? note(repairs, 'dropped a "__proto__" key') : value));
}

/**
 * `jsonrepair` mends the structure, but sees only a number in the place of each string: it guesses where a string
 * ends from the brackets and commas in it, and drops backslashes.
 */
function repair(text: string): string {
  const strings: string[] = [];
  const outline: string[] = [];
  let token = nextToken(text, 0);
  while (token.kind !== 'end') {
    const written = text.slice(token.start, token.end);
    const next = nextToken(text, token.end);
    if (token.kind === 'string') outline.push(`"${strings.push(strictString(written)) - 1}"`);
    else outline.push(token.kind === 'word' && next.kind === ':' ? `"${strings.push(`"${written}"`) - 1}"` : written);
    token = next;
  }
  return jsonrepair(outline.join(' ')).replace(/"(\d+)"/g, (_, index: string) => strings[Number(index)] ?? '');
}
