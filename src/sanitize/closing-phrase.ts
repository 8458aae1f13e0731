import { type Edit, matchesOf, type Sanitized } from './edits.js';
import { sanitize } from './index.js';
import { KEYWORD, madeInert } from './names.js';

const DISARMED = new RegExp(String.raw`\x60(${KEYWORD})\x60(?=:? +((?:[\w-]+/[\w.-]+)?#\d+)(?![\w-]))`, 'gi');
/** Each try reads the whole text again. */
const MAX_TRIES = 3;

function disarmedFor(reference: string, text: string): RegExpExecArray[] {
  return matchesOf(DISARMED, text).filter((match) => match[2]?.toLowerCase() === reference.toLowerCase());
}

/**
 * A sanitized text in which the writer's own `Fixes #1` for this reference is live, and nothing else has changed.
 * Undefined if the text has no such phrase.
 */
export function withClosingPhrase(text: string, reference: string): string | undefined {
  if (!text.toLowerCase().includes(reference.toLowerCase())) return undefined;
  const phrases = disarmedFor(reference, text);
  const strict = sanitize(text).text;
  // The policy has already left one live.
  if (disarmedFor(reference, strict).length > phrases.length) return text;
  return phrases
    .slice(0, MAX_TRIES)
    .map(({ 0: found, 1: keyword, index }) => text.slice(0, index) + keyword + text.slice(index + found.length))
    .find((restored) => sanitize(restored).text === strict);
}

/** The edits of a text, without the one that `withClosingPhrase` undoes. */
export function editsThatRemain({ text, edits }: Sanitized, reference: string): Edit[] {
  const restored = edits.some(({ reason }) => reason === 'closing-keyword') && withClosingPhrase(text, reference);
  if (!restored) return edits;
  const undone = disarmedFor(reference, text)
    .filter(([disarmed, keyword]) => !restored.includes(disarmed) && !restored.includes(`<code>${keyword}<`))
    .map(([, keyword = '']) => madeInert('closing-keyword', keyword).detail);
  return edits.filter(({ detail }) => !undone.includes(detail));
}
