import type { Token } from 'markdown-it';
import { AMBIGUOUS, change, type TextChange } from './edits.js';
import { FOOTNOTE, parseBlocks } from './parser.js';

export type BlockKind = 'paragraph' | 'footnote' | 'heading' | 'row' | 'html' | 'definition' | 'code';

/** A block that holds no other blocks. */
export interface Block {
  kind: BlockKind;
  /** Where `text` starts in the whole text. */
  start: number;
  /** The block's source, with spaces in place of its quote markers, so that offsets carry over. */
  text: string;
  /** Which quote or list item it stands in; 0 for none. */
  container: number;
}

export interface Outline {
  blocks: Block[];
  /** The blank lines to put in, so that every parser finds these blocks. */
  separations: TextChange[];
  /** The marks that end a fence, or a `<pre>` block, that would else take in whatever follows the text. */
  closer?: string;
  /** The work that it took. */
  steps: number;
}

/** Stands for a footer: a block that takes it in was left open. */
const PROBE = '\n\n.';
/** GitHub stops counting a fence's marks here, so a shorter fence could close a longer one. */
const MAX_FENCE = 255;
const CONTAINER_MARKS = /^(?:[ \t>]|(?:[-+*]|\d{1,9}[.)])(?=[ \t]))*/;
const KINDS = new Map<string, BlockKind>([
  ['paragraph_open', 'paragraph'],
  ['heading_open', 'heading'],
  ['tr_open', 'row'],
  ['html_block', 'html'],
  ['reference_definition', 'definition'],
  ['fence', 'code'],
  ['code_block', 'code'],
]);

/** markdown-it gives positions as line numbers. These lead back to the text with its own line ends and tabs. */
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
function blankQuoteMarks(source: string, depth: number): string {
  return source.replace(/[\r\n][ \t>]+/g, (prefix) => {
    let left = depth;
    return prefix.replaceAll('>', (mark) => (left-- > 0 ? ' ' : mark));
  });
}

/** Whether GitHub may read a block as more of the one that ends on the line before it. */
function mayContinue(before: Block, token: Token, kind: BlockKind): boolean {
  if (before.kind === 'code' || before.kind === 'html' || before.kind === 'heading') return false;
  if (token.type === 'code_block') return true;
  if (kind === 'footnote') return before.kind !== 'footnote';
  return before.kind === 'definition' && kind !== 'definition' && token.markup[0] !== '#';
}

/** GitHub goes on with an empty list item past a line of nothing but spaces. */
function findPaddedLines(tokens: Token[], lines: Lines): number[] {
  return tokens
    .filter(({ type }, index) => type === 'list_item_open' && tokens[index + 1]?.type === 'list_item_close')
    .map(({ map }) => (map?.[0] ?? 0) + 1)
    .filter((line) => /^[ \t>]*(?: {2}|\t ?)[\r\n]/.test(lines.slice(line, line + 1)));
}

/** The block that a token opens, without the marks of its containers. */
function blockOf(
  kind: BlockKind,
  [from, to]: [number, number],
  lines: Lines,
  container: number,
  quotes: number,
): Block {
  const source = lines.slice(from, to);
  const marks = kind === 'code' ? 0 : (CONTAINER_MARKS.exec(source)?.[0].length ?? 0);
  const text = quotes > 0 ? blankQuoteMarks(source.slice(marks), quotes) : source.slice(marks);
  const isFootnote = (kind === 'paragraph' || kind === 'heading') && FOOTNOTE.test(text);
  return { kind: isFootnote ? 'footnote' : kind, start: lines.startOf(from) + marks, text, container };
}

export function isIndented({ kind, text }: Block): boolean {
  return kind === 'code' && /^(?: {0,3}\t| {4})/.test(text);
}

/** Splits a text into its blocks. Undefined if it is too complex to be read with certainty. */
export function outline(text: string): Outline | undefined {
  // `join` gives a flat string, which is read faster than the rope that `+` gives.
  const parse = parseBlocks([text, PROBE].join(''));
  if (!parse || parse.tokens.some(({ markup }) => markup.length > MAX_FENCE)) return undefined;
  const { tokens, unclear } = parse;
  const lines = new Lines(text);
  const blocks: Block[] = [];
  const containers: number[] = [];
  let quotes = 0;
  let lastLine = -1;
  let opened = 0;
  for (const token of tokens) {
    const { type, tag, nesting, map } = token;
    if (tag === 'blockquote') quotes += nesting;
    if (tag === 'blockquote' || tag === 'li') {
      if (nesting > 0) containers.push(++opened);
      else containers.pop();
    }
    const kind = KINDS.get(type);
    if (!kind || !map || lines.startOf(map[0]) === text.length) continue;
    const block = blockOf(kind, map, lines, containers.at(-1) ?? 0, quotes);
    const before = map[0] === lastLine ? blocks.at(-1) : undefined;
    if (before && mayContinue(before, token, block.kind)) unclear.add(map[0]);
    // To GitHub, indented lines are part of a footnote, which a line right under them would carry on.
    if (before && isIndented(before) && blocks.at(-2)?.kind === 'footnote') unclear.add(map[0]);
    blocks.push(block);
    lastLine = map[1];
  }
  const separations = [...unclear, ...findPaddedLines(tokens, lines)]
    .map((line) => lines.startOf(line))
    .map((at) => change(at, at, lineBreakBefore(text, at), AMBIGUOUS));
  return { blocks, separations, closer: closerOf(tokens.at(-1), blocks.at(-1)), steps: parse.steps + blocks.length };
}

function lineBreakBefore(text: string, at: number): string {
  return text.startsWith('\r\n', at - 2) ? '\r\n' : text.charAt(at - 1);
}

function closerOf(last: Token | undefined, block: Block | undefined): string | undefined {
  if (last?.type === 'fence') return last.markup;
  return last?.type === 'html_block' && /^<pre/i.test(block?.text ?? '') ? '</pre>' : undefined;
}
