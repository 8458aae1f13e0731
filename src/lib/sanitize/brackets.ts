import { LABEL, type LinkTarget, targetOf } from './definitions.js';
import { change, escapeAt, matchAt, type Range } from './edits.js';
import type { Blocked } from './links.js';
import { parser } from './parser.js';
import { ISSUE_LINK, OBJECT, type Scan } from './scan.js';
import { SHOWN_AS_TEXT } from './tags.js';

interface Opener {
  /** The offset of its `[`. */
  at: number;
  isImage: boolean;
}

type Address = Range & { blocked: Blocked };

type Tail = { end: number; target: LinkTarget; label?: string } | 'unclear' | undefined;

const SECOND_LABEL = new RegExp(LABEL, 'y');
const SPACES = /[ \t\r\n]*/y;
/** Words in parentheses, as in `f[i](a, b)`, which no parser takes for an address. */
const PLAIN_WORDS = /\([^\s()\\<]+[ \t]+[^\s"'(]/y;
const QUALIFIED_CALL = /\w+::/y;
const CARET = /\\?\^|&(?:#0*94|#x0*5e|hat);/iy;
/** A tag, another link or a footnote in a link's text could end it early. */
const ENDS_A_LINK = new RegExp(String.raw`<|\[(?:${CARET.source})`, 'i');
const LABEL_WITH_MARKUP = /\[(?:[^[\]`<\\]|\\.)*[`<]/y;
const MAX_LABEL = 999;

function afterSpaces(text: string, at: number): number {
  return at + (matchAt(SPACES, text, at)?.[0].length ?? 0);
}

/** Reads `(address "title")` at an offset. */
function inlineTail({ text, options }: Scan, at: number): Tail {
  const { parseLinkDestination, parseLinkTitle } = parser().helpers;
  const from = afterSpaces(text, at + 1);
  const destination = parseLinkDestination(text, from, text.length);
  const to = destination.ok ? destination.pos : from;
  let end = afterSpaces(text, to);
  if (end > to) {
    const title = parseLinkTitle(text, end, text.length);
    if (title.ok) end = afterSpaces(text, title.pos);
  }
  if (text[end] !== ')') return matchAt(PLAIN_WORDS, text, at) ? undefined : 'unclear';
  // In `handlers[i](std::move(x))` no link is meant.
  if (matchAt(QUALIFIED_CALL, text, from)) return 'unclear';
  const target = targetOf(text[from] === '<' ? text.slice(from + 1, to - 1) : text.slice(from, to), options);
  const isUnclear = !target.blocked && /\\[\\\t\r\n]|<!--|^<.*\r/.test(text.slice(from, end));
  return isUnclear ? 'unclear' : { end: end + 1, target };
}

function referenceTail(
  { text, whole: { definitions } }: Scan,
  opener: Opener,
  close: number,
  isInnermost: boolean,
): Tail {
  if (definitions.isEmpty) return undefined;
  const second = matchAt(SECOND_LABEL, text, close + 1);
  const own = !isInnermost || close - opener.at > MAX_LABEL ? '' : text.slice(opener.at + 1, close);
  const label = second?.[1] || own;
  const target = definitions.find(label);
  // Parsers differ on whether a blank second label is an empty one.
  if (second?.[1]?.trim() === '' && second[1] !== '' && definitions.find(own)) return 'unclear';
  return typeof target === 'object' ? { end: close + 1 + (second?.[0].length ?? 0), target, label } : target;
}

/** Pairs the brackets of one block, to tell where the text of each link is and where it leads. */
export class Brackets {
  private readonly open: Opener[] = [];
  /** Links do not nest: the openers before this offset can still start an image, but no link. */
  private spentBefore = 0;
  private lastOpened = -1;
  private readonly deferred: Address[] = [];

  constructor(private readonly scan: Scan) {}

  opens(at: number, isImage: boolean): number {
    this.open.push({ at, isImage });
    this.lastOpened = at;
    return at + 1;
  }

  /** Inside brackets, GitHub makes no link of a bare address. Parsers differ on spent ones, so those are escaped. */
  holdsBareUrl(): boolean {
    for (let last = this.open.at(-1); last && this.isSpent(last); last = this.open.at(-1)) this.escapeInnermost();
    return this.open.length > 0;
  }

  /** An address that may not be a link can still be the text of one, which its closing bracket will tell. */
  defer(address: Address): void {
    this.deferred.push(address);
  }

  finish(): void {
    for (const { start, end, blocked } of this.deferred) this.scan.block(start, end, blocked);
  }

  /** GitHub shows `[^…]` as its source if no such footnote exists, which would undo a code span in it. */
  holdsCode(): void {
    const last = this.open.at(-1);
    if (last && matchAt(CARET, this.scan.text, last.at + 1)) this.escapeInnermost();
  }

  private escapeInnermost(): void {
    const opener = this.open.pop();
    if (opener) this.scan.changes.push(escapeAt(opener.at));
  }

  private isSpent({ at, isImage }: Opener): boolean {
    return !isImage && at < this.spentBefore;
  }

  /** Whether a link's text is only an address, which would say what its remark says. */
  private takeRepeated(start: number, end: number, { shown }: Blocked): boolean {
    const last = this.deferred.at(-1);
    if (last?.start !== start || last.end !== end || last.blocked.shown !== shown) return false;
    this.deferred.pop();
    return true;
  }

  private shelter(start: number, end: number): void {
    this.scan.sheltered.push({ start, end });
    while ((this.deferred.at(-1)?.start ?? -1) > start) this.deferred.pop();
  }

  closes(at: number): number {
    const { scan } = this;
    const opener = this.open.pop();
    if (!opener) return at + 1;
    if (this.isSpent(opener)) {
      // Some versions of GitHub's parser make a link of it after all.
      if (scan.text[at + 1] === '(') scan.changes.push(escapeAt(opener.at));
      return at + 1;
    }
    const tail =
      (scan.text[at + 1] === '(' ? inlineTail(scan, at + 1) : undefined) ??
      referenceTail(scan, opener, at, opener.at === this.lastOpened);
    if (tail === 'unclear') scan.changes.push(escapeAt(scan.text[at + 1] === '(' ? at + 1 : opener.at));
    // Some versions of GitHub's parser drop a label after a footnote, and with it the start of any markup.
    else if (!tail && matchAt(CARET, scan.text, opener.at + 1) && matchAt(LABEL_WITH_MARKUP, scan.text, at + 1))
      scan.changes.push(escapeAt(at + 1));
    if (typeof tail !== 'object') return at + 1;
    if (tail.label) scan.references.push({ start: at + 1, end: tail.end, label: tail.label });
    const { blocked, isIssue } = tail.target;
    const start = opener.isImage ? opener.at - 1 : opener.at;
    if (!opener.isImage) this.spentBefore = opener.at;
    if (blocked) {
      if (this.takeRepeated(opener.at + 1, at, blocked)) return scan.block(start, tail.end, blocked);
      scan.replace(start, opener.at + 1, '', blocked.edit);
      return scan.replace(at, tail.end, (at > opener.at + 1 ? ' ' : '') + scan.remark(blocked), blocked.edit);
    }
    // In an image's description a tag is only text, so it must not count as closing anything.
    while (opener.isImage && (scan.tags.at(-1)?.start ?? -1) > start) {
      const tag = scan.tags.pop()?.start ?? start;
      scan.changes.push(change(tag, tag + 1, '&lt;', SHOWN_AS_TEXT));
    }
    const isWhole = at - start <= MAX_LABEL && !ENDS_A_LINK.test(scan.text.slice(opener.at + 1, at));
    if (isWhole) this.shelter(start, at);
    scan.skip(start, opener.at + 1, isIssue || scan.text[opener.at + 1] === '#' ? ISSUE_LINK : OBJECT);
    return scan.skip(at, tail.end, isWhole ? OBJECT : '');
  }
}
