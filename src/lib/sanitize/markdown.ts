import {
  escapeUnmatchedBackticks,
  findAmbiguousLines,
  hasSpecialSyntaxOutsideCode,
  mayBeAmbiguous,
  SPECIAL_SYNTAX,
} from './ambiguous-blocks.js';
import { type Block, outline } from './blocks.js';
import { COMMENT_REMOVED, change, type Edit, matchesOf, type Range, type TextChange } from './edits.js';
import { readMarkup } from './inline.js';
import { findBlockedUrls } from './links.js';
import { KEYWORD, madeInert, Quota } from './names.js';
import { type SanitizeOptions, STRICT } from './options.js';
import { readProse } from './prose.js';
import type { Cleaner, KeptWork } from './rounds.js';
import { DocumentContext, Scan } from './scan.js';
import { OpenTags, type TagPosition } from './tags.js';
import { WorkBudget } from './work-budget.js';

const SLASH_COMMAND =
  /^((?:[ \t\r\n]*[\r\n])? {0,3}[\u00a0\u2000-\u200f\u2060\u3000]*)(?:\\?\/|&(?:sol|#0*47|#x0*2f);)(\w[\w-]*)(?![\w/-]|\\\/|\.\w)/i;
const ANY_KEYWORD = new RegExp(KEYWORD, 'i');
const NUMBER_SIGN = /#(?=\d)/g;
const STEPS_PER_SCAN = 4;
const CELL = /(?:\\\||[^|])+/g;

/**
 * The parts of a block that are parsed separately: each cell of a table row, or else the whole block.
 * https://github.github.com/gfm/#tables-extension-
 */
export function partsOf(block: Block): Block[] {
  if (block.kind !== 'row') return [block];
  return matchesOf(CELL, block.text).map((cell) => ({
    kind: 'row',
    container: block.container,
    text: cell[0],
    start: block.start + cell.index,
  }));
}

function positionOf({ kind, container }: Block): TagPosition {
  // A footnote is rendered elsewhere or not at all, so its end tags, like a table cell's, close nothing outside it.
  if (kind === 'row' || kind === 'footnote') return { container, kind: 'cell' };
  return { container, kind: kind === 'html' ? 'html' : 'prose' };
}

function findSlashCommand(text: string): TextChange[] {
  const [matched, lead = '', name] = SLASH_COMMAND.exec(text) ?? [];
  if (!matched) return [];
  const command = `/${name}`;
  const code = `\`${command}\`${text[matched.length] === '`' ? ' ' : ''}`;
  return [change(lead.length, matched.length, code, madeInert('slash-command', command))];
}

/** A fast check. It is true if the only special syntax is references such as `#1`, which are allowed and close nothing. */
function hasOnlyAllowedReferences(text: string, { allowedReferences }: SanitizeOptions): boolean {
  if (allowedReferences || !text.includes('#') || /[`[\]]/.test(text)) return false;
  return !SPECIAL_SYNTAX.test(text.replace(NUMBER_SIGN, '.')) && !ANY_KEYWORD.test(text);
}

function findInBlocks(blocks: Block[], context: DocumentContext, openTags: OpenTags, thorough: boolean): TextChange[] {
  const { definitions, options } = context;
  const changes = [...definitions.changes];
  const quota = new Quota(options);
  const needsScan = ({ text }: Block): boolean =>
    thorough || hasSpecialSyntaxOutsideCode(text) || (!definitions.isEmpty && text.includes(']'));
  for (const block of blocks) {
    if (block.kind === 'code' || block.kind === 'definition' || !needsScan(block)) continue;
    for (const part of partsOf(block)) {
      if (part !== block && !needsScan(part)) continue;
      if (!thorough && hasOnlyAllowedReferences(part.text, options)) {
        // The same cost as a scan, so that skipping it does not change which texts get the fallback.
        context.budget.spend(STEPS_PER_SCAN);
        continue;
      }
      const scan = new Scan(part.text, part.kind === 'html', context, thorough);
      readMarkup(scan);
      // Prose that contains a comment is checked in the next round, after the comment is removed.
      if (!scan.changes.some(({ edit }) => edit === COMMENT_REMOVED)) readProse(scan, quota);
      escapeUnmatchedBackticks(scan);
      context.budget.spend(STEPS_PER_SCAN + scan.changes.length + 2 * scan.tags.length);
      const position = positionOf(part);
      for (const tag of scan.tags) openTags.track(tag, part.start, position);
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

/** One pass over a text. `thorough` turns off every fast path, so that tests can check that the result is the same. */
export function findInMarkdown(
  text: string,
  options: SanitizeOptions,
  budget = new WorkBudget(text.length),
  thorough = false,
  kept: KeptWork = {},
): TextChange[] | undefined {
  const command = findSlashCommand(text);
  const hasSpecialSyntax = SPECIAL_SYNTAX.test(text);
  if (!thorough && !hasSpecialSyntax) return command;
  const { blocks, separations = [], closer, steps = text.length, parse } = outline(text, kept.parse) ?? {};
  kept.parse = parse;
  budget.spend(steps);
  // The block structure matters only if the text has special syntax.
  if (!blocks) return hasSpecialSyntax ? undefined : command;
  const ambiguous = separations;
  blocks.forEach((block, index) => {
    if (!thorough && !mayBeAmbiguous(block)) return;
    for (const found of findAmbiguousLines(block, blocks[index + 1], options)) ambiguous.push(found);
  });
  if (hasSpecialSyntax && ambiguous.length > 0) return ambiguous;
  const openTags = new OpenTags();
  const changes = command.concat(
    findInBlocks(blocks, new DocumentContext(text, blocks, options, budget), openTags, thorough),
  );
  if (changes.length > 0) return changes;
  if (openTags.overflowed) return undefined;
  const tables = openTags.findUnclosedNestedTables();
  if (tables.length > 0) return tables;
  const inCode = options.blockedLinks === 'redact-everywhere' ? findBlockedUrls(text, options) : [];
  return [...inCode, ...findUnclosed(text, closer, openTags)];
}

/**
 * Wraps the text in a fence that none of its lines can close. GitHub caps a fence's length at 255, so longer runs of
 * backticks are split.
 * https://github.com/github/cmark-gfm/blob/master/src/blocks.c
 */
function wrapInFence(text: string): { text: string; edit: Edit } {
  const content = text.replace(/`{201,}/g, (run) => run.replace(/`{200}/g, '$& '));
  const longest = matchesOf(/`{3,}/g, content).reduce((most, [run]) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  const edit: Edit = { reason: 'fallback', detail: 'whole text shown as code, as it is too complex to check' };
  return { text: `${fence}text\n${content}\n${fence}`, edit };
}

/** Returns undefined on a stack overflow, which a megabyte-long tag causes in a regular expression. */
function tryFindInMarkdown(
  text: string,
  options: SanitizeOptions,
  budget: WorkBudget,
  kept: KeptWork,
): TextChange[] | undefined {
  try {
    return findInMarkdown(text, options, budget, false, kept);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

export const MARKDOWN: Cleaner = { find: tryFindInMarkdown, fallback: wrapInFence, note: '\n\n*(truncated)*' };

/** The code blocks and code spans of a text, in order. */
export function findCode(text: string): Range[] {
  const blocks = outline(text)?.blocks ?? [];
  const context = new DocumentContext(text, blocks, STRICT);
  return blocks.flatMap(partsOf).flatMap(({ kind, text: part, start }) => {
    if (kind === 'code') return { start, end: start + part.length };
    const scan = new Scan(part, kind === 'html', context);
    readMarkup(scan);
    return scan.code.map((span) => ({ start: start + span.start, end: start + span.end }));
  });
}
