import { type Block, isIndented } from './blocks.js';
import { AMBIGUOUS, change, escapeAt, matchesOf, type TextChange } from './edits.js';
import { blockedLink, isIssueUrl } from './links.js';
import type { SanitizeOptions } from './options.js';
import { FOOTNOTE, TASK } from './parser.js';
import type { Scan } from './scan.js';

/** Nothing can be live, hidden or left open without one of these. */
export const SUSPECT = /[@&<]|\\[!-/:-@[-`{-~]|#(?:\d|aw_)|gh-\d|\][(:]|\[\^|:\/\/|www\.|```|~~~/i;

const PLAIN_SPANS = /`[^`\r\n|]+`(?!`)/g;
const PLAIN_LINK = /(?:\]\(|[ \t])(https:\/\/[\w.-]+\/[\w./?=%-]*)\)?(?=[.,;:]?(?:[ \t\r\n]|$))/g;
const DASH_ROW = /([\r\n][ \t]*)(?:[|:][|: \t]*)?-[-|: \t]*(?=[\r\n]|$)/g;
/** Versions of GitHub's parser differ on whether this tag opens a block. */
const SOURCE_TAG = /(?:^|[\r\n])[ \t]*(?=<\/?source)/gi;
const EMPTY_TASK = /^\[[ xX]\][ \t]+[\r\n]/;
const OPENS_BLOCK =
  /(?:^|[\r\n])[ \t]*(?:[-+*_=#|:]+(?:[ \t\r\n]|$)|>|<(?!https:)|```|~~~|\d+[.)]|\[[^\]]*(?:\]:|[\r\n]))/;
const WITHIN_A_LINE =
  /`[^`\r\n]+`|\[(?:[^[\]<`\r\n]|`[^[\]<`\r\n]+`)*\](?:\([^\s()`<]*(?: "[\w .,:-]*")?\)|(?!\())|< |<\/?[a-z]+>|<https:[^\s<>`]*>/g;

/** A short cut past text in which all that is suspect stands in plain code spans. */
export function mayBeLive(text: string): boolean {
  if (!SUSPECT.test(text)) return false;
  if (!text.includes('`')) return true;
  const rest = text.replace(PLAIN_SPANS, '.');
  return rest.includes('`') || SUSPECT.test(rest);
}

/** Whether lines are harmless as any kind of block, and cannot pair a backtick with the line after them. */
function isHarmless(lines: string, options: SanitizeOptions): boolean {
  const rest = lines.replace(PLAIN_LINK, (link, url) => (blockedLink(url, options) || isIssueUrl(url) ? link : ' '));
  return !mayBeLive(rest) && !rest.replace(PLAIN_SPANS, '').includes('`');
}

/** GitHub's footnote can hold blocks, and a wiki has no footnotes. Plain lines mean the same either way. */
function isPlainFootnote({ text, container }: Block, next: Block | undefined, options: SanitizeOptions): boolean {
  const content = text.replace(FOOTNOTE, '');
  if (container !== 0 || (next && isIndented(next) && !isHarmless(next.text, options))) return false;
  if (!/[\r\n] {0,3}[^ \t\r\n]/.test(content) && isHarmless(content, options)) return true;
  if (OPENS_BLOCK.test(content) || /^[ \t]*[\r\n]+[ \t]*\S/.test(content)) return false;
  return !/[`[<]|\]\(/.test(content.replace(WITHIN_A_LINE, ''));
}

/** To GitHub a task without text is an empty item, which ends sooner than a paragraph does. */
function isPlainTask({ text, container }: Block, next: Block | undefined): boolean {
  if (container === 0 || !EMPTY_TASK.test(text)) return true;
  const isLeft = !next || next.container === 0 || (next.kind === 'paragraph' && TASK.test(next.text));
  return isLeft && text.trimEnd().length === '[ ]'.length;
}

/** Escapes the lines that GitHub could take for a block that markdown-it did not see. */
export function findUnclearLines(block: Block, next: Block | undefined, options: SanitizeOptions): TextChange[] {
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

/** After a stray backtick GitHub misses all but the first code span, and a stray could pair with one that we add. */
export function escapeStrays(scan: Scan): void {
  const first = scan.strays[0];
  if (!first) return;
  const spansAfter = scan.code.filter(({ start }) => start > first.start);
  const atRisk = spansAfter.length > 1 && SUSPECT.test(scan.text);
  if (!atRisk && !scan.changes.some(({ text }) => text.includes('`'))) return;
  for (const { start, end } of scan.strays) scan.changes.push(change(start, end, '\\`'.repeat(end - start), AMBIGUOUS));
}
