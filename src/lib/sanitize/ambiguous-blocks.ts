import { type Block, isIndented } from './blocks.js';
import { AMBIGUOUS, change, escapeAt, matchesOf, type TextChange } from './edits.js';
import { blockedLink, isIssueUrl } from './links.js';
import type { SanitizeOptions } from './options.js';
import { FOOTNOTE, TASK } from './parser.js';
import type { Scan } from './scan.js';

/** Text with none of these cannot notify, link, hide anything or leave markup open. */
export const SPECIAL_SYNTAX = /[@&<]|\\[!-/:-@[-`{-~]|#(?:\d|aw_)|gh-\d|\][(:]|\[\^|:\/\/|www\.|```|~~~/i;

const PLAIN_SPANS = /`[^`\r\n|]+`(?!`)/g;
const PLAIN_LINK = /(?:\]\(|[ \t])(https:\/\/[\w.-]+\/[\w./?=%-]*)\)?(?=[.,;:]?(?:[ \t\r\n]|$))/g;
const DASH_ROW = /([\r\n][ \t]*)(?:[|:][|: \t]*)?-[-|: \t]*(?=[\r\n]|$)/g;
/**
 * Versions of GitHub's parser differ on whether this tag starts an HTML block.
 * https://github.github.com/gfm/#html-blocks
 */
const SOURCE_TAG = /(?:^|[\r\n])[ \t]*(?=<\/?source)/gi;
const EMPTY_TASK = /^\[[ xX]\][ \t]+[\r\n]/;
const OPENS_BLOCK =
  /(?:^|[\r\n])[ \t]*(?:[-+*_=#|:]+(?:[ \t\r\n]|$)|>|<(?!https:)|```|~~~|\d+[.)]|\[[^\]]*(?:\]:|[\r\n]))/;
const WITHIN_A_LINE =
  /`[^`\r\n]+`|\[(?:[^[\]<`\r\n]|`[^[\]<`\r\n]+`)*\](?:\([^\s()`<]*(?: "[\w .,:-]*")?\)|(?!\())|< |<\/?[a-z]+>|<https:[^\s<>`]*>/g;

/** A fast check. It is false if all the special syntax in the text is inside simple code spans. */
export function hasSpecialSyntaxOutsideCode(text: string): boolean {
  if (!SPECIAL_SYNTAX.test(text)) return false;
  if (!text.includes('`')) return true;
  const rest = text.replace(PLAIN_SPANS, '.');
  return rest.includes('`') || SPECIAL_SYNTAX.test(rest);
}

/** Whether lines are harmless as any kind of block, and cannot pair a backtick with the line after them. */
function isHarmless(lines: string, options: SanitizeOptions): boolean {
  const rest = lines.replace(PLAIN_LINK, (link, url) => (blockedLink(url, options) || isIssueUrl(url) ? link : ' '));
  return !hasSpecialSyntaxOutsideCode(rest) && !rest.replace(PLAIN_SPANS, '').includes('`');
}

/**
 * Whether a footnote parses the same with and without footnote support. On GitHub a footnote can contain blocks, but a
 * wiki has no footnotes.
 * https://docs.github.com/en/get-started/writing-on-github/getting-started-with-writing-and-formatting-on-github/basic-writing-and-formatting-syntax#footnotes
 */
function isPlainFootnote({ text, container }: Block, next: Block | undefined, options: SanitizeOptions): boolean {
  const content = text.replace(FOOTNOTE, '');
  if (container !== 0 || (next && isIndented(next) && !isHarmless(next.text, options))) return false;
  if (!/[\r\n] {0,3}[^ \t\r\n]/.test(content) && isHarmless(content, options)) return true;
  if (OPENS_BLOCK.test(content) || /^[ \t]*[\r\n]+[ \t]*\S/.test(content)) return false;
  return !/[`[<]|\]\(/.test(content.replace(WITHIN_A_LINE, ''));
}

/**
 * GitHub parses a task without text as an empty list item, which ends sooner than a paragraph does.
 * https://github.com/github/cmark-gfm/blob/master/extensions/tasklist.c
 */
function isPlainTask({ text, container }: Block, next: Block | undefined): boolean {
  if (container === 0 || !EMPTY_TASK.test(text)) return true;
  const itemEnds = !next || next.container === 0 || (next.kind === 'paragraph' && TASK.test(next.text));
  return itemEnds && text.trimEnd().length === '[ ]'.length;
}

/** A fast check. It is false for most blocks in which `findAmbiguousLines` finds nothing. */
export function mayBeAmbiguous({ text }: Block): boolean {
  return text[0] === '[' || text.includes('<') || text.includes('-');
}

/** Escapes the lines that GitHub could take for a block that markdown-it did not see. */
export function findAmbiguousLines(block: Block, next: Block | undefined, options: SanitizeOptions): TextChange[] {
  const { kind, text, start } = block;
  if (kind === 'code' || kind === 'html') return [];
  const source = text.includes('<')
    ? matchesOf(SOURCE_TAG, text).map((line) => start + line.index + line[0].length)
    : [];
  if (source.length > 0) return source.map((at) => change(at, at + 1, '&lt;', AMBIGUOUS));
  if (kind === 'row' || kind === 'definition') return [];
  if (kind === 'footnote' ? !isPlainFootnote(block, next, options) : !isPlainTask(block, next))
    return [escapeAt(start)];
  if (!text.includes('-')) return [];
  return matchesOf(DASH_ROW, text)
    .filter((row) => kind !== 'heading' || row.index + row[0].length < text.trimEnd().length)
    .map((row) => escapeAt(start + row.index + (row[1]?.length ?? 0)));
}

/**
 * Escapes unmatched backticks where they matter: after one, GitHub misses all but the first code span, and one could
 * pair with a backtick that the sanitizer adds.
 * https://github.com/github/cmark-gfm/blob/master/src/inlines.c
 */
export function escapeUnmatchedBackticks(scan: Scan): void {
  const first = scan.unmatchedBackticks[0];
  if (!first) return;
  const spansAfter = scan.code.filter(({ start }) => start > first.start);
  const atRisk = spansAfter.length > 1 && SPECIAL_SYNTAX.test(scan.text);
  if (!atRisk && !scan.changes.some(({ text }) => text.includes('`'))) return;
  for (const { start, end } of scan.unmatchedBackticks)
    scan.changes.push(change(start, end, '\\`'.repeat(end - start), AMBIGUOUS));
}
