import MarkdownIt, { type Token } from 'markdown-it';
import { ghAwMarker, type Marker, splitTrailer, withTrailer } from '../../lib/github/markers/marker.js';
import { type Outline, outline } from '../../lib/sanitize/blocks.js';
import { isolateLabels } from '../../lib/sanitize/labels.js';
import { Failure } from '../../lib/util/errors.js';
import { paragraphs } from '../../lib/util/markdown.js';
import { slug } from '../../lib/util/names.js';
import { count } from '../../lib/util/text.js';

/** The HTML comments that start and end a region of a body. */
export type RegionMarkers = readonly [start: string, end: string];

const PROBE = '<!-- end -->';
/** The terminators of the HTML blocks that a blank line does not end, except for `RAW_ELEMENT` blocks. */
const HTML_CLOSERS = ['-->', '?>', ']]>', '>'];
const RAW_ELEMENT = /^\s*<(pre|script|style|textarea)\b/i;

function tooComplex(): Failure {
  return new Failure(
    'The current body is too complex to add to safely. Simplify its Markdown, or use the operation "replace".',
  );
}

function parseOutline(text: string): Outline {
  const found = outline(text);
  if (!found) throw tooComplex();
  return found;
}

/**
 * The offsets at which an HTML comment is a top-level block. A copy inside code, which the agent can write, is ignored.
 */
function positionsOf(line: string, { blocks }: Outline): number[] {
  return blocks
    .filter(({ kind, container, text }) => kind === 'html' && container === 0 && text.trim() === line)
    .map(({ start }) => start);
}

export function within([start, end]: RegionMarkers, content: string): string {
  return paragraphs(start, content, end);
}

/** The text before and after a region, without its bounds; `undefined` where the text has no such region. */
export function around(text: string, [start, end]: RegionMarkers): [before: string, after: string] | undefined {
  if (!text.includes(start)) return undefined;
  const blocks = parseOutline(text);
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
 * Closes any block that the existing text leaves open. Otherwise that block could end inside the agent's code block,
 * and the rest of that code would render as Markdown.
 */
function closeOpenBlocks(text: string): string {
  const hasNoOpenBlock = (candidate: string): boolean => {
    const probed = `${candidate}\n\n${PROBE}`;
    return (
      positionsOf(PROBE, parseOutline(probed)).some((position) => position > candidate.length) &&
      lastBlock(probed) === PROBE
    );
  };
  if (hasNoOpenBlock(text)) return text;
  const element = RAW_ELEMENT.exec(lastBlock(text))?.[1];
  const closers = [parseOutline(text).closer ?? [], element ? `</${element}>` : [], HTML_CLOSERS].flat();
  const closed = closers.map((closer) => `${text}\n${closer}`).find(hasNoOpenBlock);
  if (closed === undefined) throw tooComplex();
  return closed;
}

export interface BodyEdit {
  readonly operation: 'append' | 'prepend' | 'replace' | 'replace-island';
  /** The agent's text, after the policy's header. */
  readonly text: string;
  readonly footer: string;
  readonly marker: Marker;
  /**
   * The keys of later items. If they were written first, this edit erases their text, so it removes their markers too.
   */
  readonly overwrites?: readonly string[];
}

/** How many edit markers of other runs a body keeps, so that a re-run of one of those runs repeats nothing. */
const MAX_EDIT_MARKERS = 20;
const FOOTER: RegionMarkers = ['<!-- safe-outputs:footer-start -->', '<!-- safe-outputs:footer-end -->'];

function withIsland(old: string, { text, marker: { workflow = '' } }: BodyEdit): string {
  const name = slug(workflow);
  const ours: RegionMarkers = [
    `<!-- safe-outputs:island-start:${name} -->`,
    `<!-- safe-outputs:island-end:${name} -->`,
  ];
  const ghAwIsland: RegionMarkers = [
    `<!-- gh-aw-island-start:${workflow} -->`,
    `<!-- gh-aw-island-end:${workflow} -->`,
  ];
  const [before, after] = around(old, ours) ?? around(old, ghAwIsland) ?? [old && paragraphs(old, '---'), ''];
  return paragraphs(before, within(ours, text), after);
}

function joinWithRule(first: string, second: string): string {
  return first && second ? paragraphs(first, '---', second) : first || second;
}

function combine(current: string, edit: BodyEdit): string {
  if (edit.operation === 'replace') return edit.text;
  // Only the latest edit keeps its footer.
  const old = closeOpenBlocks(paragraphs(...(around(current, FOOTER) ?? [current])).trimEnd());
  const text = isolateLabels(edit.text, old, edit.marker.key.slice(0, 8));
  if (edit.operation === 'replace-island') return withIsland(old, { ...edit, text });
  return edit.operation === 'append' ? joinWithRule(old, text) : joinWithRule(text, old);
}

/** The markers that the post was created with. A gh-aw marker is converted if the edit would remove or hide it. */
function creationMarkers(markers: readonly Marker[], before: string, after: string): Marker[] {
  const own = markers.filter(({ role }) => role !== 'edit');
  const inherited = own.length === 0 && ghAwMarker(before);
  return inherited && JSON.stringify(ghAwMarker(after)) !== JSON.stringify(inherited) ? [inherited] : own;
}

/**
 * Applies the edit to a body and adds its marker. Markers stay at the end of the body, the only place they are read.
 */
export function rewrite(body: string, edit: BodyEdit, limit: number): string {
  const { text: current, markers } = splitTrailer(body);
  const text = paragraphs(combine(current, edit), edit.footer && within(FOOTER, edit.footer));
  const edits = markers.filter(({ role, key }) => role === 'edit' && !edit.overwrites?.includes(key));
  const withEditMarkers = (amount: number): string => {
    const kept = edits.filter(({ run }, index) => index >= edits.length - amount || (run && run === edit.marker.run));
    return withTrailer(text, [...creationMarkers(markers, current, text), ...kept, edit.marker]);
  };
  const fitting = [MAX_EDIT_MARKERS, 0].map(withEditMarkers).find(({ length }) => length <= limit);
  if (fitting !== undefined) return fitting;
  const hint = edit.operation === 'replace' ? 'Send less text.' : 'Shorten the body, or use the operation "replace".';
  throw new Failure(
    `The body would have ${count(withEditMarkers(0).length, 'character')}, and GitHub takes ${limit.toLocaleString('en-US')}. ${hint}`,
  );
}
