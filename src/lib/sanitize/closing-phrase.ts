import { type Edit, matchesOf, type Sanitized } from './edits.js';
import { sanitize } from './index.js';
import { KEYWORD, madeInert } from './names.js';

const DISARMED = new RegExp(
  String.raw`\x60(${KEYWORD})\x60(?=:? +(?:https://[\w.:-]+/([\w-]+/[\w.-]+)/issues/|([\w-]+/[\w.-]+)?#|gh-)(\d+)(?![\w-]))`,
  'gi',
);
/** Each try reads the whole text again. */
const MAX_TRIES = 3;

/** @param home the `owner/name` where the text is posted, which a reference may spell out. */
function disarmedFor(reference: string, home: string, text: string): RegExpExecArray[] {
  const wanted = reference.replace(/^#/, `${home}#`).toLowerCase();
  return matchesOf(DISARMED, text).filter(
    ([, , inUrl, named, number]) => `${inUrl ?? named ?? home}#${number}`.toLowerCase() === wanted,
  );
}

/**
 * A sanitized text in which the writer's own `Fixes #1` for this reference is live, and nothing else has changed.
 * Undefined if the text has no such phrase.
 */
export function withClosingPhrase(text: string, reference: string, home = ''): string | undefined {
  if (!text.includes(reference.replace(/^.*#/, ''))) return undefined;
  const phrases = disarmedFor(reference, home, text);
  const { text: strict, edits } = sanitize(text);
  // The policy has already left one live. A link that the strict rules remove can hide one that is not.
  const disarmsOne = edits.some(({ reason }) => reason === 'closing-keyword');
  if (disarmsOne && disarmedFor(reference, home, strict).length > phrases.length) return text;
  return phrases
    .slice(0, MAX_TRIES)
    .map(({ 0: found, 1: keyword, index }) => text.slice(0, index) + keyword + text.slice(index + found.length))
    .find((restored) => sanitize(restored).text === strict);
}

/** The edits of a text, without the one that `withClosingPhrase` undoes. */
export function editsThatRemain({ text, edits }: Sanitized, reference: string, home = ''): Edit[] {
  const restored = edits.some(({ reason }) => reason === 'closing-keyword') && withClosingPhrase(text, reference, home);
  if (!restored) return edits;
  const undone = disarmedFor(reference, home, text)
    .filter(([disarmed, keyword]) => !restored.includes(disarmed) && !restored.includes(`<code>${keyword}<`))
    .map(([, keyword = '']) => madeInert('closing-keyword', keyword).detail);
  return edits.filter(({ detail }) => !undone.includes(detail));
}
