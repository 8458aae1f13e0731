import { formatLimit, MAX_DEPTH } from './limits.js';
import { matchEnd, nextToken, note, type Token } from './read-tokens.js';

/** A value that can be read without guessing. */
export interface Scanned {
  readonly end: number;
  readonly repairs: string[];
  readonly values: number;
  /** Where each element of its own `items` list starts. */
  readonly itemStarts: number[];
}

/** Why a value cannot be read, and how far the scan got. */
export interface Flaw {
  readonly error: string;
  readonly end: number;
}

export interface Bounds {
  readonly length: number;
  readonly values: number;
}

export const ADDED_BRACE = 'added a missing closing brace';
export const NOT_AN_ITEM = 'This is not a JSON object. Write one item per line, such as {"type":"noop","message":"…"}.';

const CONSTANT = /^(?:true|false|null)$/;
const PYTHON_CONSTANT = /^(?:True|False|None)$/;
const ITEMS_KEY = /["']?items\b["']?\s*:\s*\[/y;

/**
 * Finds the end of the value at `start` and names its departures from JSON. It accepts only those that have one
 * reading, and so decides what may be handed to `jsonrepair`, which would make something of nearly anything.
 */
export function scanValue(text: string, start: number, bounds: Bounds): Scanned | Flaw {
  return new Scanner(text, start, bounds).scan();
}

export function tooLong(length: number): string {
  return `The item is over the limit of ${formatLimit(length)} for one item. Shorten it.`;
}

export function tooManyValues(values: number): string {
  return `The item is over the limit of ${formatLimit(values)} values in one item. Shorten it.`;
}

/** The parsing methods return what is wrong, if anything: exceptions cost too much on a file of bad lines. */
class Scanner {
  private token: Token;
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
    this.token = nextToken(text, start);
    this.previous = this.token;
  }

  scan(): Scanned | Flaw {
    const error = this.value(0) ?? (this.previous.end - this.start > this.bounds.length ? this.tooLong() : undefined);
    if (error) return { error, end: this.token.end };
    return { end: this.previous.end, repairs: this.repairs, values: this.values, itemStarts: this.itemStarts };
  }

  private value(depth: number, isItems = false): string | undefined {
    if (++this.values > this.bounds.values) return tooManyValues(this.bounds.values);
    if (this.token.end - this.start > this.bounds.length) return this.tooLong();
    const { kind } = this.token;
    if (kind === '{' || kind === '[') {
      if (depth === MAX_DEPTH) return `The item is over the limit of ${MAX_DEPTH} levels of nesting. Flatten it.`;
      this.advance();
      return kind === '{' ? this.fields(depth + 1) : this.elements(depth + 1, isItems);
    }
    const word = kind === 'word' ? this.text.slice(this.token.start, this.token.end) : '';
    if (PYTHON_CONSTANT.test(word)) note(this.repairs, "replaced Python's True, False or None");
    else if (kind !== 'string' && kind !== 'number' && !CONSTANT.test(word)) return this.expected('a value');
    this.advance();
    return undefined;
  }

  private fields(depth: number): string | undefined {
    while (!this.close('}')) {
      const isItems = depth === 1 && matchEnd(ITEMS_KEY, this.text, this.token.start) >= 0;
      if (this.take('word')) note(this.repairs, 'quoted a bare key');
      else if (!this.take('string')) return this.expected('a key');
      if (!this.take(':')) return this.expected('a colon');
      this.mayHoldNextItem ||= this.token.kind === '{' && this.startsLine();
      const error = this.value(depth, isItems);
      if (error) return error;
      if (this.token.kind === '}' || this.take(',')) continue;
      if (!this.lacksComma()) return this.missingBrace();
      note(this.repairs, 'added a missing comma');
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

  /** Only before a quoted key that stands apart: anything else may be a quote inside a string, left unescaped. */
  private lacksComma(): boolean {
    const { kind, start, end } = this.token;
    return kind === 'string' && start > this.previous.end && nextToken(this.text, end).kind === ':';
  }

  private missingBrace(): string | undefined {
    const { kind, start } = this.token;
    const unindentedProse = this.text[start - 1] === '\n' && (kind === 'word' || kind === 'other' || kind === '[');
    const ended = kind === 'end' || unindentedProse || (kind === '{' && this.startsLine());
    if (!ended || this.openLists > 0 || this.mayHoldNextItem) return this.expected('a comma or "}"');
    if (this.previous.kind === 'number') return cutOff('at a number, which may have lost digits');
    note(this.repairs, ADDED_BRACE);
    return undefined;
  }

  private expected(what: string): string {
    const { kind, start } = this.token;
    if (this.values === 1 && this.previous.kind !== '{' && this.text[this.start] !== '{') return NOT_AN_ITEM;
    if (kind === 'open-string') return cutOff('inside a string');
    if (kind === 'end' || (kind === '{' && this.startsLine())) {
      return cutOff(this.openLists > 0 ? 'inside a list' : `where ${what} should follow`);
    }
    const found = JSON.stringify(/^[^\r\n]*/.exec(this.text.slice(start, start + 20))?.[0]);
    const isStuckToString = this.previous.kind === 'string' && this.previous.end === start;
    const advice = isStuckToString ? 'Write a quote inside a string as \\", and close each string.' : 'Correct it.';
    return `The item is not valid JSON: expected ${what} at ${found}. ${advice}`;
  }

  private tooLong(): string {
    return tooLong(this.bounds.length);
  }

  private startsLine(): boolean {
    return /[\r\n]/.test(this.text.slice(this.previous.end, this.token.start));
  }

  private close(bracket: '}' | ']'): boolean {
    if (this.token.kind === bracket && this.previous.kind === ',') note(this.repairs, 'removed a trailing comma');
    return this.take(bracket);
  }

  private take(kind: Token['kind']): boolean {
    if (this.token.kind !== kind) return false;
    this.advance();
    return true;
  }

  private advance(): void {
    for (const repair of this.token.repairs) note(this.repairs, repair);
    this.previous = this.token;
    this.token = nextToken(this.text, this.token.end);
  }
}

export function cutOff(where: string): string {
  return `The item is cut off ${where}. Write it again in full.`;
}
