import { escapeStrays, findUnclearLines, mayBeLive, SUSPECT } from './ambiguous-blocks.js';
import { type Block, outline } from './blocks.js';
import { COMMENT_REMOVED, change, type Edit, matchesOf, type Range, type TextChange } from './edits.js';
import { readMarkup } from './inline.js';
import { findBlockedUrls } from './links.js';
import { Allowance, madeInert } from './names.js';
import { type SanitizeOptions, STRICT } from './options.js';
import { readProse } from './prose.js';
import type { Cleaner } from './rounds.js';
import { DocumentContext, Scan } from './scan.js';
import { OpenTags, type TagPosition } from './tags.js';
import { WorkBudget } from './work-budget.js';

const SLASH_COMMAND =
  /^((?:[ \t\r\n]*[\r\n])? {0,3}[\u00a0\u2000-\u200f\u2060\u3000]*)(?:\\?\/|&(?:sol|#0*47|#x0*2f);)(\w[\w-]*)(?![\w/-]|\\\/|\.\w)/i;
const CELL = /(?:\\\||[^|])+/g;

/** The stretches of a block that are read by themselves: the cells of a row, or else the whole. */
export function partsOf(block: Block): Block[] {
  if (block.kind !== 'row') return [block];
  return matchesOf(CELL, block.text).map((cell) => ({
    kind: 'row',
    container: block.container,
    text: cell[0],
    start: block.start + cell.index,
  }));
}

function placeOf({ kind, container }: Block): TagPosition {
  // A footnote is shown elsewhere or not at all, so its end tags reach no further than a cell's.
  if (kind === 'row' || kind === 'footnote') return { container, kind: 'cell' };
  return { container, kind: kind === 'html' ? 'html' : 'prose' };
}

function findSlashCommand(text: string): TextChange[] {
  const [whole, lead = '', name] = SLASH_COMMAND.exec(text) ?? [];
  if (!whole) return [];
  const command = `/${name}`;
  const code = `\`${command}\`${text[whole.length] === '`' ? ' ' : ''}`;
  return [change(lead.length, whole.length, code, madeInert('slash-command', command))];
}

function findInBlocks(blocks: Block[], whole: DocumentContext, openTags: OpenTags, thorough: boolean): TextChange[] {
  const { definitions, options } = whole;
  const changes = [...definitions.changes];
  const allowance = new Allowance(options);
  const needsReading = ({ text }: Block): boolean =>
    thorough || mayBeLive(text) || (!definitions.isEmpty && text.includes(']'));
  for (const block of blocks) {
    if (block.kind === 'code' || block.kind === 'definition' || !needsReading(block)) continue;
    for (const part of partsOf(block)) {
      if (part !== block && !needsReading(part)) continue;
      const scan = new Scan(part.text, part.kind === 'html', whole, thorough);
      readMarkup(scan);
      // Text that a comment splits is read in the next round, when it is whole.
      if (!scan.changes.some(({ edit }) => edit === COMMENT_REMOVED)) readProse(scan, allowance);
      escapeStrays(scan);
      whole.effort.spend(4 + scan.changes.length + 2 * scan.tags.length);
      const place = placeOf(part);
      for (const tag of scan.tags) openTags.meet(tag, part.start, place);
      for (const { start, end, text, edit } of scan.changes)
        changes.push(change(part.start + start, part.start + end, text, edit));
    }
  }
  return changes;
}

function findUnclosed(text: string, closer: string | undefined, openTags: OpenTags): TextChange[] {
  const endTags = closer === '</pre>' ? [closer] : openTags.endTags();
  const fence = closer === '</pre>' ? undefined : closer;
  if (!fence && endTags.length === 0) return [];
  const lines = [...(fence ? [fence] : []), ...(endTags.length > 0 ? ['', ...endTags] : [])];
  const edit: Edit = { reason: 'unclosed', detail: `open ${fence ? 'code fence' : 'HTML tag'} closed` };
  return [change(text.length, text.length, (text.endsWith('\n') ? '' : '\n') + lines.join('\n'), edit)];
}

/** One reading of a text. `thorough` turns off every short cut, and must make no difference. */
export function findInMarkdown(
  text: string,
  options: SanitizeOptions,
  effort = new WorkBudget(text.length),
  thorough = false,
): TextChange[] | undefined {
  const command = findSlashCommand(text);
  const isSuspect = SUSPECT.test(text);
  if (!thorough && !isSuspect) return command;
  const { blocks, separations = [], closer, steps = text.length } = outline(text) ?? {};
  effort.spend(steps);
  // How a text splits into blocks matters only if something in it could be live.
  if (!blocks) return isSuspect ? undefined : command;
  const unclear = separations;
  blocks.forEach((block, index) => {
    for (const found of findUnclearLines(block, blocks[index + 1], options)) unclear.push(found);
  });
  if (isSuspect && unclear.length > 0) return unclear;
  const openTags = new OpenTags();
  const changes = command.concat(
    findInBlocks(blocks, new DocumentContext(text, blocks, options, effort), openTags, thorough),
  );
  if (changes.length > 0) return changes;
  if (openTags.overflowed) return undefined;
  const tables = openTags.findTrappingTables();
  if (tables.length > 0) return tables;
  const inCode = options.blockedLinks === 'redact-everywhere' ? findBlockedUrls(text, options) : [];
  return [...inCode, ...findUnclosed(text, closer, openTags)];
}

/** A fence that no line of the text can close. GitHub counts at most 255 marks in one, so longer runs are split. */
function fenced(text: string): { text: string; edit: Edit } {
  const content = text.replace(/`{201,}/g, (run) => run.replace(/`{200}/g, '$& '));
  const longest = matchesOf(/`{3,}/g, content).reduce((most, [run]) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  const edit: Edit = { reason: 'fallback', detail: 'whole text shown as code, as it is too tangled to check' };
  return { text: `${fence}text\n${content}\n${fence}`, edit };
}

/** A tag of a megabyte exhausts the stack of a regular expression. */
function findOrGiveUp(text: string, options: SanitizeOptions, effort: WorkBudget): TextChange[] | undefined {
  try {
    return findInMarkdown(text, options, effort);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

export const MARKDOWN: Cleaner = { find: findOrGiveUp, fallback: fenced, note: '\n\n*(truncated)*' };

/** The code blocks and code spans of a text, in order. */
export function findCode(text: string): Range[] {
  const blocks = outline(text)?.blocks ?? [];
  const whole = new DocumentContext(text, blocks, STRICT);
  return blocks.flatMap(partsOf).flatMap(({ kind, text: part, start }) => {
    if (kind === 'code') return { start, end: start + part.length };
    const scan = new Scan(part, kind === 'html', whole);
    readMarkup(scan);
    return scan.code.map((span) => ({ start: start + span.start, end: start + span.end }));
  });
}
