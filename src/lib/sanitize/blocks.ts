import type { Token } from 'markdown-it';
import { matchEnd } from '../util/patterns.js';
import { AMBIGUOUS, change, type TextChange } from './edits.js';
import { FOOTNOTE, type ParseResult, parseBlocks } from './parser.js';

export type BlockKind = 'paragraph' | 'footnote' | 'heading' | 'row' | 'html' | 'definition' | 'code';

/** A block that holds no other blocks. */
export interface Block {
  kind: BlockKind;
  /** Where `text` starts in the whole text. */
  start: number;
  /** The block's source, with spaces in place of its quote markers, so that offsets carry over. */
  text: string;
  /** The id of the block quote or list item that contains it, or 0 at the top level. */
  container: number;
}

export interface Outline {
  blocks: Block[];
  /** The blank lines to insert so that every parser finds the same blocks. */
  separations: TextChange[];
  /** The closing fence or `</pre>` of an unclosed block, which would otherwise swallow whatever follows the text. */
  closer?: string;
  /** The cost of parsing, in `WorkBudget` steps. */
  steps: number;
  parse: ParseResult;
}

/** Appended before parsing, as a footer would be. A block that swallows it is unclosed. */
const PROBE = '\n\n.';
/**
 * GitHub caps a fence's length at this, so a shorter fence could close a longer one.
 * https://github.com/github/cmark-gfm/blob/master/src/blocks.c
 */
const MAX_FENCE = 255;
const CONTAINER_MARKERS = /(?:[ \t>]|(?:[-+*]|\d{1,9}[.)])(?=[ \t]))*/y;
const KINDS = new Map<string, BlockKind>([
  ['paragraph_open', 'paragraph'],
  ['heading_open', 'heading'],
  ['tr_open', 'row'],
  ['html_block', 'html'],
  ['reference_definition', 'definition'],
  ['fence', 'code'],
  ['code_block', 'code'],
]);

/** Maps markdown-it's line numbers to offsets in the original text, with its own line endings and tabs. */
class Lines {
  private readonly starts = [0];

  constructor(private readonly text: string) {
    const ends = text.includes('\r') ? text.replace(/\r(?!\n)/g, '\n') : text;
    for (let end = ends.indexOf('\n'); end >= 0; end = ends.indexOf('\n', end + 1)) this.starts.push(end + 1);
  }

  startOf(line: number): number {
    return this.starts[line] ?? this.text.length;
  }

  slice(from: number, to: number): string {
    return this.text.slice(this.startOf(from), this.startOf(to));
  }
}

/** Blanks up to `depth` quote markers on each line after the first. */
function blankQuoteMarkers(source: string, depth: number): string {
  return source.replace(/[\r\n][ \t>]+/g, (prefix) => {
    let left = depth;
    return prefix.replaceAll('>', (mark) => (left-- > 0 ? ' ' : mark));
  });
}

/** Whether GitHub may parse a block as a continuation of the block that ends on the previous line. */
function mayContinue(previous: Block, token: Token, kind: BlockKind): boolean {
  if (previous.kind === 'code' || previous.kind === 'html' || previous.kind === 'heading') return false;
  if (token.type === 'code_block') return true;
  if (kind === 'footnote') return previous.kind !== 'footnote';
  return previous.kind === 'definition' && kind !== 'definition' && token.markup[0] !== '#';
}

/**
 * GitHub continues an empty list item past a line that has only spaces.
 * https://github.com/github/cmark-gfm/blob/master/src/blocks.c
 */
function findPaddedLines(tokens: Token[], lines: Lines): number[] {
  const padded: number[] = [];
  for (let index = 1; index < tokens.length; index++) {
    const opening = tokens[index - 1];
    if (opening?.type !== 'list_item_open' || tokens[index]?.type !== 'list_item_close') continue;
    const line = (opening.map?.[0] ?? 0) + 1;
    if (/^[ \t>]*(?: {2}|\t ?)[\r\n]/.test(lines.slice(line, line + 1))) padded.push(line);
  }
  return padded;
}

/** The block that a token opens, without its quote and list markers. */
function blockOf(kind: BlockKind, map: [number, number], lines: Lines, container: number, quotes: number): Block {
  const source = lines.slice(map[0], map[1]);
  const marks = kind === 'code' ? 0 : matchEnd(CONTAINER_MARKERS, source, 0);
  const text = quotes > 0 ? blankQuoteMarkers(source.slice(marks), quotes) : source.slice(marks);
  const isFootnote = text[0] === '[' && (kind === 'paragraph' || kind === 'heading') && FOOTNOTE.test(text);
  return { kind: isFootnote ? 'footnote' : kind, start: lines.startOf(map[0]) + marks, text, container };
}

export function isIndented({ kind, text }: Block): boolean {
  return kind === 'code' && /^(?: {0,3}\t| {4})/.test(text);
}

/** Splits a text into its blocks. Returns undefined if it is too complex to parse reliably. */
export function outline(text: string, earlier?: ParseResult): Outline | undefined {
  // `join` gives a flat string, which is read faster than the rope that `+` gives.
  const parse = parseBlocks([text, PROBE].join(''), earlier);
  if (!parse) return undefined;
  const { tokens } = parse;
  const ambiguous = new Set(parse.ambiguous);
  const lines = new Lines(text);
  const blocks: Block[] = [];
  const containers: number[] = [];
  let quotes = 0;
  let lastLine = -1;
  let opened = 0;
  for (const token of tokens) {
    const { type, tag, nesting, map, markup } = token;
    if (markup.length > MAX_FENCE) return undefined;
    if (tag === 'blockquote') quotes += nesting;
    if (tag === 'blockquote' || tag === 'li') {
      if (nesting > 0) containers.push(++opened);
      else containers.pop();
    }
    const kind = KINDS.get(type);
    if (!kind || !map || lines.startOf(map[0]) === text.length) continue;
    const block = blockOf(kind, map, lines, containers.at(-1) ?? 0, quotes);
    const previous = map[0] === lastLine ? blocks.at(-1) : undefined;
    if (previous && mayContinue(previous, token, block.kind)) ambiguous.add(map[0]);
    // GitHub parses indented lines as part of the footnote, so a line directly below them would continue it.
    // https://github.com/github/cmark-gfm/blob/master/src/blocks.c
    if (previous && isIndented(previous) && blocks.at(-2)?.kind === 'footnote') ambiguous.add(map[0]);
    blocks.push(block);
    lastLine = map[1];
  }
  const separations: TextChange[] = [];
  for (const line of [...ambiguous, ...findPaddedLines(tokens, lines)]) {
    const at = lines.startOf(line);
    separations.push(change(at, at, lineBreakBefore(text, at), AMBIGUOUS));
  }
  const closer = closerOf(tokens.at(-1), blocks.at(-1));
  return { blocks, separations, closer, steps: parse.steps + blocks.length, parse };
}

function lineBreakBefore(text: string, at: number): string {
  return text.startsWith('\r\n', at - 2) ? '\r\n' : text.charAt(at - 1);
}

function closerOf(last: Token | undefined, block: Block | undefined): string | undefined {
  if (last?.type === 'fence') return last.markup;
  return last?.type === 'html_block' && /^<pre/i.test(block?.text ?? '') ? '</pre>' : undefined;
}
