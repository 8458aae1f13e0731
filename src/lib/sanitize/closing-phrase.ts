import { type Edit, matchesOf, type Sanitized } from './edits.js';
import { sanitize } from './index.js';
import { KEYWORD, madeInert } from './names.js';

const NEUTRALIZED = new RegExp(
  String.raw`\x60(${KEYWORD})\x60(?=:? +(?:https://[\w.:-]+/([\w-]+/[\w.-]+)/issues/|([\w-]+/[\w.-]+)?#|gh-)(\d+)(?![\w-]))`,
  'gi',
);
/** Each attempt sanitizes the whole text again. */
const MAX_TRIES = 3;

/** @param repository the `owner/name` where the text is posted, which a reference may name explicitly. */
function findNeutralized(reference: string, repository: string, text: string): RegExpExecArray[] {
  const wanted = reference.replace(/^#/, `${repository}#`).toLowerCase();
  return matchesOf(NEUTRALIZED, text).filter(
    ([, , inUrl, named, number]) => `${inUrl ?? named ?? repository}#${number}`.toLowerCase() === wanted,
  );
}

/**
 * Re-enables the author's own `Fixes #1` for this reference in a sanitized text, and changes nothing else. Returns
 * undefined if the text has no such phrase.
 * https://docs.github.com/en/issues/tracking-your-work-with-issues/using-issues/linking-a-pull-request-to-an-issue
 */
export function withClosingPhrase(text: string, reference: string, repository = ''): string | undefined {
  if (!text.includes(reference.replace(/^.*#/, ''))) return undefined;
  const phrases = findNeutralized(reference, repository, text);
  const { text: strict, edits } = sanitize(text);
  // The policy may have left such a phrase active. Count them, because a link that the strict options remove can hide a
  // neutralized one.
  const neutralizesOne = edits.some(({ reason }) => reason === 'closing-keyword');
  if (neutralizesOne && findNeutralized(reference, repository, strict).length > phrases.length) return text;
  return phrases
    .slice(0, MAX_TRIES)
    .map(({ 0: found, 1: keyword, index }) => text.slice(0, index) + keyword + text.slice(index + found.length))
    .find((restored) => sanitize(restored).text === strict);
}

/** The edits of a text, without the one that `withClosingPhrase` undoes. */
export function remainingEdits({ text, edits }: Sanitized, reference: string, repository = ''): Edit[] {
  const restored =
    edits.some(({ reason }) => reason === 'closing-keyword') && withClosingPhrase(text, reference, repository);
  if (!restored) return edits;
  const undone = findNeutralized(reference, repository, text)
    .filter(([phrase, keyword]) => !restored.includes(phrase) && !restored.includes(`<code>${keyword}<`))
    .map(([, keyword = '']) => madeInert('closing-keyword', keyword).detail);
  return edits.filter(({ detail }) => !undone.includes(detail));
}
