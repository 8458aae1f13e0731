import { matchEnd } from '../util/patterns.js';
import { LABEL, type LinkTarget, targetOf } from './definitions.js';
import { change, escapeAt, matchAt, type Range } from './edits.js';
import type { Blocked } from './links.js';
import { parser } from './parser.js';
import { ISSUE_LINK, NON_TEXT, type Scan } from './scan.js';
import { SHOWN_AS_TEXT } from './tags.js';

interface Opener {
  /** The offset of its `[`. */
  at: number;
  isImage: boolean;
}

type DeferredUrl = Range & { blocked: Blocked };

type LinkSuffix = { end: number; target: LinkTarget; label?: string } | 'ambiguous' | undefined;

const SECOND_LABEL = new RegExp(LABEL, 'y');
const SPACES = /[ \t\r\n]*/y;
/** Words in parentheses, as in `f[i](a, b)`, which no parser takes for a URL. */
const PLAIN_WORDS = /\([^\s()\\<]+[ \t]+[^\s"'(]/y;
const QUALIFIED_CALL = /\w+::/y;
const CARET = /\\?\^|&(?:#0*94|#x0*5e|hat);/iy;
/** A tag, another link or a footnote in a link's text could end it early. */
const ENDS_A_LINK = new RegExp(String.raw`<|\[(?:${CARET.source})`, 'i');
const LABEL_WITH_MARKUP = /\[(?:[^[\]`<\\]|\\.)*[`<]/y;
const MAX_LABEL = 999;

function afterSpaces(text: string, at: number): number {
  return text.charCodeAt(at) > 0x20 ? at : Math.max(at, matchEnd(SPACES, text, at));
}

/**
 * Parses the `(url "title")` of an inline link at an offset.
 * https://github.github.com/gfm/#inline-link
 */
function parseInlineSuffix({ text, options }: Scan, at: number): LinkSuffix {
  const { parseLinkDestination, parseLinkTitle } = parser().helpers;
  const from = afterSpaces(text, at + 1);
  const destination = parseLinkDestination(text, from, text.length);
  const to = destination.ok ? destination.pos : from;
  let end = afterSpaces(text, to);
  if (end > to) {
    const title = parseLinkTitle(text, end, text.length);
    if (title.ok) end = afterSpaces(text, title.pos);
  }
  if (text[end] !== ')') return matchAt(PLAIN_WORDS, text, at) ? undefined : 'ambiguous';
  // Code such as `handlers[i](std::move(x))` is not meant as a link.
  if (matchAt(QUALIFIED_CALL, text, from)) return 'ambiguous';
  const target = targetOf(text[from] === '<' ? text.slice(from + 1, to - 1) : text.slice(from, to), options);
  const isAmbiguous = !target.blocked && /\\[\\\t\r\n]|<!--|^<.*\r/.test(text.slice(from, end));
  return isAmbiguous ? 'ambiguous' : { end: end + 1, target };
}

function parseReferenceSuffix(
  { text, context: { definitions } }: Scan,
  opener: Opener,
  close: number,
  isInnermost: boolean,
): LinkSuffix {
  if (definitions.isEmpty) return undefined;
  const second = matchAt(SECOND_LABEL, text, close + 1);
  const own = !isInnermost || close - opener.at > MAX_LABEL ? '' : text.slice(opener.at + 1, close);
  const label = second?.[1] || own;
  const target = definitions.find(label);
  // Parsers differ on whether `[text][ ]` means the same as `[text][]`.
  // https://github.github.com/gfm/#collapsed-reference-link
  if (second?.[1]?.trim() === '' && second[1] !== '' && definitions.find(own)) return 'ambiguous';
  return typeof target === 'object' ? { end: close + 1 + (second?.[0].length ?? 0), target, label } : target;
}

/**
 * Matches the brackets of one block, to find the text and the destination of each link.
 * https://github.github.com/gfm/#links
 */
export class Brackets {
  private readonly open: Opener[] = [];
  /** Links do not nest: the openers before this offset can still start an image, but no link. */
  private inactiveBefore = 0;
  private lastOpened = -1;
  private readonly deferred: DeferredUrl[] = [];

  constructor(private readonly scan: Scan) {}

  onOpen(at: number, isImage: boolean): number {
    this.open.push({ at, isImage });
    this.lastOpened = at;
    return at + 1;
  }

  /**
   * Whether a bracket is open, in which case GitHub does not link a bare URL. Parsers differ on whether inactive
   * openers count, so this escapes them.
   * https://github.com/github/cmark-gfm/blob/master/extensions/autolink.c
   */
  isInsideBrackets(): boolean {
    for (let last = this.open.at(-1); last && this.isInactive(last); last = this.open.at(-1)) this.escapeInnermost();
    return this.open.length > 0;
  }

  /**
   * Postpones a blocked URL until the bracket closes, because it may stay if it is only the text of an allowed link.
   */
  defer(url: DeferredUrl): void {
    this.deferred.push(url);
  }

  finish(): void {
    for (const { start, end, blocked } of this.deferred) this.scan.block(start, end, blocked);
  }

  /**
   * Escapes a `[^` around a code span. If the footnote does not exist, GitHub shows `[^…]` as plain text, which would
   * undo the code span.
   * https://github.com/github/cmark-gfm/blob/master/src/blocks.c
   */
  onCodeSpan(): void {
    const last = this.open.at(-1);
    if (last && matchAt(CARET, this.scan.text, last.at + 1)) this.escapeInnermost();
  }

  private escapeInnermost(): void {
    const opener = this.open.pop();
    if (opener) this.scan.changes.push(escapeAt(opener.at));
  }

  private isInactive({ at, isImage }: Opener): boolean {
    return !isImage && at < this.inactiveBefore;
  }

  /** Whether a link's text is just its blocked URL, which should not be shown twice. If so, drops the deferred URL. */
  private takeDuplicateUrl(start: number, end: number, { shown }: Blocked): boolean {
    const last = this.deferred.at(-1);
    if (last?.start !== start || last.end !== end || last.blocked.shown !== shown) return false;
    this.deferred.pop();
    return true;
  }

  private exempt(start: number, end: number): void {
    this.scan.exemptRanges.push({ start, end });
    while ((this.deferred.at(-1)?.start ?? -1) > start) this.deferred.pop();
  }

  onClose(at: number): number {
    const { scan } = this;
    const opener = this.open.pop();
    if (!opener) return at + 1;
    if (this.isInactive(opener)) {
      // Links do not nest, but some versions of GitHub's parser link this anyway.
      // https://github.com/github/cmark-gfm/blob/master/src/inlines.c
      if (scan.text[at + 1] === '(') scan.changes.push(escapeAt(opener.at));
      return at + 1;
    }
    const suffix =
      (scan.text[at + 1] === '(' ? parseInlineSuffix(scan, at + 1) : undefined) ??
      parseReferenceSuffix(scan, opener, at, opener.at === this.lastOpened);
    if (suffix === 'ambiguous') scan.changes.push(escapeAt(scan.text[at + 1] === '(' ? at + 1 : opener.at));
    // Some versions of GitHub's parser drop a label after a footnote, and with it the start of any markup.
    // https://github.com/github/cmark-gfm/blob/master/src/inlines.c
    else if (!suffix && matchAt(CARET, scan.text, opener.at + 1) && matchAt(LABEL_WITH_MARKUP, scan.text, at + 1))
      scan.changes.push(escapeAt(at + 1));
    if (typeof suffix !== 'object') return at + 1;
    if (suffix.label) scan.references.push({ start: at + 1, end: suffix.end, label: suffix.label });
    const { blocked, isIssue } = suffix.target;
    const start = opener.isImage ? opener.at - 1 : opener.at;
    if (!opener.isImage) this.inactiveBefore = opener.at;
    if (blocked) {
      if (this.takeDuplicateUrl(opener.at + 1, at, blocked)) return scan.block(start, suffix.end, blocked);
      scan.replace(start, opener.at + 1, '', blocked.edit);
      return scan.replace(at, suffix.end, (at > opener.at + 1 ? ' ' : '') + scan.blockedNote(blocked), blocked.edit);
    }
    // In an image's alt text a tag is only text, so it must not count as closing an element.
    // https://github.github.com/gfm/#images
    while (opener.isImage && (scan.tags.at(-1)?.start ?? -1) > start) {
      const tag = scan.tags.pop()?.start ?? start;
      scan.changes.push(change(tag, tag + 1, '&lt;', SHOWN_AS_TEXT));
    }
    const isIntact = at - start <= MAX_LABEL && !ENDS_A_LINK.test(scan.text.slice(opener.at + 1, at));
    if (isIntact) this.exempt(start, at);
    scan.skip(start, opener.at + 1, isIssue || scan.text[opener.at + 1] === '#' ? ISSUE_LINK : NON_TEXT);
    return scan.skip(at, suffix.end, isIntact ? NON_TEXT : '');
  }
}
