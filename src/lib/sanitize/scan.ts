import type { Block } from './blocks.js';
import { Definitions } from './definitions.js';
import { change, type Edit, matchesOf, type Range, REDACTED, type TextChange } from './edits.js';
import type { Blocked } from './links.js';
import type { SanitizeOptions } from './options.js';
import type { Tag } from './tags.js';
import { WorkBudget } from './work-budget.js';

/** How a stretch of markup reads in the rendered text: as a thing that is no word, or as a link to an issue. */
export const OBJECT = '\ufffc';
export const ISSUE_LINK = '\ufffd';

interface Markup extends Range {
  reads: string;
}

/** What the reading of one block must know of the text around it. */
export class DocumentContext {
  readonly definitions: Definitions;
  private endTags: Set<string | undefined> | undefined;

  constructor(
    private readonly text: string,
    blocks: readonly Block[],
    readonly options: SanitizeOptions,
    readonly effort = new WorkBudget(text.length),
  ) {
    this.definitions = new Definitions(blocks, options);
  }

  /** Case counts, so that the end of a link is not taken for that of `List<A>`. */
  hasEndTag(name: string): boolean {
    this.endTags ??= new Set(matchesOf(/<\/(\w+)/g, this.text).map((tag) => tag[1]));
    return this.endTags.has(name);
  }
}

/** What one pass over a block or a table cell finds. Offsets count from the start of `text`. */
export class Scan {
  readonly changes: TextChange[] = [];
  /** Everything that is not running text. */
  readonly markup: Markup[] = [];
  readonly code: Range[] = [];
  /** Runs of backticks that open no code span. */
  readonly strays: Range[] = [];
  /** The text of links and of `<code>`, where GitHub looks for no mentions or references. */
  readonly sheltered: Range[] = [];
  readonly tags: Tag[] = [];
  /** The `[label]` after the text of each reference link. The range is empty where the text is the label. */
  readonly references: (Range & { label: string })[] = [];
  /** No address before this offset is a link of its own: it is in code, a link or another address. */
  unlinkedTo = 0;
  /** Kept so that a row of open comments does not search the rest of the text once each. */
  lastCommentEnd: number | undefined;

  constructor(
    readonly text: string,
    /** In an HTML block, backticks, backslashes and brackets mean nothing. */
    readonly isHtml: boolean,
    readonly whole: DocumentContext,
    /** Turns off every short cut, which must make no difference. */
    readonly thorough = false,
  ) {}

  get options(): SanitizeOptions {
    return this.whole.options;
  }

  skip(start: number, end: number, reads: string): number {
    this.markup.push({ start, end, reads });
    return end;
  }

  replace(start: number, end: number, text: string, edit: Edit): number {
    this.changes.push(change(start, end, text, edit));
    return this.skip(start, end, OBJECT);
  }

  /** Code to stand in place of a range, set apart from backticks and backslashes next to it. */
  asCode(content: string, start: number, end: number): string {
    if (this.isHtml) return `<code>${content.replaceAll('&', '&amp;')}</code>`;
    const joinsLast = this.changes.at(-1)?.end === start && this.changes.at(-1)?.text.endsWith('`');
    const before = joinsLast || this.text[start - 1] === '`' || this.text[start - 1] === '\\' ? ' ' : '';
    return `${before}\`${content}\`${this.text[end] === '`' ? ' ' : ''}`;
  }

  /** Replaces an address that stands by itself. */
  block(start: number, end: number, { edit, shown }: Blocked): number {
    const redacted = this.text[start - 1] === ']' ? ` ${REDACTED}` : REDACTED;
    return this.replace(start, end, shown ? this.asCode(shown, start, end) : redacted, edit);
  }

  /** What follows the text of a link whose address is gone. */
  remark({ shown }: Blocked): string {
    return shown ? `(${this.asCode(shown, -1, -1)})` : REDACTED;
  }
}
