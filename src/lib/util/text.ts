import { distance } from 'fastest-levenshtein';

/** `65,536`. `toLocaleString` is avoided because loading its locale data slows startup. */
export function formatNumber(amount: number): string {
  return String(amount).replace(/^-?\d{4,}/, (digits) => digits.replace(/\B(?=(?:\d{3})+$)/g, ','));
}

/** `3 items`, `1 item`. */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${formatNumber(amount)} ${amount === 1 ? noun : plural}`;
}

/** `a, b or c`. */
export function joinWithOr(choices: readonly string[]): string {
  return choices.length < 2 ? choices.join('') : `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;
}

/** The start of a text, on one line, never ending in half a character. */
export function excerpt(text: string, length = 80): string {
  const line = text
    .slice(0, length * 4)
    .replace(/\s+/g, ' ')
    .trim();
  return line.length <= length ? line : `${line.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Formats a user's value for a message: short, quoted and on one line. */
export function quote(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(excerpt(value)) : excerpt(JSON.stringify(value) ?? 'nothing');
}

/** A name without its case and separators, so that `Create_Issue` and `create-issue` compare equal. */
export function normalizeName(name: string): string {
  return name.toLowerCase().replace(/[-_\s]/g, '');
}

const MAX_LISTED = 70;

/** The candidate that `name` is probably a misspelling of, if any. */
export function nearestName(name: string, candidates: readonly string[]): string | undefined {
  const typed = normalizeName(name.slice(0, 100));
  const allowedEdits = typed.length < 5 ? 1 : 2;
  const ranked = candidates.map((candidate) => ({ candidate, edits: distance(typed, normalizeName(candidate)) }));
  return ranked.filter(({ edits }) => edits <= allowedEdits).sort((a, b) => a.edits - b.edits)[0]?.candidate;
}

/** The hint after an error about an unknown name: ` Did you mean "x"?` for a near spelling, or else the valid names. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  const nearest = nearestName(name, candidates);
  if (nearest !== undefined) return ` Did you mean "${nearest}"?`;
  const rest = candidates.length > MAX_LISTED ? `, and ${candidates.length - MAX_LISTED} more` : '';
  return candidates.length > 0 ? ` Choose from: ${candidates.slice(0, MAX_LISTED).join(', ')}${rest}.` : '';
}

const BATCH_LENGTH = 32 * 1024;

/** Joins short pieces of a long text, so that writing them takes few system calls and little memory. */
export function* inBatches(pieces: Iterable<string>): Generator<string> {
  let batch = '';
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH_LENGTH) continue;
    yield batch;
    batch = '';
  }
  if (batch !== '') yield batch;
}
