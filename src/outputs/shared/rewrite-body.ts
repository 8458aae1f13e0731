import MarkdownIt, { type Token } from 'markdown-it';
import { ghAwMarker, type Marker, splitTrailer, withTrailer } from '../../lib/github/markers/marker.js';
import { type Outline, outline } from '../../lib/sanitize/blocks.js';
import { isolateLabels } from '../../lib/sanitize/labels.js';
import { Failure } from '../../lib/util/errors.js';
import { paragraphs } from '../../lib/util/markdown.js';
import { slug } from '../../lib/util/names.js';
import { count } from '../../lib/util/text.js';

/** The hidden lines before and after a part of a body. */
export type RegionMarkers = readonly [start: string, end: string];

const PROBE = '<!-- end -->';
/** What ends each kind of HTML block that a blank line does not end, but for those of `RAW_ELEMENT`. */
const HTML_CLOSERS = ['-->', '?>', ']]>', '>'];
const RAW_ELEMENT = /^\s*<(pre|script|style|textarea)\b/i;

function tooComplex(): Failure {
  return new Failure(
    'The present body is too tangled to add to safely. Simplify its Markdown, or use the operation "replace".',
  );
}

function read(text: string): Outline {
  const found = outline(text);
  if (!found) throw tooComplex();
  return found;
}

/** Where a hidden line stands by itself. A copy in code, which the agent can write, is only text. */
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
function closeOpenBlocks(text: string): string {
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
  if (closed === undefined) throw tooComplex();
  return closed;
}

export interface BodyEdit {
  readonly operation: 'append' | 'prepend' | 'replace' | 'replace-island';
  /** The agent's text, after the policy's header. */
  readonly text: string;
  readonly footer: string;
  readonly marker: Marker;
  /** The keys of later items. If they were written before this one, it wipes their text, so their markers go too. */
  readonly overwrites?: readonly string[];
}

/** How many edits of other runs a body remembers, so that a re-run of one of those runs repeats nothing. */
const REMEMBERED_EDITS = 20;
const FOOTER: RegionMarkers = ['<!-- safe-outputs:footer-start -->', '<!-- safe-outputs:footer-end -->'];

function withIsland(old: string, { text, marker: { workflow = '' } }: BodyEdit): string {
  const name = slug(workflow);
  const ours: RegionMarkers = [
    `<!-- safe-outputs:island-start:${name} -->`,
    `<!-- safe-outputs:island-end:${name} -->`,
  ];
  const ghAws: RegionMarkers = [`<!-- gh-aw-island-start:${workflow} -->`, `<!-- gh-aw-island-end:${workflow} -->`];
  const [before, after] = around(old, ours) ?? around(old, ghAws) ?? [old && paragraphs(old, '---'), ''];
  return paragraphs(before, within(ours, text), after);
}

function ruled(first: string, second: string): string {
  return first && second ? paragraphs(first, '---', second) : first || second;
}

function combine(present: string, edit: BodyEdit): string {
  if (edit.operation === 'replace') return edit.text;
  // Only the latest edit keeps its footer.
  const old = closeOpenBlocks(paragraphs(...(around(present, FOOTER) ?? [present])).trimEnd());
  const text = isolateLabels(edit.text, old, edit.marker.key.slice(0, 8));
  if (edit.operation === 'replace-island') return withIsland(old, { ...edit, text });
  return edit.operation === 'append' ? ruled(old, text) : ruled(text, old);
}

/** The marker that the post was created under. gh-aw's is taken over where the edit would remove or hide it. */
function origin(markers: readonly Marker[], before: string, after: string): Marker[] {
  const own = markers.filter(({ role }) => role !== 'edit');
  const inherited = own.length === 0 && ghAwMarker(before);
  return inherited && JSON.stringify(ghAwMarker(after)) !== JSON.stringify(inherited) ? [inherited] : own;
}

/** A body with the edit made. Its trailer stays at the end, where its markers count, and gains the edit's. */
export function rewrite(body: string, edit: BodyEdit, limit: number): string {
  const { text: present, markers } = splitTrailer(body);
  const text = paragraphs(combine(present, edit), edit.footer && within(FOOTER, edit.footer));
  const edits = markers.filter(({ role, key }) => role === 'edit' && !edit.overwrites?.includes(key));
  const remembering = (amount: number): string => {
    const kept = edits.filter(({ run }, index) => index >= edits.length - amount || (run && run === edit.marker.run));
    return withTrailer(text, [...origin(markers, present, text), ...kept, edit.marker]);
  };
  const fitting = [REMEMBERED_EDITS, 0].map(remembering).find(({ length }) => length <= limit);
  if (fitting !== undefined) return fitting;
  const wayOut = edit.operation === 'replace' ? 'Send less text.' : 'Shorten the body, or use the operation "replace".';
  throw new Failure(
    `The body would have ${count(remembering(0).length, 'character')}, and GitHub takes ${limit.toLocaleString('en-US')}. ${wayOut}`,
  );
}
