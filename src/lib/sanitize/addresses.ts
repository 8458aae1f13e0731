import type { Brackets } from './brackets.js';
import { AMBIGUOUS, change, escapeAt, matchAt } from './edits.js';
import { blockedBareLink, END_OF_URL, isIssueUrl, trimBareUrl } from './links.js';
import { ISSUE_LINK, NON_TEXT, type Scan } from './scan.js';

/**
 * GitHub's autolink runs to the next space or `<`.
 * https://github.github.com/gfm/#autolinks-extension-
 */
const WORD = /[^ \t\r\n<`]*/y;
const END = new RegExp(String.raw`[ \t\r\n<\x60]|${END_OF_URL}`, 'g');
const END_IN_BRACKETS = new RegExp(String.raw`[[\]]|${END.source}`, 'g');
const HOST_ONLY = /^https?:\/\/[^/?#]*$/i;

/** Finds the bare URLs in the prose of one block. */
export class BareUrlReader {
  /** The end of the word whose URLs are being wrapped in `<…>`, so that GitHub does not link the prose after them. */
  private splitTo = 0;

  constructor(
    private readonly scan: Scan,
    private readonly brackets: Brackets,
  ) {}

  /** Takes the `https://` or `www.` that starts a URL, and returns the offset at which to continue. */
  read(start: number, prefix: string): number {
    const { scan } = this;
    const next = start + prefix.length;
    const afterWord = prefix.endsWith('.') ? /[a-z0-9@./-]/i : /[a-z]/i;
    if (start < scan.unlinkedTo || afterWord.test(scan.text[start - 1] ?? '')) return next;
    const inBrackets = this.brackets.isInsideBrackets();
    // GitHub links a URL even if its first character is one that would end it anywhere else.
    // https://github.com/github/cmark-gfm/blob/master/extensions/autolink.c
    const from = /[ \t\r\n<`[\]]/.test(scan.text.charAt(next)) ? next : next + 1;
    const stop = matchAt(inBrackets ? END_IN_BRACKETS : END, scan.text, from)?.index;
    const url = trimBareUrl(scan.text.slice(start, stop));
    const end = start + url.length;
    if (end <= next) return this.readEmpty(start, prefix, inBrackets);
    const blocked = blockedBareLink(url, scan.options);
    if (inBrackets) {
      if (blocked) this.brackets.defer({ start, end, blocked });
    } else if (blocked) return scan.block(start, end, blocked);
    else if (!scan.isHtml) return this.readAllowed(start, url);
    else if (scan.text.charAt(end) > '~' && /\S/.test(scan.text.charAt(end)) && HOST_ONLY.test(url))
      scan.changes.push(change(end, end, ' ', AMBIGUOUS));
    scan.unlinkedTo = end;
    return next;
  }

  private readEmpty(start: number, prefix: string, inBrackets: boolean): number {
    const { scan } = this;
    const next = start + prefix.length;
    // GitHub links even a `www.` that ends a sentence.
    // https://github.com/github/cmark-gfm/blob/master/extensions/autolink.c
    const isLinked = prefix === 'www.' || (!inBrackets && /^[^ \t\r\n<`]{2}/.test(scan.text.slice(next, next + 2)));
    if (isLinked && !scan.isHtml) scan.changes.push(escapeAt(next - 1));
    return next;
  }

  private readAllowed(start: number, url: string): number {
    const { scan } = this;
    if (start < this.splitTo) return this.wrapInAngleBrackets(start, url);
    const word = matchAt(WORD, scan.text, start)?.[0] ?? url;
    const linked = trimBareUrl(word);
    const after = start + word.length;
    if (linked !== url && HOST_ONLY.test(url)) {
      this.splitTo = after;
      return this.wrapInAngleBrackets(start, url);
    }
    // GitHub would include the backtick in the URL, which changes how the later backticks pair up.
    // https://github.github.com/gfm/#autolinks-extension-
    if (scan.text[after] === '`') scan.changes.push(change(after, after, ' ', AMBIGUOUS));
    // GitHub does not link a host that has an underscore in its last two segments.
    // https://github.github.com/gfm/#extended-www-autolink
    if (HOST_ONLY.test(url) && word.includes('_', url.length)) return start + url.length;
    return scan.skip(start, start + linked.length, isIssueUrl(linked) ? ISSUE_LINK : NON_TEXT);
  }

  /** Wraps a URL in `<…>`. Otherwise all of `https://github.com。example.org` would be read as the host. */
  private wrapInAngleBrackets(start: number, url: string): number {
    return this.scan.replace(start, start + url.length, `<${url}>`, AMBIGUOUS);
  }
}
