import { matchEnd } from '../../util/patterns.js';
import { formatLimit, MAX_ENTRIES, MAX_RECORDING_VALUES } from '../limits.js';
import { pastLimit } from './lines.js';
import { readItem, readRecord, type ScannedItem, type ScannedResult } from './record.js';
import { endOfBadRecord, endOfLine, excerptOf } from './recovery.js';
import { ADDED_BRACE, cutOff, type ParseError } from './scan.js';
import { COMMENT } from './tokens.js';

/**
 * An item as it was written, or why it cannot be read. `line` is where it starts; several may share one. Only a replay
 * sets `digest`, to the one that the item had in its run.
 */
export type Entry =
  | { line: number; value: Record<string, unknown>; repairs: string[]; digest?: string }
  | { line: number; error: string; excerpt: string };

/** Whitespace, the DOS end-of-file character, and the record separator of a JSON text sequence (RFC 7464). */
const BLANK = new RegExp(`[\\s${String.fromCharCode(0x1a, 0x1e)}]*`, 'y');
const FENCE = /(?:`{3,9}|~{3,9})[ \t]?[\w-]{0,20}(?=\s|[{[]|$)/y;
const ARRAY_START = /\[(?=\s*(?:[{\]]|\/[/*]))/y;

/** Parses text into entries, record by record. It buffers only the text that it has not parsed yet. */
export class EntryReader {
  readonly entries: Entry[] = [];
  readonly warnings = new Set<string>();
  result: { errors: string[]; warnings: string[] } | undefined;

  private text = '';
  private index = 0;
  private lineStart = 0;
  private lineEnd = -1;
  private retryAtLength = 0;
  private values = 0;
  private inArray = false;
  private isFirstText = true;
  /**
   * How many more characters failed scans may read. At zero, scans are limited to one line. Progress adds to it, which
   * keeps the total time linear.
   */
  private lookAheadBudget = 8 * 1024 * 1024;

  constructor(private line: number) {}

  get isFull(): boolean {
    return this.entries.length > MAX_ENTRIES;
  }

  /** Adds complete lines. A record that later lines could still change stays in the buffer. */
  add(lines: string): void {
    // A carriage return alone ends a line only in a file that has no line feed.
    this.text += this.isFirstText && !lines.includes('\n') ? lines.replaceAll('\r', '\n') : lines;
    this.isFirstText = false;
    if (this.text.length >= this.retryAtLength) this.read(false);
  }

  /** Records an error for a line that was not read. No record can span that line. */
  refuse(line: number, error: string, excerpt: string): void {
    this.read(true);
    this.push({ line, error, excerpt });
    this.line = line + 1;
  }

  finish(): void {
    this.read(true);
    const error = 'The array is cut off: it has no closing "]", so items may be missing. Write it again in full.';
    const last = this.entries.at(-1);
    if (this.inArray && !(last && 'error' in last)) this.push({ line: last?.line ?? this.line, error, excerpt: '' });
  }

  private read(isFinal: boolean): void {
    this.lineEnd = endOfLine(this.text, 0);
    do this.moveTo(matchEnd(BLANK, this.text, this.index));
    while (this.index < this.text.length && !this.isFull && (this.skipWrapping() || this.takeRecord(isFinal)));
    const kept = isFinal ? this.text.length : this.lineStart;
    this.text = this.text.slice(kept);
    this.index = Math.max(0, this.index - kept);
    this.lineStart = 0;
    this.retryAtLength = this.text.length * 2;
  }

  /** Skips what surrounds and separates items: commas, array brackets, code fences and comments. */
  private skipWrapping(): boolean {
    const { text, index } = this;
    const char = text[index];
    if (char === '{') return false;
    if (char === ',' && this.inArray) return this.skip(index + 1);
    if (char === ',' || char === ';') return this.skip(index + 1, 'ignored the commas or semicolons between items');
    if (char === ']' && this.inArray) {
      this.inArray = false;
      return this.skip(index + 1);
    }
    if (!this.inArray && this.skip(matchEnd(ARRAY_START, text, index), 'read a JSON array as one item per element')) {
      this.inArray = true;
      return true;
    }
    return (
      this.skip(matchEnd(FENCE, text, index), 'ignored a Markdown code fence') ||
      this.skip(matchEnd(COMMENT, text, index), 'ignored a comment')
    );
  }

  private skip(end: number, warning?: string): boolean {
    if (end < 0) return false;
    if (warning) this.warnings.add(warning);
    this.moveTo(end);
    return true;
  }

  private takeRecord(isFinal: boolean): boolean {
    const { index: start, line } = this;
    const text = this.lookAheadBudget > 0 ? this.text : this.text.slice(0, this.lineEnd);
    const record = readRecord(text, start);
    if ('error' in record) return this.takeBadRecord(record, isFinal);
    if (record.repairs.includes(ADDED_BRACE) && this.isAtEnd(record.reach)) {
      if (!isFinal) return false;
      if (this.inArray) return this.takeBadRecord({ error: cutOff('inside a list'), reach: record.reach }, isFinal);
    }
    if ('value' in record) {
      const sharesLine = !this.inArray && this.entries.at(-1)?.line === line;
      if (sharesLine) this.warnings.add('read several items from one line');
      if (!this.inArray && record.end > this.lineEnd) this.warnings.add('read items that span several lines');
      this.pushItem(line, record);
    } else this.takeResult(record);
    this.moveTo(record.end);
    return true;
  }

  private takeBadRecord(failure: ParseError, isFinal: boolean): boolean {
    const { text, index: start, line, lineStart, lineEnd, inArray } = this;
    const end = endOfBadRecord(text, { start, lineStart, lineEnd, inArray });
    if (!isFinal && this.isAtEnd(Math.max(failure.reach, end))) return false;
    const recordText = text.slice(start, end);
    // If the scan ran into later lines, the real fault is that this record is incomplete, so parse it alone for the
    // error.
    const alone = failure.reach > end ? readRecord(recordText, 0) : failure;
    this.push({ line, error: 'error' in alone ? alone.error : failure.error, excerpt: excerptOf(recordText) });
    this.lookAheadBudget -= Math.max(0, failure.reach - end);
    this.moveTo(end);
    return true;
  }

  private isAtEnd(index: number): boolean {
    return matchEnd(BLANK, this.text, index) === this.text.length;
  }

  private takeResult({ errors, warnings, repairs, itemStarts, end }: ScannedResult): void {
    this.result ??= { errors: [], warnings: [] };
    for (const error of errors) this.result.errors.push(error);
    for (const warning of warnings) this.result.warnings.push(warning);
    for (const repair of repairs) this.warnings.add(repair);
    for (const [position, start] of itemStarts.entries()) {
      if (this.isFull) return;
      this.moveTo(start);
      const { line } = this;
      const text = this.text.slice(start, itemStarts[position + 1] ?? end);
      const item = readItem(text, 0);
      if ('value' in item) this.pushItem(line, item);
      else this.push({ line, error: item.error, excerpt: excerptOf(text) });
    }
  }

  private pushItem(line: number, { value, values, repairs }: ScannedItem): void {
    if (this.values + values > MAX_RECORDING_VALUES) {
      const error = `This item takes the recording over the limit of ${formatLimit(MAX_RECORDING_VALUES)} values. Split the recording.`;
      this.push({ line, error, excerpt: '' });
      return;
    }
    this.values += values;
    this.push({ line, value, repairs });
  }

  private push(entry: Entry): void {
    if (this.entries.length < MAX_ENTRIES) this.entries.push(entry);
    else if (!this.isFull) {
      this.entries.push({ line: entry.line, error: pastLimit(`${formatLimit(MAX_ENTRIES)} items`), excerpt: '' });
    }
  }

  private moveTo(index: number): void {
    this.lookAheadBudget += 4 * (index - this.index);
    this.index = index;
    while (this.lineEnd < index) {
      this.line++;
      this.lineStart = this.lineEnd + 1;
      this.lineEnd = endOfLine(this.text, this.lineStart);
    }
  }
}
