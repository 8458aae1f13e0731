import { findHiddenCharacters } from './characters.js';
import { applyChanges, change, type Edit, REDACTED, type Sanitized, type TextChange } from './edits.js';
import type { SanitizeOptions } from './options.js';
import { findRedactions, redactSecrets } from './secrets.js';
import { WorkBudget } from './work-budget.js';

/** Honest text settles in two or three rounds. Text that is built to unfold layer by layer gets the fallback. */
const MAX_ROUNDS = 6;
/** Cleaning can shorten a text, so more than its limit is read, but not megabytes that would be cut anyway. */
const READ_PAST_LIMIT = 65_536;

const DROPPED: Edit = { reason: 'fallback', detail: 'text dropped, as no safe form of it was found' };

/** The cleaning that fits one place where text ends up. */
export interface Cleaner {
  /** What must change in a text that has no secrets or hidden characters; undefined if that cannot be told. */
  find(text: string, options: SanitizeOptions, effort: WorkBudget): TextChange[] | undefined;
  /** A form of the text in which nothing can be live. */
  fallback(text: string): { text: string; edit: Edit };
  /** What ends a text that was cut. */
  note: string;
}

export function findSecretChanges(text: string, { secrets }: SanitizeOptions): TextChange[] {
  return findRedactions(text, secrets).map(({ kind, index, length }) =>
    change(index, index + length, REDACTED, { reason: 'secret', detail: `${kind} redacted` }),
  );
}

/** What goes from any text. Hidden characters go first, as they could split a secret. */
function findUnsafe(text: string, options: SanitizeOptions): TextChange[] {
  const hidden = findHiddenCharacters(text);
  return hidden.length > 0 ? hidden : findSecretChanges(text, options);
}

/** Repeats until nothing is found, since taking one thing out can join its neighbours into another. */
function repeat(
  start: Sanitized,
  find: (text: string) => TextChange[] | undefined,
  prepare = (result: Sanitized): Sanitized | undefined => result,
): Sanitized | undefined {
  let result = prepare(start);
  for (let round = 0; result && round < MAX_ROUNDS; round++) {
    const changes = find(result.text);
    if (!changes) break;
    if (changes.length === 0) return result;
    result = prepare(applyChanges(result, changes));
  }
  return undefined;
}

function settle(start: Sanitized, cleaning: Cleaner, options: SanitizeOptions, effort: WorkBudget): Sanitized {
  const makeSafe = (from: Sanitized): Sanitized | undefined => repeat(from, (text) => findUnsafe(text, options));
  const attempt = (from: Sanitized, within: WorkBudget): Sanitized | undefined =>
    repeat(from, (text) => (within.startReading() ? cleaning.find(text, options, within) : undefined), makeSafe);
  const fallBack = (): Sanitized | undefined => {
    const safe = makeSafe(start);
    if (!safe) return undefined;
    const { text, edit } = cleaning.fallback(safe.text);
    return attempt({ text, edits: [...safe.edits, edit] }, new WorkBudget(text.length));
  };
  return attempt(start, effort) ?? fallBack() ?? { text: '', edits: [...start.edits, DROPPED] };
}

function cut(
  whole: Sanitized,
  cleaning: Cleaner,
  options: SanitizeOptions,
  limit: number,
  effort: WorkBudget,
): Sanitized {
  const edits: Edit[] = [...whole.edits, { reason: 'too-long', detail: `text cut to ${limit} characters` }];
  const note = limit >= 2 * cleaning.note.length ? cleaning.note : '…'.slice(0, limit);
  effort.extend(limit);
  // A cut can open a fence or expose a mention, and mending that takes room.
  let margin = Math.floor(limit / 1000);
  for (let room = limit - note.length - margin; room > 0; margin = margin * 4 + 8) {
    const head = settle({ text: startOf(whole.text, room), edits }, cleaning, options, effort);
    const noted = { text: head.text + note, edits: head.edits };
    // A note on the same line could join the last word.
    const result = note.startsWith('\n\n') ? noted : settle(noted, cleaning, options, effort);
    if (result.text.length <= limit) return result;
    room -= Math.min(result.text.length - limit + margin, Math.ceil(room / 2));
  }
  return { text: note.trim(), edits };
}

/** Cleans until a fresh reading finds nothing, so a result passes again unchanged. Equal edits are reported once. */
export function clean(text: string, cleaning: Cleaner, options: SanitizeOptions): Sanitized {
  const { maxLength = Number.POSITIVE_INFINITY, secrets } = options;
  const limit = Math.max(0, maxLength);
  const read = text.length > limit + READ_PAST_LIMIT ? startOf(text, limit + READ_PAST_LIMIT) : text;
  const effort = new WorkBudget(read.length);
  const whole = settle({ text: read, edits: [] }, cleaning, options, effort);
  const result = read !== text || whole.text.length > limit ? cut(whole, cleaning, options, limit, effort) : whole;
  const distinct = new Map<string, Edit>();
  for (const { reason, detail } of result.edits) {
    if (!distinct.has(detail)) distinct.set(detail, { reason, detail: redactSecrets(detail, secrets) });
  }
  return { text: result.text, edits: [...distinct.values()] };
}

const WORD_REACH = 80;

/** The longest start of a text within `length`. It ends with a whole word if one is near, else a whole character. */
export function startOf(text: string, length: number): string {
  if (length <= 0) return '';
  const from = Math.max(0, length - WORD_REACH);
  const near = text.slice(from, length + 1);
  const space = near.search(/[ \t\r\n]+[^ \t\r\n]*$/);
  if (space > 0 && from + space >= length / 2) return text.slice(0, from + space);
  const character = new Intl.Segmenter().segment(text.slice(0, length + WORD_REACH)).containing(length);
  const end = character?.index ?? length;
  // Part of a number would refer to another issue.
  const digits = /\d/.test(text.charAt(end)) ? /(?<!\d)\d{1,12}$/.exec(text.slice(from, end)) : null;
  return text.slice(0, end - (digits?.[0].length ?? 0));
}
