import { decodeHTMLStrict } from 'entities/decode';
import type { StateInline } from 'markdown-it';
import { BareUrlReader } from './addresses.js';
import { Brackets } from './brackets.js';
import { findHiddenCharacters } from './characters.js';
import { matchAt } from './edits.js';
import { readHtml } from './html.js';
import { BARE_URL_START, blockedLink, isIssueUrl } from './links.js';
import { parser } from './parser.js';
import { ISSUE_LINK, NON_TEXT, type Scan } from './scan.js';
import { SHOWN_AS_TEXT } from './tags.js';

/**
 * On GitHub `![^` does not start an image, because it may be a footnote after an exclamation mark.
 * https://github.com/github/cmark-gfm/blob/master/src/inlines.c
 */
const MARKDOWN_DELIMITER = new RegExp(String.raw`\\[!-/:-@[-\x60{-~]|[\x60<\]]|!\[(?!\^)|\[|${BARE_URL_START}`, 'gi');
const HTML_DELIMITER = new RegExp(`<|${BARE_URL_START}`, 'gi');
/** What starts with `<!`, `<?` or `</` is left to be escaped as HTML, even if it is an e-mail address. */
const MAYBE_AUTOLINK = /<[^\s<>!?/][^ \t\r\n<>:@]*[:@]/y;
const BACKTICKS = /`+/y;
const PLAIN_SPAN = /`[^`\r\n]+`(?!`)/y;
/**
 * A longer run of backticks does not open a code span on GitHub (`MAXBACKTICKS`).
 * https://github.com/github/cmark-gfm/blob/master/src/inlines.c
 */
const MAX_BACKTICKS = 80;
/**
 * `<std::string>` and `<xsl:template>` are valid autolinks, but are meant as text.
 * https://github.github.com/gfm/#autolinks
 */
const QUALIFIED_NAME = /^[\w:*&,-]+\/?$/;

/** Walks the markup of a block or cell. markdown-it tells where each code span and autolink ends. */
class InlineReader {
  private readonly brackets: Brackets;
  private readonly bareUrls: BareUrlReader;
  private state: StateInline | undefined;

  constructor(private readonly scan: Scan) {
    this.brackets = new Brackets(scan);
    this.bareUrls = new BareUrlReader(scan, this.brackets);
  }

  read(): void {
    const { text, isHtml } = this.scan;
    const pattern = isHtml ? HTML_DELIMITER : MARKDOWN_DELIMITER;
    for (let delimiter = matchAt(pattern, text, 0); delimiter; )
      delimiter = matchAt(pattern, text, this.readDelimiter(delimiter[0], delimiter.index));
    this.brackets.finish();
  }

  private readDelimiter(delimiter: string, at: number): number {
    this.scan.context.budget.spend(1);
    switch (delimiter[0]) {
      case '\\':
        return at + delimiter.length;
      case '`':
        return this.readBackticks(at);
      case '<':
        return this.readAutolink(at) ?? readHtml(this.scan, at);
      case '!':
      case '[':
        return this.brackets.onOpen(at + delimiter.length - 1, delimiter === '![');
      case ']':
        return this.brackets.onClose(at);
      default:
        return this.bareUrls.read(at, delimiter);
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
    scan.unmatchedBackticks.push({ start, end });
    return end;
  }

  private readCode(start: number, end: number): number {
    const { scan } = this;
    this.brackets.onCodeSpan();
    scan.code.push({ start, end });
    return scan.skip(start, end, NON_TEXT);
  }

  private readAutolink(start: number): number | undefined {
    const { scan } = this;
    if (scan.isHtml || !matchAt(MAYBE_AUTOLINK, scan.text, start)) return undefined;
    const end = this.endOfToken(start);
    if (end === start + 1) return undefined;
    const url = decodeHTMLStrict(scan.text.slice(start + 1, end - 1));
    if (QUALIFIED_NAME.test(url)) return scan.replace(start, start + 1, '&lt;', SHOWN_AS_TEXT);
    // The URL is also the link's text, where an entity could encode a hidden character.
    const [hidden] = findHiddenCharacters(url);
    const blocked = blockedLink(url, scan.options) ?? (hidden && { edit: hidden.edit });
    return blocked ? scan.block(start, end, blocked) : scan.skip(start, end, isIssueUrl(url) ? ISSUE_LINK : NON_TEXT);
  }
}

/** Finds the code, links and tags of a block or cell, and the changes that they need. */
export function readMarkup(scan: Scan): void {
  new InlineReader(scan).read();
}
