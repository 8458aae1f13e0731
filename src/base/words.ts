import { distance } from 'fastest-levenshtein';

/** `65,536`. It spares a command the time that `toLocaleString` takes to load its tables. */
export function figure(amount: number): string {
  return String(amount).replace(/^-?\d{4,}/, (whole) => whole.replace(/\B(?=(?:\d{3})+$)/g, ','));
}

/** `3 items`, `1 item`. */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${figure(amount)} ${amount === 1 ? noun : plural}`;
}

/** `a, b or c`. */
export function either(choices: readonly string[]): string {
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

/** Somebody's value inside a message: short, quoted and on one line. */
export function quote(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(excerpt(value)) : excerpt(JSON.stringify(value) ?? 'nothing');
}

/** A name without its case and separators, so that `Create_Issue` and `create-issue` compare equal. */
export function fold(name: string): string {
  return name.toLowerCase().replace(/[-_\s]/g, '');
}

/** The candidate that is closest in spelling. */
function nearest(name: string, candidates: readonly string[]): string | undefined {
  const typed = fold(name.slice(0, 100));
  const cost = (candidate: string): number => {
    const folded = fold(candidate);
    const edits = distance(typed, folded);
    return typed.length > 3 && folded.includes(typed) ? Math.min(edits, 2.5) : edits;
  };
  return candidates.toSorted((a, b) => cost(a) - cost(b))[0];
}

/** ` Did you mean "x"?`, to follow a sentence about an unknown name; empty when there is nothing to offer. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  const best = nearest(name, candidates);
  return best === undefined ? '' : ` Did you mean "${best}"?`;
}
