import { decodeHTMLStrict } from 'entities/decode';
import type { StateInline } from 'markdown-it';
import { Addresses } from './addresses.js';
import { Brackets } from './brackets.js';
import { findHiddenCharacters } from './characters.js';
import { matchAt } from './edits.js';
import { readHtml } from './html.js';
import { BARE_URL_START, blockedLink, isIssueUrl } from './links.js';
import { parser } from './parser.js';
import { ISSUE_LINK, OBJECT, type Scan } from './scan.js';
import { SHOWN_AS_TEXT } from './tags.js';

/** To GitHub `![^` opens no image, since it may be a footnote after an exclamation. */
const MARKDOWN_MARK = new RegExp(String.raw`\\[!-/:-@[-\x60{-~]|[\x60<\]]|!\[(?!\^)|\[|${BARE_URL_START}`, 'gi');
const HTML_MARK = new RegExp(`<|${BARE_URL_START}`, 'gi');
/** What starts with `<!`, `<?` or `</` is left to be escaped as HTML, even if it is an e-mail address. */
const MAYBE_AUTOLINK = /<[^\s<>!?/][^ \t\r\n<>:@]*[:@]/y;
const BACKTICKS = /`+/y;
const PLAIN_SPAN = /`[^`\r\n]+`(?!`)/y;
/** GitHub opens no code span with a longer run. */
const MAX_BACKTICKS = 80;
/** `<std::string>` and `<xsl:template>` have the form of a link, and are meant as text. */
const QUALIFIED_NAME = /^[\w:*&,-]+\/?$/;

/** Walks the markup of a block or cell. markdown-it tells where each code span and autolink ends. */
class InlineReader {
  private readonly brackets: Brackets;
  private readonly addresses: Addresses;
  private state: StateInline | undefined;

  constructor(private readonly scan: Scan) {
    this.brackets = new Brackets(scan);
    this.addresses = new Addresses(scan, this.brackets);
  }

  read(): void {
    const { text, isHtml } = this.scan;
    const marks = isHtml ? HTML_MARK : MARKDOWN_MARK;
    for (let mark = matchAt(marks, text, 0); mark; ) mark = matchAt(marks, text, this.readMark(mark[0], mark.index));
    this.brackets.finish();
  }

  private readMark(mark: string, at: number): number {
    this.scan.whole.effort.spend(1);
    switch (mark[0]) {
      case '\\':
        return at + mark.length;
      case '`':
        return this.readBackticks(at);
      case '<':
        return this.readAutolink(at) ?? readHtml(this.scan, at);
      case '!':
      case '[':
        return this.brackets.opens(at + mark.length - 1, mark === '![');
      case ']':
        return this.brackets.closes(at);
      default:
        return this.addresses.read(at, mark);
    }
  }

  private endOfToken(at: number): number {
    const md = parser();
    this.state ??= new md.inline.State(this.scan.text, md, {}, []);
    this.state.pos = at;
    md.inline.skipToken(this.state);
    return this.state.pos;
  }

  private readBackticks(start: number): number {
    const { scan } = this;
    if (!scan.thorough && matchAt(PLAIN_SPAN, scan.text, start)) return this.readCode(start, PLAIN_SPAN.lastIndex);
    const run = start + (matchAt(BACKTICKS, scan.text, start)?.[0].length ?? 1);
    const end = run - start > MAX_BACKTICKS ? run : this.endOfToken(start);
    if (end > run) return this.readCode(start, end);
    scan.strays.push({ start, end });
    return end;
  }

  private readCode(start: number, end: number): number {
    const { scan } = this;
    this.brackets.holdsCode();
    scan.code.push({ start, end });
    return scan.skip(start, end, OBJECT);
  }

  private readAutolink(start: number): number | undefined {
    const { scan } = this;
    if (scan.isHtml || !matchAt(MAYBE_AUTOLINK, scan.text, start)) return undefined;
    const end = this.endOfToken(start);
    if (end === start + 1) return undefined;
    const url = decodeHTMLStrict(scan.text.slice(start + 1, end - 1));
    if (QUALIFIED_NAME.test(url)) return scan.replace(start, start + 1, '&lt;', SHOWN_AS_TEXT);
    // The address is also the link's text, where an entity could spell a hidden character.
    const [hidden] = findHiddenCharacters(url);
    const blocked = blockedLink(url, scan.options) ?? (hidden && { edit: hidden.edit });
    return blocked ? scan.block(start, end, blocked) : scan.skip(start, end, isIssueUrl(url) ? ISSUE_LINK : OBJECT);
  }
}

/** Finds the code, links and tags of a block or cell, and the changes that they need. */
export function readMarkup(scan: Scan): void {
  new InlineReader(scan).read();
}
