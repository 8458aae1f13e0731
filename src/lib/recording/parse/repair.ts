import { jsonrepair } from 'jsonrepair';
import { addRepair, nextToken, strictString } from './tokens.js';

/** Parses text that the scanner has accepted with these `repairs`, and adds to them. */
export function parseScanned(text: string, repairs: string[]): unknown {
  const json = repairs.length > 0 ? repair(text) : text;
  if (!/__proto__|\\u00[5-7]/.test(json)) return JSON.parse(json);
  // Harmless as parsed, but code that copied the fields one by one would set a prototype.
  return JSON.parse(json, (key, value) =>
    key === '__proto__' ? addRepair(repairs, 'dropped a "__proto__" key') : value,
  );
}

/**
 * `jsonrepair` fixes the structure. Each string is replaced by a numbered placeholder first, because `jsonrepair`
 * guesses where a string ends from the brackets and commas in it, and drops backslashes.
 */
function repair(text: string): string {
  const strings: string[] = [];
  const skeleton: string[] = [];
  let token = nextToken(text, 0);
  while (token.kind !== 'end') {
    const written = text.slice(token.start, token.end);
    const next = nextToken(text, token.end);
    if (token.kind === 'string') skeleton.push(`"${strings.push(strictString(written)) - 1}"`);
    else skeleton.push(token.kind === 'word' && next.kind === ':' ? `"${strings.push(`"${written}"`) - 1}"` : written);
    token = next;
  }
  return jsonrepair(skeleton.join(' ')).replace(/"(\d+)"/g, (_, index: string) => strings[Number(index)] ?? '');
}
