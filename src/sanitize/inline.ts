import { decodeHTMLStrict } from 'entities/decode';
import type { StateInline } from 'markdown-it';
import { Brackets } from './brackets.js';
import { AMBIGUOUS, change, escapeAt, matchAt } from './edits.js';
import { readHtml } from './html.js';
import { BARE_URL_START, blockedBareLink, blockedLink, isIssueUrl, trimBareUrl } from './links.js';
import { parser } from './parser.js';
import { ISSUE_LINK, OBJECT, type Scan } from './scan.js';

/** To GitHub `![^` opens no image, since it may be a footnote after an exclamation. */
const MARKDOWN_MARK = new RegExp(String.raw`\\[!-/:-@[-\x60{-~]|[\x60<\]]|!\[(?!\^)|\[|${BARE_URL_START}`, 'gi');
const HTML_MARK = new RegExp(`<|${BARE_URL_START}`, 'gi');
/** What starts with `<!`, `<?` or `</` is left to be escaped as HTML, even if it is an e-mail address. */
const MAYBE_AUTOLINK = /<[^\s<>!?/][^ \t\r\n<>:@]*[:@]/y;
const BACKTICKS = /`+/y;
const PLAIN_SPAN = /`[^`\r\n]+`(?!`)/y;
/** GitHub opens no code span with a longer run. */
const MAX_BACKTICKS = 80;
/** GitHub's bare address runs to the next space or tag. One that is to go takes no code or CJK prose with it. */
const BARE_URL = /[^ \t\r\n<`]*/y;
const BARE_URL_IN_BRACKETS = /[^ \t\r\n<`[\]]*/y;
const CJK_PUNCTUATION = /[\u3000-\u303f\uff01-\uff0f\uff1a-\uff1f]/;

/** Walks the markup of a block or cell. markdown-it tells where each code span and autolink ends. */
class InlineReader {
  private readonly brackets: Brackets;
  private state: StateInline | undefined;

  constructor(private readonly scan: Scan) {
    this.brackets = new Brackets(scan);
  }

  read(): void {
    const { text, isHtml } = this.scan;
    const marks = isHtml ? HTML_MARK : MARKDOWN_MARK;
    for (let mark = matchAt(marks, text, 0); mark; ) mark = matchAt(marks, text, this.readMark(mark[0], mark.index));
  }

  private readMark(mark: string, at: number): number {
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
        return this.readBareUrl(at, mark);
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
    const blocked = blockedLink(url, scan.options);
    return blocked ? scan.block(start, end, blocked) : scan.skip(start, end, isIssueUrl(url) ? ISSUE_LINK : OBJECT);
  }

  private readBareUrl(start: number, mark: string): number {
    const { scan } = this;
    const afterWord = mark.endsWith('.') ? /[a-z0-9@./-]/i : /[a-z]/i;
    if (afterWord.test(scan.text[start - 1] ?? '')) return start + mark.length;
    const inBrackets = this.brackets.holdsBareUrl();
    const word = matchAt(inBrackets ? BARE_URL_IN_BRACKETS : BARE_URL, scan.text, start)?.[0] ?? mark;
    const url = trimBareUrl(word);
    const end = start + url.length;
    if (url.length <= mark.length) {
      // GitHub makes a link even of the `www.` that ends a sentence.
      if (mark === 'www.' && !scan.isHtml) scan.changes.push(escapeAt(start + 'www'.length));
      return start + mark.length;
    }
    const blocked = blockedBareLink(url, scan.options);
    if (blocked) {
      const short = trimBareUrl(url.split(CJK_PUNCTUATION, 1)[0] ?? url);
      if (short !== url)
        return scan.block(start, start + short.length, blockedBareLink(short, scan.options) ?? blocked);
      return scan.block(start, end, blocked);
    }
    if (inBrackets || scan.isHtml) return start + mark.length;
    // GitHub would take the backtick into the address, and pair the ones after it the other way round.
    const after = start + word.length;
    if (scan.text[after] === '`') scan.changes.push(change(after, after, ' ', AMBIGUOUS));
    return scan.skip(start, end, isIssueUrl(url) ? ISSUE_LINK : OBJECT);
  }
}

/** Finds the code, links and tags of a block or cell, and the changes that they need. */
export function readMarkup(scan: Scan): void {
  new InlineReader(scan).read();
}
