import MarkdownIt, { type MarkdownIt as Parser, type StateBlock, type Token } from 'markdown-it';
import { haveSameBlocks } from './same-blocks.js';
import { isKeptTag } from './tags.js';

type ParserRule = (state: StateBlock, line: number, endLine: number, silent: boolean) => boolean;

export interface ParseResult {
  /** What was parsed. */
  source: string;
  tokens: Token[];
  /** Lines that parsers read in different ways unless a blank line comes before them. */
  ambiguous: ReadonlySet<number>;
  /** The cost of parsing, in `WorkBudget` steps. */
  steps: number;
}

/** The state of one parse, which markdown-it passes to every rule. */
type ParseEnv = { ambiguous: Set<number>; stepsLeft: number };

/** markdown-it skips what is nested more deeply, and GitHub does not. A list takes two levels. */
const MAX_NESTING = 40;
/**
 * Lazy continuation lines and short table rows can make parsing quadratic.
 * https://github.github.com/gfm/#lazy-continuation-line
 */
const STEPS_PER_CHARACTER = 1;
const FREE_STEPS = 4000;
const SPACE = 0x20;
/** The characters that can start a block other than a paragraph, a table or an underlined heading. */
const MARKERS = '#-*+>`~_[<0123456789';
/** The characters that can start the row below a table's header. */
const DELIMITER_STARTS = '|:-';
const WRAPPERS = new Set(['ul', 'ol', 'table', 'thead', 'tbody', 'th', 'td']);
const INTERRUPTS = ['paragraph', 'reference', 'blockquote'];

const LONE_TAG = /^<\/?[a-z][a-z0-9-]*(?:[ \t](?:"[^"]*"|'[^']*'|[^"'<>])*|\/)?>[ \t]*$/i;
const TAG_NAME = /^<\/?([a-z][a-z0-9-]*)(?:[ \t>]|\/>|$)/i;
const ODD_SPACE = /[^\S \t]/;
export const TASK = /^\[[ xX]\][ \t]+/;
export const FOOTNOTE = /^\[\^[^\] \t\r\n]+\]:/;

/**
 * Lines that GitHub does not accept as a table header, or splits into different cells.
 * https://github.com/github/cmark-gfm/blob/master/extensions/table.c
 */
const NO_HEADER = [/^(?:\d+[.)]|[-+*])[ \t]/, /^[|: \t]*-[-|: \t]*$/, /^\s|[^\S \t][ \t]*$/, LONE_TAG, TASK, FOOTNOTE];

class TooComplex extends Error {}

function envOf(state: StateBlock): ParseEnv {
  return state.env as ParseEnv;
}

function spendStep(state: StateBlock): void {
  if (--envOf(state).stepsLeft < 0 || state.level >= MAX_NESTING) throw new TooComplex();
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

/** Whether a line could continue the open block only as a lazy continuation line or as a table row. */
function isOutsideParagraph(state: StateBlock, line: number): boolean {
  return indentOf(state, line) < 0 || state.parentType === 'blockquote' || state.parentType === 'table';
}

/**
 * Where markdown-it and GitHub's cmark-gfm differ, these rules follow GitHub or mark the line as ambiguous.
 * https://github.com/github/cmark-gfm/blob/master/src/blocks.c
 */
const PATCHED_RULES: Record<string, { interrupts: string[]; patch: (original: ParserRule) => ParserRule }> = {
  html_block: {
    interrupts: INTERRUPTS,
    patch: (original) => (state, line, endLine, silent) => {
      spendStep(state);
      if (!startsWith(state, line, '<')) return false;
      const text = textOf(state, line);
      const interrupts = original(state, line, endLine, true);
      if (silent) {
        if (!interrupts && isOutsideParagraph(state, line) && LONE_TAG.test(text)) envOf(state).ambiguous.add(line);
        return interrupts;
      }
      // Any other tag will be escaped, so what follows it is Markdown.
      const isKept =
        isKeptTag(TAG_NAME.exec(text)?.[1] ?? '') && (interrupts || !ODD_SPACE.test(text.replace(/"[^"]*"/g, '')));
      return (isKept || text.startsWith('<!--')) && original(state, line, endLine, false);
    },
  },
  blockquote: {
    interrupts: [...INTERRUPTS, 'list'],
    patch: (original) => (state, line, endLine, silent) => {
      if (!original(state, line, endLine, silent)) return false;
      for (let next = line + 1; !silent && next < state.line; next++) {
        if (indentOf(state, next) >= 4 && startsWith(state, next, '>')) envOf(state).ambiguous.add(next);
      }
      return true;
    },
  },
  reference: {
    interrupts: INTERRUPTS,
    patch: (original) => (state, line, endLine, silent) => {
      if (!startsWith(state, line, '[')) return false;
      // A footnote is read as a paragraph of its own.
      if (FOOTNOTE.test(textOf(state, line))) return silent && indentOf(state, line) < 4;
      // GitHub treats a list item that starts with a definition as empty. Parse it as prose, which is escaped later.
      if (silent || state.tokens.at(-1)?.type === 'list_item_open' || !original(state, line, endLine, false))
        return false;
      // GitHub parses a definition as the start of a paragraph, which the next line continues.
      // https://github.github.com/gfm/#link-reference-definitions
      const next = state.line;
      const isPlain = [0, 1, 2, 3].includes(indentOf(state, next)) && /^(?:\[|#+ )/.test(textOf(state, next));
      if (next < endLine && !state.isEmpty(next) && !isPlain) envOf(state).ambiguous.add(next);
      return true;
    },
  },
};

/**
 * GitHub makes a table only from what would otherwise be a paragraph, so this rule runs after the others.
 * https://github.com/github/cmark-gfm/blob/master/extensions/table.c
 */
function patchTable(original: ParserRule): ParserRule {
  return (state, line, endLine, silent) => {
    if (indentOf(state, line) < 0 || !DELIMITER_STARTS.includes(state.src.charAt(startOf(state, line + 1))))
      return false;
    const header = textOf(state, line);
    if (!header.includes('|') || NO_HEADER.some((pattern) => pattern.test(header))) return false;
    if (/^-+[ \t]*$/.test(textOf(state, line + 1)) || !original(state, line, endLine, silent)) return false;
    if (silent) return true;
    // Parsers differ on whether a row without cells ends the table.
    for (let row = line + 2; row <= state.line && row < endLine; row++) {
      if (/^[|\s]\s*$/.test(textOf(state, row))) envOf(state).ambiguous.add(row);
    }
    return true;
  };
}

function originalRule({ block: { ruler } }: Parser, name: string): ParserRule {
  ruler.enableOnly(name);
  return ruler.getRules('')[0] as ParserRule;
}

/**
 * Most lines start with no marker, so this first rule goes straight to the rules that need none. It spends the step that
 * `html_block` would have spent.
 */
function unmarkedLine(table: ParserRule, lheading: ParserRule, paragraph: ParserRule): ParserRule {
  return (state, line, endLine) => {
    if (MARKERS.includes(state.src.charAt(startOf(state, line))) || indentOf(state, line) >= 4) return false;
    spendStep(state);
    const mayGoOn = !state.isEmpty(line + 1);
    if (mayGoOn && (table(state, line, endLine, false) || lheading(state, line, endLine, false))) return true;
    return paragraph(state, line, endLine, false);
  };
}

/** Whether `outline` needs a token: one that starts a block, or that ends a container. */
function isNeeded(tag: string, nesting: number): boolean {
  if (nesting < 0) return tag === 'li' || tag === 'blockquote';
  return !WRAPPERS.has(tag);
}

/** Only the kind and the lines of each block are needed. Building whole tokens is most of a parse's time. */
function minimalState(State: Parser['block']['State']): typeof State {
  const discarded = {} as Token;
  return class extends State {
    /** Fills the tables of lines as markdown-it does, but without a loop over every character. */
    constructor(source: string, md: Parser, env: StateBlock['env'], tokens: Token[]) {
      super('', md, env, tokens);
      const [bMarks, eMarks, tShift]: [number[], number[], number[]] = [[], [], []];
      for (let start = 0, end = 0; start < source.length; start = end + 1) {
        end = source.indexOf('\n', start);
        if (end < 0) end = source.length;
        let first = start;
        while (source.charCodeAt(first) === SPACE) first++;
        bMarks.push(start);
        eMarks.push(end);
        tShift.push(first - start);
      }
      this.src = source;
      this.lineMax = bMarks.length;
      bMarks.push(source.length);
      eMarks.push(source.length);
      tShift.push(0);
      this.bMarks = bMarks;
      this.eMarks = eMarks;
      this.tShift = tShift;
      // No indent has a tab, so its width is its length.
      this.sCount = tShift.slice();
      this.bsCount = tShift.slice().fill(0);
    }

    override push(type: string, tag: string, nesting: Token['nesting']): Token {
      if (type === 'inline') return discarded;
      if (nesting >= 0) spendStep(this);
      this.level += nesting;
      if (!isNeeded(tag, nesting)) return discarded;
      // A token without a level is also skipped when markdown-it checks whether a list is tight.
      const token = { type, tag, nesting, map: null, markup: '' } as Token;
      this.tokens.push(token);
      return token;
    }

    override getLines(): string {
      return '';
    }
  };
}

function createParser(): Parser {
  const md = new MarkdownIt({ html: true, maxNesting: MAX_NESTING + 1 });
  const unpatched = new MarkdownIt();
  md.validateLink = () => true;
  md.normalizeLink = (url) => url;
  md.inline.ruler.enableOnly(['backticks', 'autolink']);
  for (const [name, { interrupts, patch }] of Object.entries(PATCHED_RULES)) {
    md.block.ruler.at(name, patch(originalRule(unpatched, name)), { alt: interrupts });
  }
  md.block.ruler.disable('table');
  const table = patchTable(originalRule(unpatched, 'table'));
  md.block.ruler.before('lheading', 'gfm_table', table, { alt: ['paragraph', 'reference'] });
  const first = unmarkedLine(table, originalRule(unpatched, 'lheading'), originalRule(unpatched, 'paragraph'));
  md.block.ruler.before('code', 'unmarked', first);
  md.block.State = minimalState(md.block.State);
  return md;
}

let shared: Parser | undefined;

export function parser(): Parser {
  shared ??= createParser();
  return shared;
}

/**
 * markdown-it miscounts tab stops in nested quotes, so tabs are expanded first.
 * https://github.github.com/gfm/#tabs
 */
function expandTabs(prefix: string): string {
  return prefix.split('\t').reduce((done, next) => done + ' '.repeat(4 - (done.length % 4)) + next);
}

/**
 * Parses the blocks of a text whose last line is not blank, keeping its line numbers. Undefined if it is nested too
 * deeply or takes too many steps.
 * @param earlier the result for this text before an edit, which is used again if the edit cannot have changed it.
 */
export function parseBlocks(text: string, earlier?: ParseResult): ParseResult | undefined {
  let source = text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  if (source.includes('\t')) source = source.replace(/(?<![^\n])[-+*>\d.) \t]+/g, expandTabs);
  const allowed = FREE_STEPS + STEPS_PER_CHARACTER * text.length;
  if (earlier && earlier.steps <= allowed && haveSameBlocks(earlier.source, source)) return earlier;
  const env: ParseEnv = { ambiguous: new Set(), stepsLeft: allowed };
  const tokens: Token[] = [];
  try {
    parser().block.parse(source, parser(), env, tokens);
  } catch (error) {
    if (error instanceof TooComplex) return undefined;
    throw error;
  }
  return { source, tokens, ambiguous: env.ambiguous, steps: allowed - env.stepsLeft };
}
