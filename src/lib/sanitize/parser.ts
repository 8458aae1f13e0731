import MarkdownIt, { type MarkdownIt as Parser, type StateBlock, type Token } from 'markdown-it';
import { isKeptTag } from './tags.js';

type ParserRule = (state: StateBlock, line: number, endLine: number, silent: boolean) => boolean;

interface Parse {
  tokens: Token[];
  /** Lines that parsers read in different ways unless a blank line comes before them. */
  unclear: Set<number>;
  /** The work that it took. */
  steps: number;
}

/** The notes of one parse, which markdown-it hands to every rule. */
type Notes = { unclear: Set<number>; stepsLeft: number };

/** markdown-it skips what is nested more deeply, and GitHub does not. A list takes two levels. */
const MAX_NESTING = 40;
/** Lazy lines and short table rows can make the work grow with the square of the text. */
const STEPS_PER_CHARACTER = 1;
const FREE_STEPS = 4000;
const INTERRUPTS = ['paragraph', 'reference', 'blockquote'];

const LONE_TAG = /^<\/?[a-z][a-z0-9-]*(?:[ \t](?:"[^"]*"|'[^']*'|[^"'<>])*|\/)?>[ \t]*$/i;
const TAG_NAME = /^<\/?([a-z][a-z0-9-]*)(?:[ \t>]|\/>|$)/i;
const ODD_SPACE = /[^\S \t]/;
export const TASK = /^\[[ xX]\][ \t]+/;
export const FOOTNOTE = /^\[\^[^\] \t\r\n]+\]:/;

/** Lines that GitHub does not take for a table's header as they stand, or splits into other cells. */
const NO_HEADER = [/^(?:\d+[.)]|[-+*])[ \t]/, /^[|: \t]*-[-|: \t]*$/, /^\s|[^\S \t][ \t]*$/, LONE_TAG, TASK, FOOTNOTE];

class TooComplex extends Error {}

function notesOf(state: StateBlock): Notes {
  return state.env as Notes;
}

function step(state: StateBlock): void {
  if (--notesOf(state).stepsLeft < 0 || state.level >= MAX_NESTING) throw new TooComplex();
}

function startOf(state: StateBlock, line: number): number {
  return (state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0);
}

function startsWith(state: StateBlock, line: number, mark: string): boolean {
  return state.src[startOf(state, line)] === mark;
}

function textOf(state: StateBlock, line: number): string {
  return state.src.slice(startOf(state, line), state.eMarks[line]);
}

function indentOf(state: StateBlock, line: number): number {
  return (state.sCount[line] ?? 0) - state.blkIndent;
}

/** Whether a line could only go on with the open block lazily, or as a table's row. */
function isOutsideParagraph(state: StateBlock, line: number): boolean {
  return indentOf(state, line) < 0 || state.parentType === 'blockquote' || state.parentType === 'table';
}

/** Where markdown-it and GitHub's cmark-gfm differ, these rules follow GitHub, or note the line as unclear. */
const AMENDED: Record<string, { interrupts: string[]; amend: (stock: ParserRule) => ParserRule }> = {
  html_block: {
    interrupts: INTERRUPTS,
    amend: (stock) => (state, line, endLine, silent) => {
      step(state);
      if (!startsWith(state, line, '<')) return false;
      const text = textOf(state, line);
      const interrupts = stock(state, line, endLine, true);
      if (silent) {
        if (!interrupts && isOutsideParagraph(state, line) && LONE_TAG.test(text)) notesOf(state).unclear.add(line);
        return interrupts;
      }
      // Any other tag is about to be escaped, and then what follows it is Markdown.
      const stays =
        isKeptTag(TAG_NAME.exec(text)?.[1] ?? '') && (interrupts || !ODD_SPACE.test(text.replace(/"[^"]*"/g, '')));
      return (stays || text.startsWith('<!--')) && stock(state, line, endLine, false);
    },
  },
  blockquote: {
    interrupts: [...INTERRUPTS, 'list'],
    amend: (stock) => (state, line, endLine, silent) => {
      if (!stock(state, line, endLine, silent)) return false;
      for (let next = line + 1; !silent && next < state.line; next++) {
        if (indentOf(state, next) >= 4 && startsWith(state, next, '>')) notesOf(state).unclear.add(next);
      }
      return true;
    },
  },
  reference: {
    interrupts: INTERRUPTS,
    amend: (stock) => (state, line, endLine, silent) => {
      if (!startsWith(state, line, '[')) return false;
      // A footnote is read as a paragraph of its own.
      if (FOOTNOTE.test(textOf(state, line))) return silent && indentOf(state, line) < 4;
      // GitHub takes an item that opens with a definition for an empty one. Read as prose, it is escaped later.
      if (silent || state.tokens.at(-1)?.type === 'list_item_open' || !stock(state, line, endLine, false)) return false;
      // To GitHub a definition is the start of a paragraph, which the next line goes on with.
      const next = state.line;
      const isPlain = [0, 1, 2, 3].includes(indentOf(state, next)) && /^(?:\[|#+ )/.test(textOf(state, next));
      if (next < endLine && !state.isEmpty(next) && !isPlain) notesOf(state).unclear.add(next);
      return true;
    },
  },
};

/** GitHub makes a table only of what would else be a paragraph, so this rule runs after the others. */
function amendTable(stock: ParserRule): ParserRule {
  return (state, line, endLine, silent) => {
    if (indentOf(state, line) < 0 || !stock(state, line, endLine, true)) return false;
    const header = textOf(state, line);
    if (NO_HEADER.some((pattern) => pattern.test(header)) || /^-+[ \t]*$/.test(textOf(state, line + 1))) return false;
    if (silent) return true;
    stock(state, line, endLine, false);
    // Parsers differ on whether a row without cells ends the table.
    for (let row = line + 2; row <= state.line && row < endLine; row++) {
      if (/^[|\s]\s*$/.test(textOf(state, row))) notesOf(state).unclear.add(row);
    }
    return true;
  };
}

function stockRule(name: string): ParserRule {
  const { ruler } = new MarkdownIt().block;
  ruler.enableOnly(name);
  return ruler.getRules('')[0] as ParserRule;
}

/** Only the kind and the lines of each block are needed. Building whole tokens is most of a parse's time. */
function leanState(State: Parser['block']['State']): typeof State {
  return class extends State {
    override push(type: string, tag: string, nesting: Token['nesting']): Token {
      if (nesting >= 0 && type !== 'inline') step(this);
      this.level += nesting;
      // Without a level, a token is also passed over when a list is checked for tightness.
      const token = { type, tag, nesting, map: null, markup: '' } as Token;
      if (type !== 'inline' && tag !== 'td' && type !== 'paragraph_close') this.tokens.push(token);
      return token;
    }

    override getLines(): string {
      return '';
    }
  };
}

function createParser(): Parser {
  const md = new MarkdownIt({ html: true, maxNesting: MAX_NESTING + 1 });
  md.validateLink = () => true;
  md.normalizeLink = (url) => url;
  md.inline.ruler.enableOnly(['backticks', 'autolink']);
  for (const [name, { interrupts, amend }] of Object.entries(AMENDED)) {
    md.block.ruler.at(name, amend(stockRule(name)), { alt: interrupts });
  }
  md.block.ruler.disable('table');
  md.block.ruler.before('lheading', 'gfm_table', amendTable(stockRule('table')), { alt: ['paragraph', 'reference'] });
  md.block.State = leanState(md.block.State);
  return md;
}

let shared: Parser | undefined;

export function parser(): Parser {
  shared ??= createParser();
  return shared;
}

/** markdown-it misplaces tab stops in nested quotes. */
function expandTabs(prefix: string): string {
  return prefix.split('\t').reduce((done, next) => done + ' '.repeat(4 - (done.length % 4)) + next);
}

/** Parses the blocks of a text, line for line. Undefined if it is nested too deeply or takes too long. */
export function parseBlocks(text: string): Parse | undefined {
  let source = text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  if (source.includes('\t')) source = source.replace(/(?<![^\n])[-+*>\d.) \t]+/g, expandTabs);
  const allowed = FREE_STEPS + STEPS_PER_CHARACTER * text.length;
  const notes: Notes = { unclear: new Set(), stepsLeft: allowed };
  const tokens: Token[] = [];
  try {
    parser().block.parse(source, parser(), notes, tokens);
  } catch (error) {
    if (error instanceof TooComplex) return undefined;
    throw error;
  }
  return { tokens, unclear: notes.unclear, steps: allowed - notes.stepsLeft };
}
