import { distance } from 'fastest-levenshtein';

/** A title without what does not tell two apart: case, spacing, code marks and the policy's prefix. */
export function comparableTitle(title: string, prefix = ''): string {
  const plain = (text: string): string => text.toLowerCase().replaceAll('`', '').replace(/\s+/g, ' ').trim();
  const [whole, start] = [plain(title), prefix && plain(prefix)];
  return whole.startsWith(start) ? whole.slice(start.length).trim() : whole;
}

/** Whether two comparable titles differ in at most this many characters. */
export function areAlike(a: string, b: string, edits: number): boolean {
  return a === b || (edits > 0 && Math.abs(a.length - b.length) <= edits && distance(a, b) <= edits);
}
