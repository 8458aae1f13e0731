import { decodeHTML, decodeHTMLStrict } from 'entities/decode';
import { matchesOf } from './edits.js';
import type { Scan } from './scan.js';

const ENCODED_IN_MARKDOWN = /\\[!-/:-@[-`{-~]|&(?:#\d{1,8}|#x[\da-f]{1,8}|[a-z][a-z\d]{1,31});/gi;
const ENCODED_IN_HTML = /&(?:#\d+;?|#x[\da-f]+;?|[a-z][a-z\d]{1,31};?)/gi;

/**
 * A block's prose as it is rendered, with entities and escapes decoded and markup replaced by placeholders.
 * https://github.github.com/gfm/#entity-and-numeric-character-references
 */
export class Rendered {
  text = '';
  /** Where each piece starts in `text`, and where in the source it starts and ends. */
  private readonly pieces: { at: number; start: number; end: number }[] = [];
  /** Whether the source has a character that starts an entity or an escape. */
  readonly mayBeEncoded: boolean;

  constructor(private readonly scan: Scan) {
    this.mayBeEncoded = scan.text.includes('&') || scan.text.includes('\\');
    let done = 0;
    for (const { start, end, rendersAs } of scan.markup.sort((a, b) => a.start - b.start)) {
      if (start < done) continue;
      this.addText(done, start);
      this.add(rendersAs, start, end);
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
    const pattern = isHtml ? ENCODED_IN_HTML : ENCODED_IN_MARKDOWN;
    for (const { 0: encoded, index } of this.mayBeEncoded ? matchesOf(pattern, text.slice(start, end)) : []) {
      const decoded = encoded[0] === '\\' ? encoded.slice(1) : isHtml ? decodeHTML(encoded) : decodeHTMLStrict(encoded);
      this.add(text.slice(done, start + index), done, start + index);
      done = start + index + encoded.length;
      this.add(decoded, start + index, done);
    }
    this.add(text.slice(done, end), done, end);
  }

  /**
   * A part of the text, cut from the source where that is the same. The placeholders make V8 store `text` with two bytes
   * for each character, and a slice of it would do the same to every string that it is joined with.
   */
  slice(from: number, to: number): string {
    const rendered = this.text.slice(from, to);
    const start = this.source(from, 'start');
    const written = this.scan.text.slice(start, start + rendered.length);
    return written === rendered ? written : rendered;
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

  /** Whether there is no markup between a character and the one before it. */
  private isJoined(offset: number): boolean {
    return offset > 0 && this.source(offset - 1, 'end') >= this.source(offset, 'start');
  }

  /**
   * Whether a literal letter or digit comes directly before. An entity does not count, because parsers decode different
   * ones.
   */
  isInsideWord(offset: number): boolean {
    const before = `${this.text[offset - 1]}${this.scan.text[this.source(offset, 'start') - 1]}`;
    return /^([a-z0-9])\1$/i.test(before) && this.isJoined(offset);
  }

  /** Whether a range is the same in the source as it is rendered. */
  isVerbatim(from: number, to: number): boolean {
    return this.source(to - 1, 'end') - this.source(from, 'start') === to - from;
  }

  /** The end of a range, or the offset of the first markup that interrupts it. */
  endOfJoined(from: number, to: number): number {
    if (this.isVerbatim(from, to)) return to;
    let end = from + 1;
    while (end < to && this.isJoined(end)) end++;
    return end;
  }
}
