import { findHiddenCharacters } from './characters.js';
import { applyChanges, change, type Edit, REDACTED, type Sanitized, type TextChange } from './edits.js';
import type { SanitizeOptions } from './options.js';
import type { ParseResult } from './parser.js';
import { findRedactions, redactSecrets } from './secrets.js';
import { WorkBudget } from './work-budget.js';

/** Ordinary text is stable after two or three rounds. Text crafted to need more gets the fallback. */
const MAX_ROUNDS = 6;
/**
 * Sanitizing can shorten a text, so it reads this far past the length limit, but not megabytes that would be cut
 * anyway.
 */
const READ_PAST_LIMIT = 65_536;

const DROPPED: Edit = { reason: 'fallback', detail: 'text dropped, as no safe form of it was found' };

/** What one round over a text leaves for the next. */
export interface KeptWork {
  parse?: ParseResult;
}

/** The rules for one kind of text, such as a body, a title or a branch name. */
export interface Cleaner {
  /**
   * The changes needed in a text that has no secrets or hidden characters, or undefined if it is too complex to check.
   */
  find(text: string, options: SanitizeOptions, budget: WorkBudget, kept: KeptWork): TextChange[] | undefined;
  /** A form of the text in which nothing can notify or link. */
  fallback(text: string): { text: string; edit: Edit };
  /** Appended to a truncated text. */
  note: string;
}

export function findSecretChanges(text: string, { secrets }: SanitizeOptions): TextChange[] {
  return findRedactions(text, secrets).map(({ kind, index, length }) =>
    change(index, index + length, REDACTED, { reason: 'secret', detail: `${kind} redacted` }),
  );
}

/** What is removed from every kind of text. Hidden characters come first, because they could split a secret. */
function findUnsafe(text: string, options: SanitizeOptions): TextChange[] {
  const hidden = findHiddenCharacters(text);
  return hidden.length > 0 ? hidden : findSecretChanges(text, options);
}

/** Repeats until nothing is found, because a removal can join the text around it into a new match. */
function repeatUntilStable(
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

function cleanUntilStable(start: Sanitized, cleaner: Cleaner, options: SanitizeOptions, budget: WorkBudget): Sanitized {
  const kept: KeptWork = {};
  const makeSafe = (from: Sanitized): Sanitized | undefined =>
    repeatUntilStable(from, (text) => findUnsafe(text, options));
  const attempt = (from: Sanitized, attemptBudget: WorkBudget): Sanitized | undefined =>
    repeatUntilStable(
      from,
      (text) => (attemptBudget.startPass() ? cleaner.find(text, options, attemptBudget, kept) : undefined),
      makeSafe,
    );
  const fallBack = (): Sanitized | undefined => {
    const safe = makeSafe(start);
    if (!safe) return undefined;
    const { text, edit } = cleaner.fallback(safe.text);
    return attempt({ text, edits: [...safe.edits, edit] }, new WorkBudget(text.length));
  };
  return attempt(start, budget) ?? fallBack() ?? { text: '', edits: [...start.edits, DROPPED] };
}

function truncate(
  cleaned: Sanitized,
  cleaner: Cleaner,
  options: SanitizeOptions,
  limit: number,
  budget: WorkBudget,
): Sanitized {
  const edits: Edit[] = [...cleaned.edits, { reason: 'too-long', detail: `text cut to ${limit} characters` }];
  const note = limit >= 2 * cleaner.note.length ? cleaner.note : '…'.slice(0, limit);
  budget.extend(limit);
  // Truncating can leave a fence open or expose a mention, and fixing that adds characters.
  let margin = Math.floor(limit / 1000);
  for (let room = limit - note.length - margin; room > 0; margin = margin * 4 + 8) {
    const head = cleanUntilStable({ text: startOf(cleaned.text, room), edits }, cleaner, options, budget);
    const noted = { text: head.text + note, edits: head.edits };
    // A note on the same line could join the last word.
    const result = note.startsWith('\n\n') ? noted : cleanUntilStable(noted, cleaner, options, budget);
    if (result.text.length <= limit) return result;
    room -= Math.min(result.text.length - limit + margin, Math.ceil(room / 2));
  }
  return { text: note.trim(), edits };
}

/**
 * Sanitizes until a pass finds nothing, so sanitizing the result again changes nothing. Equal edits are reported once.
 */
export function clean(text: string, cleaner: Cleaner, options: SanitizeOptions): Sanitized {
  const { maxLength = Number.POSITIVE_INFINITY, secrets } = options;
  const limit = Math.max(0, maxLength);
  const read = text.length > limit + READ_PAST_LIMIT ? startOf(text, limit + READ_PAST_LIMIT) : text;
  const budget = new WorkBudget(read.length);
  const cleaned = cleanUntilStable({ text: read, edits: [] }, cleaner, options, budget);
  const result =
    read !== text || cleaned.text.length > limit ? truncate(cleaned, cleaner, options, limit, budget) : cleaned;
  if (result.edits.length === 0) return result;
  const distinct = new Map<string, Edit>();
  for (const { reason, detail } of result.edits) {
    if (!distinct.has(detail)) distinct.set(detail, { reason, detail: redactSecrets(detail, secrets) });
  }
  return { text: result.text, edits: [...distinct.values()] };
}

const MAX_WORD_LENGTH = 80;

/**
 * The longest prefix of a text within `length`. It ends at a word boundary if one is near, or else at a grapheme
 * boundary.
 */
export function startOf(text: string, length: number): string {
  if (length <= 0) return '';
  const from = Math.max(0, length - MAX_WORD_LENGTH);
  const near = text.slice(from, length + 1);
  const space = near.search(/[ \t\r\n]+[^ \t\r\n]*$/);
  if (space > 0 && from + space >= length / 2) return text.slice(0, from + space);
  const character = new Intl.Segmenter().segment(text.slice(0, length + MAX_WORD_LENGTH)).containing(length);
  const end = character?.index ?? length;
  // Part of a number would refer to another issue.
  const digits = /\d/.test(text.charAt(end)) ? /(?<!\d)\d{1,12}$/.exec(text.slice(from, end)) : null;
  return text.slice(0, end - (digits?.[0].length ?? 0));
}
