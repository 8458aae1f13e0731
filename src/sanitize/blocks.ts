import type { Token } from 'markdown-it';
import { AMBIGUOUS, type Change, change, matchAt, matchesOf } from './edits.js';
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
  separations: Change[];
  /** The marks that end a fence, or a `<pre>` block, that would else take in whatever follows the text. */
  closer?: string;
}

/** Stands for a footer: a block that takes it in was left open. */
const PROBE = '\n\n.';
/** GitHub stops counting a fence's marks here, so a shorter fence could close a longer one. */
const MAX_FENCE = 255;
const CONTAINER_MARKS = /(?:[ \t>]|(?:[-+*]|\d{1,9}[.)])(?=[ \t]))*/y;
const KINDS: Record<string, BlockKind | undefined> = {
  paragraph_open: 'paragraph',
  heading_open: 'heading',
  tr_open: 'row',
  html_block: 'html',
  reference_definition: 'definition',
  fence: 'code',
  code_block: 'code',
};

function lineStarts(text: string): number[] {
  if (text.includes('\r')) return [0, ...matchesOf(/\r\n?|\n/g, text).map((end) => end.index + end[0].length)];
  const starts = [0];
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return starts;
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

/** Splits a text into its blocks. Undefined if it is too complex to be read with certainty. */
export function outline(text: string): Outline | undefined {
  const parse = parseBlocks(text + PROBE);
  if (!parse) return undefined;
  const { tokens, unclear } = parse;
  const starts = lineStarts(text);
  const blocks: Block[] = [];
  const containers: number[] = [];
  let quotes = 0;
  let lastLine = -1;
  for (const token of tokens) {
    const { type, map } = token;
    if (type === 'blockquote_open' || type === 'list_item_open') containers.push(blocks.length + 1);
    else if (type === 'blockquote_close' || type === 'list_item_close') containers.pop();
    if (token.tag === 'blockquote') quotes += token.nesting;
    let kind = KINDS[type];
    const lineStart = map ? starts[map[0]] : undefined;
    if (!kind || !map || lineStart === undefined) continue;
    const marks = kind === 'code' ? '' : (matchAt(CONTAINER_MARKS, text, lineStart)?.[0] ?? '');
    const start = lineStart + marks.length;
    const isSetext = kind === 'heading' && token.markup[0] !== '#';
    const source = text.slice(start, starts[map[1]] ?? text.length);
    if ((kind === 'paragraph' || isSetext) && FOOTNOTE.test(source)) kind = 'footnote';
    const before = map[0] === lastLine ? blocks.at(-1) : undefined;
    if (before && mayContinue(before, token, kind)) unclear.add(map[0]);
    if (token.markup.length > MAX_FENCE) return undefined;
    const blanked = quotes > 0 ? blankQuoteMarks(source, quotes) : source;
    blocks.push({ kind, start, text: blanked, container: containers.at(-1) ?? 0 });
    lastLine = map[1];
  }
  const separations = [...unclear]
    .map((line) => starts[line] ?? 0)
    .map((at) => change(at, at, lineBreakBefore(text, at), AMBIGUOUS));
  return { blocks, separations, closer: closerOf(tokens.at(-1), blocks.at(-1)) };
}

function lineBreakBefore(text: string, at: number): string {
  return text.startsWith('\r\n', at - 2) ? '\r\n' : text.charAt(at - 1);
}

function closerOf(last: Token | undefined, block: Block | undefined): string | undefined {
  if (last?.type === 'fence') return last.markup;
  return last?.type === 'html_block' && /^<pre/i.test(block?.text ?? '') ? '</pre>' : undefined;
}
