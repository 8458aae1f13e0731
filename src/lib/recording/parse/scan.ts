import { matchEnd } from '../../util/patterns.js';
import { formatLimit, MAX_DEPTH } from '../limits.js';
import { addRepair, nextToken, type Token } from './tokens.js';

/** A value that can be read without guessing. */
export interface Scanned {
  readonly end: number;
  /** The furthest offset that the scan read. */
  readonly reach: number;
  readonly repairs: string[];
  readonly values: number;
  /** Where each element of its own `items` list starts. */
  readonly itemStarts: number[];
}

/** Why a value cannot be read. */
export interface ParseError {
  readonly error: string;
  readonly reach: number;
}

interface Bounds {
  readonly length: number;
  readonly values: number;
}

export const ADDED_BRACE = 'added a missing closing brace';
export const NOT_AN_ITEM = 'This is not a JSON object. Write one item per line, such as {"type":"noop","message":"…"}.';

const CONSTANT = /^(?:true|false|null)$/;
const PYTHON_CONSTANT = /^(?:True|False|None)$/;
const COLON = /\s*:/y;
const ITEMS_KEY = /["']?items\b["']?\s*:\s*\[/y;

/**
 * Finds the end of the value at `start` and lists the repairs that it needs. It accepts only unambiguous mistakes,
 * because `jsonrepair` would turn almost any text into some value.
 */
export function scanValue(text: string, start: number, bounds: Bounds): Scanned | ParseError {
  return new Scanner(text, start, bounds).scan();
}

/** The parsing methods return what is wrong, if anything: exceptions cost too much on a file of bad lines. */
class Scanner {
  private ahead: Token | undefined;
  private previous: Token;
  private readonly repairs: string[] = [];
  private readonly itemStarts: number[] = [];
  private values = 0;
  private openLists = 0;
  /** A field's value began a line with a brace: it may be the next item, after a line cut off at the colon. */
  private mayHoldNextItem = false;

  constructor(
    private readonly text: string,
    private readonly start: number,
    private readonly bounds: Bounds,
  ) {
    this.previous = { kind: 'end', start, end: start, repairs: [] };
  }

  scan(): Scanned | ParseError {
    const error = this.value(0) ?? this.checkBounds();
    const { repairs, values, itemStarts } = this;
    const { end } = this.previous;
    const reach = this.ahead?.end ?? end;
    return error ? { error, reach } : { end, reach, repairs, values, itemStarts };
  }

  /** Read on demand, so that what follows a complete value is never scanned. */
  private get token(): Token {
    this.ahead ??= nextToken(this.text, this.previous.end);
    return this.ahead;
  }

  private value(depth: number, isItems = false): string | undefined {
    this.values++;
    const error = this.checkBounds();
    if (error) return error;
    const { kind } = this.token;
    if (kind === '{' || kind === '[') {
      if (depth === MAX_DEPTH) return overLimit(`${MAX_DEPTH} levels of nesting`, 'Flatten it');
      this.advance();
      return kind === '{' ? this.fields(depth + 1) : this.elements(depth + 1, isItems);
    }
    const word = kind === 'word' ? this.text.slice(this.token.start, this.token.end) : '';
    if (PYTHON_CONSTANT.test(word)) addRepair(this.repairs, "replaced Python's True, False or None");
    else if (kind !== 'string' && kind !== 'number' && !CONSTANT.test(word)) return this.expected('a value');
    this.advance();
    return undefined;
  }

  private fields(depth: number): string | undefined {
    while (!this.close('}')) {
      const isItems = depth === 1 && matchEnd(ITEMS_KEY, this.text, this.token.start) >= 0;
      if (this.take('word')) addRepair(this.repairs, 'quoted a bare key');
      else if (!this.take('string')) return this.expected('a key');
      if (!this.take(':')) return this.expected('a colon');
      this.mayHoldNextItem ||= this.token.kind === '{' && this.startsLine();
      const error = this.value(depth, isItems);
      if (error) return error;
      if (this.token.kind === '}' || this.take(',')) continue;
      if (!this.lacksComma()) return this.missingBrace();
      addRepair(this.repairs, 'added a missing comma');
    }
    return undefined;
  }

  private elements(depth: number, isItems: boolean): string | undefined {
    if (isItems) this.itemStarts.length = 0;
    this.openLists++;
    while (!this.close(']')) {
      if (isItems) this.itemStarts.push(this.token.start);
      const error = this.value(depth);
      if (error) return error;
      if (this.token.kind !== ']' && !this.take(',')) return this.expected('a comma or "]"');
    }
    this.openLists--;
    return undefined;
  }

  /**
   * A missing comma is assumed only before whitespace and a quoted key. Anything else may be an unescaped quote in a
   * string.
   */
  private lacksComma(): boolean {
    const { kind, start, end } = this.token;
    return kind === 'string' && start > this.previous.end && matchEnd(COLON, this.text, end) >= 0;
  }

  private missingBrace(): string | undefined {
    const { kind, start, end } = this.token;
    const isProse = kind === 'other' || kind === '[' || (kind === 'word' && matchEnd(COLON, this.text, end) < 0);
    const ended = kind === 'end' || (kind === '{' && this.startsLine()) || (isProse && this.text[start - 1] === '\n');
    if (!ended || this.openLists > 0 || this.mayHoldNextItem) return this.expected('a comma or "}"');
    if (this.previous.kind === 'number') return cutOff('at a number, which may have lost digits');
    addRepair(this.repairs, ADDED_BRACE);
    return undefined;
  }

  private expected(what: string): string {
    const { kind, start } = this.token;
    if (this.text[this.start] !== '{') return NOT_AN_ITEM;
    if (kind === 'open-string') return cutOff('inside a string');
    if (kind === 'end' || (kind === '{' && this.startsLine())) {
      return cutOff(this.openLists > 0 ? 'inside a list' : `where ${what} should follow`);
    }
    const found = JSON.stringify(/^[^\r\n]*/.exec(this.text.slice(start, start + 20))?.[0]);
    const touchesString = this.previous.kind === 'string' && this.previous.end === start;
    const advice = touchesString ? 'Write a quote inside a string as \\", and close each string.' : 'Correct it.';
    return `The item is not valid JSON: expected ${what} at ${found}. ${advice}`;
  }

  private checkBounds(): string | undefined {
    const { length, values } = this.bounds;
    if (this.values > values) return overLimit(`${formatLimit(values)} values`, 'Shorten it');
    if (this.previous.end - this.start > length) return overLimit(formatLimit(length), 'Shorten it');
    return undefined;
  }

  private startsLine(): boolean {
    return /[\r\n]/.test(this.text.slice(this.previous.end, this.token.start));
  }

  private close(bracket: '}' | ']'): boolean {
    if (this.token.kind === bracket && this.previous.kind === ',') addRepair(this.repairs, 'removed a trailing comma');
    return this.take(bracket);
  }

  private take(kind: Token['kind']): boolean {
    if (this.token.kind !== kind) return false;
    this.advance();
    return true;
  }

  private advance(): void {
    for (const repair of this.token.repairs) addRepair(this.repairs, repair);
    this.previous = this.token;
    this.ahead = undefined;
  }
}

export function overLimit(limit: string, advice: string): string {
  return `The item is over the limit of ${limit}. ${advice}.`;
}

export function cutOff(where: string): string {
  return `The item is cut off ${where}. Write it again in full.`;
}
