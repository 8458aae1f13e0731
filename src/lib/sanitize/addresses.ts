import type { Brackets } from './brackets.js';
import { AMBIGUOUS, change, escapeAt, matchAt } from './edits.js';
import { blockedBareLink, END_OF_ADDRESS, isIssueUrl, trimBareUrl } from './links.js';
import { ISSUE_LINK, OBJECT, type Scan } from './scan.js';

/** GitHub's bare address runs to the next space or tag. */
const WORD = /[^ \t\r\n<`]*/y;
const END = new RegExp(String.raw`[ \t\r\n<\x60]|${END_OF_ADDRESS}`, 'g');
const END_IN_BRACKETS = new RegExp(String.raw`[[\]]|${END.source}`, 'g');
const HOST_ALONE = /^https?:\/\/[^/?#]*$/i;

/** Reads the addresses that stand in the running text of one block. */
export class Addresses {
  /** The end of a word whose addresses are being set apart from the prose that GitHub would take into them. */
  private splitTo = 0;

  constructor(
    private readonly scan: Scan,
    private readonly brackets: Brackets,
  ) {}

  /** Is given the `https://` or `www.` that opens an address, and returns where to read on. */
  read(start: number, mark: string): number {
    const { scan } = this;
    const next = start + mark.length;
    const afterWord = mark.endsWith('.') ? /[a-z0-9@./-]/i : /[a-z]/i;
    if (start < scan.unlinkedTo || afterWord.test(scan.text[start - 1] ?? '')) return next;
    const inBrackets = this.brackets.holdsBareUrl();
    // GitHub links an address that opens with a mark at which it would else end.
    const from = /[ \t\r\n<`[\]]/.test(scan.text.charAt(next)) ? next : next + 1;
    const stop = matchAt(inBrackets ? END_IN_BRACKETS : END, scan.text, from)?.index;
    const url = trimBareUrl(scan.text.slice(start, stop));
    const end = start + url.length;
    if (end <= next) return this.readEmpty(start, mark, inBrackets);
    const blocked = blockedBareLink(url, scan.options);
    if (inBrackets) {
      if (blocked) this.brackets.defer({ start, end, blocked });
    } else if (blocked) return scan.block(start, end, blocked);
    else if (!scan.isHtml) return this.readAllowed(start, url);
    else if (scan.text.charAt(end) > '~' && /\S/.test(scan.text.charAt(end)) && HOST_ALONE.test(url))
      scan.changes.push(change(end, end, ' ', AMBIGUOUS));
    scan.unlinkedTo = end;
    return next;
  }

  private readEmpty(start: number, mark: string, inBrackets: boolean): number {
    const { scan } = this;
    const next = start + mark.length;
    // GitHub makes a link even of the `www.` that ends a sentence.
    const isLinked = mark === 'www.' || (!inBrackets && /^[^ \t\r\n<`]{2}/.test(scan.text.slice(next, next + 2)));
    if (isLinked && !scan.isHtml) scan.changes.push(escapeAt(next - 1));
    return next;
  }

  private readAllowed(start: number, url: string): number {
    const { scan } = this;
    if (start < this.splitTo) return this.setApart(start, url);
    const word = matchAt(WORD, scan.text, start)?.[0] ?? url;
    const linked = trimBareUrl(word);
    const after = start + word.length;
    if (linked !== url && HOST_ALONE.test(url)) {
      this.splitTo = after;
      return this.setApart(start, url);
    }
    // GitHub would take the backtick into the address, and pair the ones after it the other way round.
    if (scan.text[after] === '`') scan.changes.push(change(after, after, ' ', AMBIGUOUS));
    // GitHub makes no link of a host that runs into an underscore.
    if (HOST_ALONE.test(url) && word.includes('_', url.length)) return start + url.length;
    return scan.skip(start, start + linked.length, isIssueUrl(linked) ? ISSUE_LINK : OBJECT);
  }

  /** In `https://github.com。example.org`, all of it would be the host. */
  private setApart(start: number, url: string): number {
    return this.scan.replace(start, start + url.length, `<${url}>`, AMBIGUOUS);
  }
}
