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
/** A label with half a code span or a tag would hide them wherever it is used. */
const PLAIN_LABEL = /^(?:[^`<]|(?<![`\\])`[^`]+`(?!`)){1,250}$/;
/** Parsers differ on a backslash before a backslash or a line's end, and on a line that could underline a heading. */
const UNCLEAR = /\\[\\\r\n]|[\r\n][ \t]*[-=|:][-=|: \t]*(?:[\r\n]|$)|>["'(]|<!--/;
/** `[//]: # (…)` is a comment by another name. */
const COMMENT = /^[^\]]*\]:[ \t]*(?:#|<>)[ \t]+["'(]/;

/** Judges a destination as it is written in Markdown. */
export function targetOf(destination: string, options: SanitizeOptions): LinkTarget {
  const { unescapeAll, unescapeMd } = parser().utils;
  const url = unescapeAll(destination);
  let blocked = blockedLink(url, options);
  // GitHub decodes entities first and escapes second, so one can spell the other.
  if (destination.includes('&')) blocked ??= blockedLink(unescapeMd(decodeHTMLStrict(destination)), options);
  return { blocked, isIssue: isIssueUrl(url) };
}

/** Folds case and spaces only as far as every parser does. */
function plainKey(label: string): string {
  const spaced = label.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '');
  return spaced.replace(/[A-ZÀ-ÞΑ-ΩЀ-Я]/g, (letter) => letter.toLowerCase());
}

/** A text's link definitions, such as `[1]: https://…`. */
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
    if (target.blocked || (PLAIN_LABEL.test(label) && !UNCLEAR.test(text))) this.add(label, target);
    else if (!removal) this.changes.push(escapeAt(start));
  }

  /** GitHub takes more for a definition than markdown-it does, such as one behind a task's checkbox. */
  private escapeLookalike({ kind, text, start }: Block, options: SanitizeOptions): void {
    const checkbox = TASK.exec(text)?.[0].length ?? 0;
    const match = DEFINITION.exec(text.slice(checkbox));
    if (!match) return;
    const destination = match[2] ?? match[3] ?? '';
    // Only a wiki reads a footnote so, and a full address in one is judged as a bare link anyway.
    const isHarmless =
      kind === 'footnote' && (/^https?:\/\/\w/.test(destination) || !targetOf(destination, options).blocked);
    if (!isHarmless) this.changes.push(escapeAt(start + checkbox));
  }

  private add(label: string, target: LinkTarget): void {
    const key = parser().utils.normalizeReference(label);
    if (!this.targets.has(key)) this.targets.set(key, { ...target, label });
  }

  get isEmpty(): boolean {
    return this.targets.size === 0;
  }

  find(label: string): LinkTarget | 'unclear' | undefined {
    const target = this.targets.get(parser().utils.normalizeReference(label));
    return !target || target.label === label || plainKey(target.label) === plainKey(label) ? target : 'unclear';
  }
}
