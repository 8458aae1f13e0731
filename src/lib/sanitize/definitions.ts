import { decodeHTMLStrict } from 'entities/decode';
import type { Block } from './blocks.js';
import { COMMENT_REMOVED, change, escapeAt, type TextChange } from './edits.js';
import { type Blocked, blockedLink, isIssueUrl } from './links.js';
import type { SanitizeOptions } from './options.js';
import { parser, TASK } from './parser.js';

/** Where a link leads. */
export interface LinkTarget {
  blocked: Blocked | undefined;
  isIssue: boolean;
}

export const LABEL = String.raw`\[((?:\\[^]|[^\\[\]]){0,1000})\]`;
const DEFINITION = new RegExp(
  String.raw`^${LABEL}:[ \t\r\n]*(?:<((?:\\.|[^\\>])*)>|([^ \t\r\n]+))(?=[ \t]*(?:[\r\n]|$)|\s+["'(])`,
);
/** A label with an unclosed code span or a tag would hide that markup wherever the label is used. */
const PLAIN_LABEL = /^(?:[^`<]|(?<![`\\])`[^`]+`(?!`)){1,250}$/;
/** Parsers differ on a backslash before a backslash or a line's end, and on a line that could underline a heading. */
const AMBIGUOUS_DEFINITION = /\\[\\\r\n]|[\r\n][ \t]*[-=|:][-=|: \t]*(?:[\r\n]|$)|>["'(]|<!--/;
/** `[//]: # (…)` is a common way to write a comment in Markdown. */
const COMMENT = /^[^\]]*\]:[ \t]*(?:#|<>)[ \t]+["'(]/;

/** Checks a link destination, given as it is written in Markdown. */
export function targetOf(destination: string, options: SanitizeOptions): LinkTarget {
  const { unescapeAll, unescapeMd } = parser().utils;
  const url = unescapeAll(destination);
  let blocked = blockedLink(url, options);
  // GitHub decodes entities first and backslash escapes second, so an entity can produce an escape.
  // https://github.com/github/cmark-gfm/blob/master/src/inlines.c
  if (destination.includes('&')) blocked ??= blockedLink(unescapeMd(decodeHTMLStrict(destination)), options);
  return { blocked, isIssue: isIssueUrl(url) };
}

/** Folds spaces, and the case of Latin, Greek and Cyrillic letters, only as far as every parser does. */
function plainKey(label: string): string {
  const spaced = label.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '');
  return spaced.replace(/[A-Z\u00c0-\u00de\u0391-\u03a9\u0400-\u042f]/g, (letter) => letter.toLowerCase());
}

/**
 * A text's link definitions, such as `[1]: https://…`.
 * https://github.github.com/gfm/#link-reference-definitions
 */
export class Definitions {
  readonly changes: TextChange[] = [];
  private readonly targets = new Map<string, LinkTarget & { label: string }>();

  constructor(blocks: readonly Block[], options: SanitizeOptions) {
    for (const block of blocks) {
      if (block.text[0] !== '[' || block.kind === 'code' || block.kind === 'row') continue;
      if (block.kind === 'definition') this.read(block, options);
      else this.escapeLookalike(block, options);
    }
  }

  private read({ text, start, container }: Block, options: SanitizeOptions): void {
    const [, label = '', inAngles, bare] = DEFINITION.exec(text) ?? [];
    const target = targetOf(inAngles ?? bare ?? '', options);
    const removal = COMMENT.test(text) ? COMMENT_REMOVED : target.blocked?.edit;
    if (removal)
      this.changes.push(change(start, start + (container === 0 ? text : text.trimEnd()).length, '', removal));
    if (target.blocked || (PLAIN_LABEL.test(label) && !AMBIGUOUS_DEFINITION.test(text))) this.add(label, target);
    else if (!removal) this.changes.push(escapeAt(start));
  }

  /**
   * GitHub accepts definitions that markdown-it does not, such as one after a task's checkbox.
   * https://github.com/github/cmark-gfm/blob/master/extensions/tasklist.c
   */
  private escapeLookalike({ kind, text, start }: Block, options: SanitizeOptions): void {
    const checkbox = TASK.exec(text)?.[0].length ?? 0;
    const match = DEFINITION.exec(text.slice(checkbox));
    if (!match) return;
    const destination = match[2] ?? match[3] ?? '';
    // Only a wiki parses a footnote as a link definition, and an absolute URL in one is checked as a bare link anyway.
    // https://docs.github.com/en/get-started/writing-on-github/getting-started-with-writing-and-formatting-on-github/basic-writing-and-formatting-syntax#footnotes
    const isHarmless =
      kind === 'footnote' && (/^https?:\/\/\w/.test(destination) || !targetOf(destination, options).blocked);
    if (!isHarmless) this.changes.push(escapeAt(start + checkbox));
  }

  private add(label: string, target: LinkTarget): void {
    const key = parser().utils.normalizeReference(label);
    if (!this.targets.has(key)) this.targets.set(key, { blocked: target.blocked, isIssue: target.isIssue, label });
  }

  get isEmpty(): boolean {
    return this.targets.size === 0;
  }

  find(label: string): LinkTarget | 'ambiguous' | undefined {
    const target = this.targets.get(parser().utils.normalizeReference(label));
    return !target || target.label === label || plainKey(target.label) === plainKey(label) ? target : 'ambiguous';
  }
}
