import { decodeHTML, decodeHTMLStrict } from 'entities/decode';
import { matchesOf } from './edits.js';
import type { Scan } from './scan.js';

const SPELT_IN_MARKDOWN = /\\[!-/:-@[-`{-~]|&(?:#\d{1,8}|#x[\da-f]{1,8}|[a-z][a-z\d]{1,31});/gi;
const SPELT_IN_HTML = /&(?:#\d+;?|#x[\da-f]+;?|[a-z][a-z\d]{1,31};?)/gi;

/** Running text as it is rendered: entities and escapes decoded, markup replaced by how it reads. */
export class Rendered {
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
  private isJoined(offset: number): boolean {
    return offset > 0 && this.source(offset - 1, 'end') >= this.source(offset, 'start');
  }

  /** Whether a letter or digit comes right before, written as such: parsers differ on which entities they decode. */
  isInsideWord(offset: number): boolean {
    const before = `${this.text[offset - 1]}${this.scan.text[this.source(offset, 'start') - 1]}`;
    return /^([a-z0-9])\1$/i.test(before) && this.isJoined(offset);
  }

  /** Whether a range stands in the source just as it reads. */
  isVerbatim(from: number, to: number): boolean {
    return this.source(to - 1, 'end') - this.source(from, 'start') === to - from;
  }

  /** Where the part of a range ends that no tag interrupts. */
  endOfJoined(from: number, to: number): number {
    if (this.isVerbatim(from, to)) return to;
    let end = from + 1;
    while (end < to && this.isJoined(end)) end++;
    return end;
  }
}
