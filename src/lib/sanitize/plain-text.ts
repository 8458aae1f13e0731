import { lazyPattern } from '../util/patterns.js';
import { COMMENT_REMOVED, change, type Edit, matchesOf, type TextChange } from './edits.js';
import { findBlockedUrls } from './links.js';
import {
  allowsReference,
  CLOSABLE,
  ISSUE_URL,
  isInMailAddress,
  KEYWORD,
  MENTION,
  madeInert,
  Quota,
  REFERENCE,
  repositoryBefore,
  repositoryOf,
} from './names.js';
import type { SanitizeOptions } from './options.js';
import type { Cleaner } from './rounds.js';

const ONE_LINE: Edit = { reason: 'format', detail: 'text put on one line' };
const REF_NAME: Edit = { reason: 'format', detail: 'text made a valid branch name' };

const MAX_BRANCH = 128;
const ZERO_WIDTH_SPACE = '\u200b';

const CLOSING = new RegExp(String.raw`(?<![a-z0-9])(${KEYWORD})(?:\s*:\s*|\s+)(?=${CLOSABLE})`, 'gi');
const REFERENCES = new RegExp(`${REFERENCE}|${ISSUE_URL}`, 'gi');
const MENTIONS = new RegExp(String.raw`(?<![a-z0-9])${MENTION}|https://[^\s\x60]+`, 'gi');

const NOT_A_WORD = lazyPattern(String.raw`[^\p{L}\p{M}\p{N}]+`, 'gu');
/** A text with none of these is on one line. */
const MAYBE_BREAK = /[\t\r\n\u2028\u2029]|^\s|\s$/;
/** A title with none of these has no comment, link, mention or reference. */
const MAYBE_LIVE = /[<@#]|gh-|:\/\/|www\./i;

function replaceMatches(pattern: RegExp, text: string, replacement: string, edit: Edit): TextChange[] {
  return matchesOf(pattern, text).map(({ 0: found, index }) => change(index, index + found.length, replacement, edit));
}

/**
 * GitHub ignores code spans in a commit message, so a word is inserted to break the phrase: `Fixes issue #1`.
 * https://docs.github.com/en/issues/tracking-your-work-with-issues/using-issues/linking-a-pull-request-to-an-issue
 */
function findClosingKeywords(text: string, quota: Quota): TextChange[] {
  return matchesOf(CLOSING, text)
    .filter(() => !quota.tryClosingKeyword())
    .map(({ 0: phrase, 1: keyword = '', index }) => {
      const end = index + phrase.length;
      return change(end, end, phrase.endsWith(':') ? ' issue ' : 'issue ', madeInert('closing-keyword', keyword));
    });
}

/** A space before the number disables a reference, even where code spans are not rendered, and keeps it readable. */
function findReferences(text: string, options: SanitizeOptions): TextChange[] {
  return (options.allowedReferences ? matchesOf(REFERENCES, text) : []).flatMap(({ 0: found, index }) => {
    const isUrl = found.includes('/');
    const repository = isUrl ? repositoryOf(found, options) : repositoryBefore(text, index);
    if (repository === undefined) return [];
    if ((!repository && /[a-z0-9]/i.test(text[index - 1] ?? '')) || allowsReference(repository, options)) return [];
    const number = index + (isUrl ? found.length - 1 : found.search(/\d/));
    return change(number, number, ' ', madeInert('reference', isUrl ? `to ${repository}` : repository + found));
  });
}

/** Masks the content of code spans with backticks. If the backticks do not pair up simply, nothing is masked. */
function maskCode(text: string): { masked: string; paired: boolean } {
  const paired = !/``|\\`/.test(text) && !text.replace(/`[^`\r\n]+`/g, '').includes('`');
  if (!paired) return { masked: text, paired };
  const masked = text.replace(/`[^`]+`/g, (span) => '`'.repeat(span.length));
  // An autolink includes a backtick that touches it, which changes how the later backticks pair up.
  // https://github.github.com/gfm/#autolinks-extension-
  const touchesUrl = matchesOf(/https?:\/\/[^\s`]*`?/gi, masked).some(([address]) => address.endsWith('`'));
  return touchesUrl ? { masked: text, paired: false } : { masked, paired };
}

function findMentions(text: string, isAllowed: (mention: string) => boolean): TextChange[] {
  const { masked, paired } = maskCode(text);
  return matchesOf(MENTIONS, masked)
    .filter(({ 0: found, index }) => found.startsWith('@') && !isInMailAddress(text, index) && !isAllowed(found))
    .map(({ 0: mention, index }) => {
      const end = index + mention.length;
      const canUseCodeSpan = paired && !/[`\\]/.test(text[index - 1] ?? '') && !/[`@]/.test(text[end] ?? '');
      const inert = canUseCodeSpan ? `\`${mention}\`` : `@${ZERO_WIDTH_SPACE}${mention.slice(1)}`;
      return change(index, end, inert, madeInert('mention', mention));
    });
}

function findLineBreaks(text: string): TextChange[] {
  if (!MAYBE_BREAK.test(text)) return [];
  const line = text
    .split(/[\t\r\n\u2028\u2029]/)
    .map((part) => part.trim())
    .filter(Boolean)
    .join(' ');
  return line === text ? [] : [change(0, text.length, line, ONE_LINE)];
}

function findInTitle(text: string, options: SanitizeOptions): TextChange[] {
  const breaks = findLineBreaks(text);
  if (breaks.length > 0 || !MAYBE_LIVE.test(text)) return breaks;
  const quota = new Quota(options);
  const { masked, paired } = maskCode(text);
  return [
    ...replaceMatches(/<!--(?:(?!<!--).)*?-->/g, masked, '', COMMENT_REMOVED),
    ...findBlockedUrls(
      options.blockedLinks === 'redact-everywhere' ? text : masked,
      paired ? options : { ...options, blockedLinks: 'redact' },
    ),
    ...findMentions(text, (mention) => quota.tryMention(mention)),
    ...findClosingKeywords(text, quota),
    ...findReferences(text, options),
  ];
}

function findInCommitMessage(text: string, options: SanitizeOptions): TextChange[] {
  const quota = new Quota(options);
  const ownTeam = `@${options.repository?.split('/')[0] ?? ''}/`.toLowerCase();
  // Only the owner's teams can be mentioned in a repository. Any other `@scope/name` is a package.
  const isPackage = (name: string): boolean => name.includes('/') && !name.toLowerCase().startsWith(ownTeam);
  return [
    ...(options.blockedLinks === 'redact-everywhere' ? findBlockedUrls(text, options) : []),
    ...findMentions(text, (mention) => isPackage(mention) || quota.tryMention(mention)),
    ...findClosingKeywords(text, quota),
    ...findReferences(text, options),
  ];
}

function toRefName(text: string): string {
  return text
    .replace(/[^\w./-]+/g, (run: string, at: number) => (at + run.length < text.length ? '-' : ''))
    .split('/')
    .map((part) =>
      part
        .replace(/\.{2,}/g, '.')
        .replace(/^\.|\.$/g, '')
        .replace(/\.lock$/, '-lock'),
    )
    .filter(Boolean)
    .join('/')
    .replace(/^[-./]+/, '')
    .replace(/^HEAD$/, 'head');
}

function findInBranch(text: string, { maxLength = MAX_BRANCH }: SanitizeOptions): TextChange[] {
  const limit = Math.min(maxLength, MAX_BRANCH);
  const name = toRefName(text);
  if (name !== text) return [change(0, text.length, name, REF_NAME)];
  if (text.length <= limit) return [];
  return [change(limit, text.length, '', { reason: 'too-long', detail: `text cut to ${limit} characters` })];
}

function wordsOnly(text: string): { text: string; edit: Edit } {
  const words = text.replace(NOT_A_WORD(), ' ').trim();
  return {
    text: words,
    edit: { reason: 'fallback', detail: 'all punctuation removed, as the text is too complex to check' },
  };
}

function createCleaner(find: Cleaner['find'], note = '…'): Cleaner {
  return { find, fallback: wordsOnly, note };
}

export const TITLE = createCleaner(findInTitle);
export const LABEL = createCleaner(findLineBreaks);
export const BRANCH = createCleaner(findInBranch);
export const COMMIT_MESSAGE = createCleaner(findInCommitMessage, '\n\n(truncated)');
export const PLAIN = createCleaner(() => []);
