import { decodeHTML, decodeHTMLStrict } from 'entities/decode';
import { findHiddenCharacters } from './characters.js';
import { change, type Edit, matchesOf } from './edits.js';
import {
  type Allowance,
  allowsReference,
  CLOSABLE,
  KEYWORD,
  MENTION,
  madeInert,
  REFERENCE,
  repositoryBefore,
} from './names.js';
import { findSecretChanges } from './rounds.js';
import { ISSUE_LINK, type Scan } from './scan.js';

const SPELT_IN_MARKDOWN = /\\[!-/:-@[-`{-~]|&(?:#\d{1,8}|#x[\da-f]{1,8}|[a-z][a-z\d]{1,31});/gi;
const SPELT_IN_HTML = /&(?:#\d+;?|#x[\da-f]+;?|[a-z][a-z\d]{1,31};?)/gi;
const CLOSING = String.raw`${KEYWORD}(?=[\s:*_~]{0,200}(?:${CLOSABLE}|${ISSUE_LINK}))`;
const NAMES = new RegExp(`(${MENTION})|(${CLOSING})`, 'gi');
const NAMES_AND_REFERENCES = new RegExp(`${NAMES.source}|${REFERENCE}`, 'gi');
/** Without one of these, running text holds no name, whatever its markup joins. */
const MAYBE_NAMED = /[@&#\\]|-[\d<]|>-?\d|\/(?:issues|pull|discussions)\//i;

/** Running text as it is rendered: entities and escapes decoded, markup replaced by how it reads. */
class Rendered {
  text = '';
  /** Where each piece starts in `text`, and where in the source it starts and ends. */
  private readonly pieces: { at: number; start: number; end: number }[] = [];

  constructor(private readonly scan: Scan) {
    let done = 0;
    for (const { start, end, reads } of scan.markup.sort((a, b) => a.start - b.start)) {
      if (start < done) continue;
      this.addText(done, start);
      this.add(reads, start, end);
      done = end;
    }
    this.addText(done, scan.text.length);
  }

  private add(text: string, start: number, end: number): void {
    if (text) this.pieces.push({ at: this.text.length, start, end });
    this.text += text;
  }

  private addText(start: number, end: number): void {
    const { text, isHtml } = this.scan;
    let done = start;
    for (const { 0: spelt, index } of matchesOf(isHtml ? SPELT_IN_HTML : SPELT_IN_MARKDOWN, text.slice(start, end))) {
      const decoded = spelt[0] === '\\' ? spelt.slice(1) : isHtml ? decodeHTML(spelt) : decodeHTMLStrict(spelt);
      this.add(text.slice(done, start + index), done, start + index);
      done = start + index + spelt.length;
      this.add(decoded, start + index, done);
    }
    this.add(text.slice(done, end), done, end);
  }

  /** Where in the source the character at an offset starts or ends. */
  source(offset: number, side: 'start' | 'end'): number {
    let low = 0;
    for (let high = this.pieces.length; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if ((this.pieces[middle]?.at ?? 0) > offset) high = middle;
      else low = middle;
    }
    const piece = this.pieces[low] ?? { at: 0, start: 0, end: 0 };
    const isVerbatim = (this.pieces[low + 1]?.at ?? this.text.length) - piece.at === piece.end - piece.start;
    return isVerbatim ? piece.start + offset - piece.at + (side === 'end' ? 1 : 0) : piece[side];
  }

  /** Whether no markup stands between a character and the one before it. */
  isJoined(offset: number): boolean {
    return offset > 0 && this.source(offset - 1, 'end') >= this.source(offset, 'start');
  }

  isInsideWord(offset: number): boolean {
    return /[a-z0-9]/i.test(this.text[offset - 1] ?? '') && this.isJoined(offset);
  }

  /** Where the part of a range ends that no tag interrupts. */
  endOfJoined(from: number, to: number): number {
    if (this.source(to - 1, 'end') - this.source(from, 'start') === to - from) return to;
    let end = from + 1;
    while (end < to && this.isJoined(end)) end++;
    return end;
  }
}

function wrap(scan: Scan, rendered: Rendered, from: number, to: number, edit: Edit): void {
  const last = rendered.endOfJoined(from, to);
  const [start, end] = [rendered.source(from, 'start'), rendered.source(last - 1, 'end')];
  scan.changes.push(change(start, end, scan.asCode(rendered.text.slice(from, last), start, end), edit));
}

function findNames(scan: Scan, rendered: Rendered, allowance: Allowance): void {
  const { text } = rendered;
  const sheltered = scan.sheltered.sort((a, b) => b.start - a.start);
  let wrappedTo = -1;
  for (const match of matchesOf(scan.options.allowedReferences ? NAMES_AND_REFERENCES : NAMES, text)) {
    const { 0: found, 1: mention, 2: keyword, index } = match;
    const repository = repositoryBefore(text, index);
    const [from, to] = [Math.max(index - repository.length, wrappedTo), index + found.length];
    const start = rendered.source(index, 'start');
    while ((sheltered.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= start) sheltered.pop();
    if ((sheltered.at(-1)?.start ?? Number.POSITIVE_INFINITY) <= start) continue;
    if (!repository && index !== wrappedTo && rendered.isInsideWord(index)) continue;
    let edit: Edit | undefined;
    if (mention) {
      const joined = text.slice(index, rendered.endOfJoined(index, to));
      if (joined !== mention || !allowance.takesMention(mention)) edit = madeInert('mention', mention);
    } else if (keyword) {
      if (!allowance.takesClosingKeyword()) edit = madeInert('closing-keyword', keyword);
    } else if (!allowsReference(repository, scan.options)) edit = madeInert('reference', repository + found);
    if (!edit) continue;
    wrap(scan, rendered, from, to, edit);
    wrappedTo = to;
  }
}

/** Finds what is live in the running text of a block whose markup was read, however it is spelt. */
export function readProse(scan: Scan, allowance: Allowance, thorough: boolean): void {
  if (!thorough && !MAYBE_NAMED.test(scan.text) && scan.tags.length === 0) return;
  const rendered = new Rendered(scan);
  findNames(scan, rendered, allowance);
  if (rendered.text === scan.text) return;
  for (const found of [...findHiddenCharacters(rendered.text), ...findSecretChanges(rendered.text, scan.options)]) {
    scan.changes.push({
      ...found,
      start: rendered.source(found.start, 'start'),
      end: rendered.source(found.end - 1, 'end'),
    });
  }
}
