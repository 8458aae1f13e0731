import { type Block, outline } from './blocks.js';
import { Definitions } from './definitions.js';
import { AMBIGUOUS, type Change, change, type Edit, escapeAt, matchesOf, type Range, type Sanitized } from './edits.js';
import { readMarkup } from './inline.js';
import { findBlockedUrls } from './links.js';
import { Allowance, madeInert } from './names.js';
import { type SanitizeOptions, STRICT } from './options.js';
import { FOOTNOTE } from './parser.js';
import { readProse } from './prose.js';
import type { Cleaning } from './rounds.js';
import { Scan } from './scan.js';
import { OpenTags, type Place } from './tags.js';

/** Nothing can be live, hidden or left open without one of these. */
const SUSPECT = /[@&<]|\\[!-/:-@[-`{-~]|#(?:\d|aw_)|gh-\d|\][(:]|:\/\/|www\.|```|~~~/i;
const SLASH_COMMAND = /^((?:[ \t]*[\r\n])* {0,3})(\/[a-z][\w-]*)(?![\w/-]|\.\w)/i;
const DASH_ROW = /([\r\n][ \t]*)(?=[|: \t]*-)[-|:][-|: \t]*(?=[\r\n]|$)/g;
const CELL = /(?:\\\||[^|])+/g;
/** A footnote is a container on GitHub, so a line of it that starts like this could open a block there. */
const OPENS_BLOCK =
  /(?:^|[\r\n])[ \t]*(?:[-+*_=#>|:~]{1,6}(?![\w])|>|<(?!https:)|```|~~~|\d+[.)]|\[[^\]]*(?:\]:|[\r\n])|[\r\n]\s*\S)/;

/** The stretches of a block that are read by themselves: the cells of a row, or else the whole. */
function partsOf({ kind, text, start }: Block): { text: string; start: number }[] {
  if (kind !== 'row') return [{ text, start }];
  return matchesOf(CELL, text).map((cell) => ({ text: cell[0], start: start + cell.index }));
}

/** Escapes what GitHub could take for a table or a footnote with blocks of its own. */
function findUnclearLines(block: Block, next: Block | undefined): Change[] {
  const { kind, text, start, container } = block;
  if (kind === 'footnote') {
    const isIndented = next !== undefined && next.kind === 'code' && /^(?: {0,3}\t| {4})/.test(next.text);
    const holdsBlocks =
      OPENS_BLOCK.test(text.replace(FOOTNOTE, '').replaceAll('\r\n', '\n')) || (isIndented && SUSPECT.test(next.text));
    if (container !== 0 || holdsBlocks) return [escapeAt(start)];
  }
  if ((kind !== 'paragraph' && kind !== 'heading') || !text.includes('-')) return [];
  return matchesOf(DASH_ROW, text)
    .filter((row) => kind === 'paragraph' || row.index + row[0].length < text.trimEnd().length)
    .map((row) => escapeAt(start + row.index + (row[1]?.length ?? 0)));
}

/** After a stray backtick GitHub misses some code spans, and a stray one could pair with those that we add. */
function escapeStrays(scan: Scan): void {
  const first = scan.strays[0];
  if (!first) return;
  const spansAfter = scan.code.filter(({ start }) => start > first.start);
  const atRisk = spansAfter.length > 1 && SUSPECT.test(scan.text.slice(first.start));
  if (!atRisk && !scan.changes.some(({ text }) => text.includes('`'))) return;
  for (const { start, end } of scan.strays) scan.changes.push(change(start, end, '\\`'.repeat(end - start), AMBIGUOUS));
}

function closing(text: string, separator: string, closer: string, what: string): Change {
  const edit: Edit = { reason: 'unclosed', detail: `open ${what} closed` };
  return change(text.length, text.length, (text.endsWith('\n') ? separator.slice(1) : separator) + closer, edit);
}

function findSlashCommand(text: string): Change[] {
  const [whole, lead = '', command] = SLASH_COMMAND.exec(text) ?? [];
  if (!whole || !command) return [];
  const code = `\`${command}\`${text[whole.length] === '`' ? ' ' : ''}`;
  return [change(lead.length, whole.length, code, madeInert('slash-command', command))];
}

/** One reading of a text. `thorough` turns off every short cut, and must make no difference. */
export function findInMarkdown(text: string, options: SanitizeOptions, thorough = false): Change[] | undefined {
  const command = findSlashCommand(text);
  const isSuspect = SUSPECT.test(text);
  if (command.length > 0 || (!thorough && !isSuspect)) return command;
  const { blocks, separations = [], closer } = outline(text) ?? {};
  if (!blocks) return isSuspect ? undefined : [];
  const unclear = [...separations, ...blocks.flatMap((block, index) => findUnclearLines(block, blocks[index + 1]))];
  if (isSuspect && unclear.length > 0) return unclear;
  const definitions = new Definitions(blocks, options);
  const changes = [...definitions.changes];
  const allowance = new Allowance(options);
  const openTags = new OpenTags();
  for (const block of blocks) {
    if (block.kind === 'code' || block.kind === 'definition') continue;
    if (!thorough && !SUSPECT.test(block.text) && (definitions.isEmpty || !block.text.includes(']'))) continue;
    for (const { text: part, start } of partsOf(block)) {
      const scan = new Scan(part, block.kind === 'html', options, definitions);
      readMarkup(scan);
      readProse(scan, allowance, thorough);
      escapeStrays(scan);
      const kind = scan.isHtml ? 'html' : block.kind === 'row' || block.kind === 'footnote' ? 'cell' : 'prose';
      const place: Place = { container: block.container, kind };
      for (const tag of scan.tags) openTags.meet({ ...tag, start: start + tag.start }, place);
      for (const found of scan.changes)
        changes.push(change(start + found.start, start + found.end, found.text, found.edit));
    }
  }
  if (changes.length > 0) return changes;
  if (openTags.overflowed) return undefined;
  const remaining = [
    ...openTags.findTrappingTables(),
    ...(options.blockedLinks === 'redact-everywhere' ? findBlockedUrls(text, options) : []),
  ];
  if (remaining.length > 0) return remaining;
  if (closer && closer !== '</pre>') return [closing(text, '\n', closer, 'code fence')];
  const endTags = closer ? [closer] : openTags.endTags();
  return endTags.length > 0 ? [closing(text, '\n\n', endTags.join('\n'), 'HTML tag')] : [];
}

/** A fence that no line of the text can close. Parsers count at most 255 marks in one, so longer runs are split. */
function fenced(text: string): Sanitized {
  const content = text.replace(/`{200}(?=`)/g, '$& ');
  const longest = matchesOf(/`{3,}/g, content).reduce((most, [run]) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  const edit: Edit = {
    reason: 'fallback',
    detail: 'whole text shown as code, as its Markdown is too tangled to check',
  };
  return { text: `${fence}text\n${content}\n${fence}`, edits: [edit] };
}

export const MARKDOWN: Cleaning = { find: findInMarkdown, fallback: fenced, note: '\n\n*(truncated)*' };

/** The code blocks and code spans of a text, in order. */
export function findCode(text: string): Range[] {
  const blocks = outline(text)?.blocks;
  if (!blocks) return [{ start: 0, end: text.length }];
  const definitions = new Definitions(blocks, STRICT);
  return blocks.flatMap((block) => {
    if (block.kind === 'code') return { start: block.start, end: block.start + block.text.length };
    return partsOf(block).flatMap(({ text: part, start }) => {
      const scan = new Scan(part, block.kind === 'html', STRICT, definitions);
      readMarkup(scan);
      return scan.code.map((span) => ({ start: start + span.start, end: start + span.end }));
    });
  });
}
