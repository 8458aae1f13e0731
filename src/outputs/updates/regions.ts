import MarkdownIt, { type Token } from 'markdown-it';
import { type Outline, outline } from '../../lib/sanitize/blocks.js';
import { Failure } from '../../lib/util/errors.js';
import { paragraphs } from '../../lib/util/markdown.js';

/** The hidden lines before and after a part of a body. */
export type Bounds = readonly [start: string, end: string];

const PROBE = '<!-- end -->';
/** What ends each kind of HTML block that a blank line does not end, but for those of `RAW_ELEMENT`. */
const HTML_CLOSERS = ['-->', '?>', ']]>', '>'];
const RAW_ELEMENT = /^\s*<(pre|script|style|textarea)\b/i;

function tangled(): Failure {
  return new Failure(
    'The present body is too tangled to add to safely. Simplify its Markdown, or use the operation "replace".',
  );
}

function read(text: string): Outline {
  const found = outline(text);
  if (!found) throw tangled();
  return found;
}

/** Where a hidden line stands by itself. A copy in code, which the agent can write, is only text. */
function positionsOf(line: string, { blocks }: Outline): number[] {
  return blocks
    .filter(({ kind, container, text }) => kind === 'html' && container === 0 && text.trim() === line)
    .map(({ start }) => start);
}

export function within([start, end]: Bounds, content: string): string {
  return paragraphs(start, content, end);
}

/** The text before and after a region, without its bounds; `undefined` where the text has no such region. */
export function around(text: string, [start, end]: Bounds): [before: string, after: string] | undefined {
  if (!text.includes(start)) return undefined;
  const blocks = read(text);
  const to = positionsOf(end, blocks).at(-1) ?? -1;
  const from = positionsOf(start, blocks).findLast((position) => position < to);
  if (from === undefined) return undefined;
  return [text.slice(0, from).trimEnd(), text.slice(to + end.length).replace(/^\s*\n/, '')];
}

/** `outline` reads a tag that the sanitizer would escape, such as `<script>`, as text. Nothing escapes it here. */
function lastBlock(text: string): string {
  const markdown = new MarkdownIt({ html: true });
  const tokens: Token[] = [];
  markdown.block.parse(text.replace(/\r\n?/g, '\n'), markdown, {}, tokens);
  return tokens.at(-1)?.content.trim() ?? '';
}

/**
 * Somebody's text, with any block that it leaves open closed. Such a block would end inside the agent's code, and
 * leave the rest of that code live.
 */
export function sealed(text: string): string {
  const isSealed = (candidate: string): boolean => {
    const probed = `${candidate}\n\n${PROBE}`;
    return (
      positionsOf(PROBE, read(probed)).some((position) => position > candidate.length) && lastBlock(probed) === PROBE
    );
  };
  if (isSealed(text)) return text;
  const element = RAW_ELEMENT.exec(lastBlock(text))?.[1];
  const closers = [read(text).closer ?? [], element ? `</${element}>` : [], HTML_CLOSERS].flat();
  const closed = closers.map((closer) => `${text}\n${closer}`).find(isSealed);
  if (closed === undefined) throw tangled();
  return closed;
}
