import type { Block } from './blocks.js';
import { Definitions } from './definitions.js';
import { change, type Edit, matchesOf, type Range, REDACTED, type TextChange } from './edits.js';
import type { Blocked } from './links.js';
import type { SanitizeOptions } from './options.js';
import type { Tag } from './tags.js';
import { WorkBudget } from './work-budget.js';

/**
 * Placeholders for markup in the rendered text: one for anything that is not a word, and one for a link to an issue.
 */
export const NON_TEXT = '\ufffc';
export const ISSUE_LINK = '\ufffd';

interface Markup extends Range {
  rendersAs: string;
}

/** What the scan of one block needs to know about the rest of the document. */
export class DocumentContext {
  readonly definitions: Definitions;
  private endTags: Set<string | undefined> | undefined;

  constructor(
    private readonly text: string,
    blocks: readonly Block[],
    readonly options: SanitizeOptions,
    readonly budget = new WorkBudget(text.length),
  ) {
    this.definitions = new Definitions(blocks, options);
  }

  /** Case-sensitive, so that a link's `</a>` does not count as closing `List<A>`. */
  hasEndTag(name: string): boolean {
    this.endTags ??= new Set(matchesOf(/<\/(\w+)/g, this.text).map((tag) => tag[1]));
    return this.endTags.has(name);
  }
}

/** What one pass over a block or a table cell finds. Offsets count from the start of `text`. */
export class Scan {
  readonly changes: TextChange[] = [];
  /** Everything that is not prose. */
  readonly markup: Markup[] = [];
  readonly code: Range[] = [];
  /** Runs of backticks that open no code span. */
  readonly unmatchedBackticks: Range[] = [];
  /** The text of links and of `<code>`, where GitHub looks for no mentions or references. */
  readonly exemptRanges: Range[] = [];
  readonly tags: Tag[] = [];
  /** The `[label]` after the text of each reference link. The range is empty where the text is the label. */
  readonly references: (Range & { label: string })[] = [];
  /** A URL before this offset is not an autolink, because it is inside code, a link or another URL. */
  unlinkedTo = 0;
  /** Cached, so that many unclosed comments do not each search the rest of the text. */
  lastCommentEnd: number | undefined;

  constructor(
    readonly text: string,
    /** In an HTML block, backticks, backslashes and brackets mean nothing. */
    readonly isHtml: boolean,
    readonly context: DocumentContext,
    /** Turns off every fast path, so that tests can check that the result is the same. */
    readonly thorough = false,
  ) {}

  get options(): SanitizeOptions {
    return this.context.options;
  }

  skip(start: number, end: number, rendersAs: string): number {
    this.markup.push({ start, end, rendersAs });
    return end;
  }

  replace(start: number, end: number, text: string, edit: Edit): number {
    this.changes.push(change(start, end, text, edit));
    return this.skip(start, end, NON_TEXT);
  }

  /** Formats the replacement for a range as code, with a space between it and any adjacent backtick or backslash. */
  asCode(content: string, start: number, end: number): string {
    if (this.isHtml) return `<code>${content.replaceAll('&', '&amp;')}</code>`;
    const joinsLast = this.changes.at(-1)?.end === start && this.changes.at(-1)?.text.endsWith('`');
    const before = joinsLast || this.text[start - 1] === '`' || this.text[start - 1] === '\\' ? ' ' : '';
    return `${before}\`${content}\`${this.text[end] === '`' ? ' ' : ''}`;
  }

  /** Replaces a blocked URL that has no link text. */
  block(start: number, end: number, { edit, shown }: Blocked): number {
    const redacted = this.text[start - 1] === ']' ? ` ${REDACTED}` : REDACTED;
    return this.replace(start, end, shown ? this.asCode(shown, start, end) : redacted, edit);
  }

  /** The note that follows the text of a link whose URL was removed. */
  blockedNote({ shown }: Blocked): string {
    return shown ? `(${this.asCode(shown, -1, -1)})` : REDACTED;
  }
}
