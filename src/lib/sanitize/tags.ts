import { change, type Edit, type TextChange } from './edits.js';

const names = (list: string): Set<string> => new Set(list.split(' '));

const PHRASING = names(
  'a abbr b bdo cite code del dfn em i ins kbd mark picture q rp rt ruby s samp small span strike strong sub sup time tt u var video',
);
/** A browser carries these from one paragraph into the next, where an end tag closes them. */
const CARRIED_OVER = names('a b code em i s small strike strong tt u');
const STRUCTURAL = names(
  'blockquote center dd details div dl dt figcaption figure h1 h2 h3 h4 h5 h6 li ol pre summary table ul',
);
/**
 * The next paragraph or the end of their table closes these. Until then, end tags of phrasing elements cannot pass
 * them.
 */
const SELF_CLOSING = names('p caption td th');
const NEVER_LEFT_OPEN = names('br hr img source wbr col colgroup tbody tfoot thead tr');
/** Markdown generates these elements too, and an end tag closes the nearest one of either origin. */
const MADE_BY_MARKDOWN = /^(?:blockquote|li|[ou]l|h\d)$/;
const LIST = /^[oud]l$/;
const ITEM = /^(?:li|dd|dt)$/;

/** The tags that can end a `<code>` or a link before its own end tag does, as the source of a pattern. */
export const BLOCK_TAGS = [...STRUCTURAL, ...SELF_CLOSING, 'col|colgroup|tbody|tfoot|thead|tr'].join('|');

const MAX_OPEN = 100;

export const SHOWN_AS_TEXT: Edit = { reason: 'html', detail: 'HTML that is not allowed shown as text' };

export function isKeptTag(name: string): boolean {
  const lower = name.toLowerCase();
  return PHRASING.has(lower) || STRUCTURAL.has(lower) || SELF_CLOSING.has(lower) || NEVER_LEFT_OPEN.has(lower);
}

export interface Tag {
  name: string;
  closes: boolean;
  start: number;
}

/** Where a tag is. GitHub wraps prose in its own elements, and some end tags cannot close anything outside those. */
export interface TagPosition {
  container: number;
  kind: 'html' | 'prose' | 'cell';
}

/** An open element. It is `maybeClosed` if an element around it was closed, which may have closed it too. */
type OpenElement = { name: string; start: number; position: TagPosition; maybeClosed?: boolean };

/** Whether an end tag in one place closes an element that was opened in another. */
function canClose(name: string, from: TagPosition, openedAt: TagPosition): boolean {
  if (from === openedAt) return true;
  if (from.kind === 'cell') return false;
  const isLevel = from.container === openedAt.container;
  if (name === 'table') return isLevel && openedAt.kind === 'html';
  if (CARRIED_OVER.has(name) && from.kind === 'prose' && openedAt.kind === 'prose') return isLevel;
  if (STRUCTURAL.has(name) && !MADE_BY_MARKDOWN.test(name)) return true;
  return (from.kind === 'html' || name === 'blockquote') && (isLevel || from.container === 0);
}

/** Tracks which elements are open. An uncertain one counts as open, because an extra end tag is harmless. */
export class OpenTags {
  private readonly open: OpenElement[] = [];
  overflowed = false;

  track(tag: Tag, offset: number, position: TagPosition): void {
    if (NEVER_LEFT_OPEN.has(tag.name)) return;
    if (tag.closes) this.close(tag.name, position);
    else if (SELF_CLOSING.has(tag.name) && !this.open.some(({ name }) => PHRASING.has(name))) return;
    else if (this.open.length < MAX_OPEN) this.open.push({ name: tag.name, start: offset + tag.start, position });
    else this.overflowed = true;
  }

  private close(name: string, position: TagPosition): void {
    const { open } = this;
    const isStoppedByBlocks = PHRASING.has(name) || name === 'li' || name === 'p';
    let index = open.length - 1;
    for (let tag = open[index]; tag && tag.name !== name; tag = open[--index]) {
      if (tag.name === 'table' || (isStoppedByBlocks && !PHRASING.has(tag.name))) return;
    }
    const openedAt = open[index]?.position;
    if (!openedAt || !canClose(name, position, openedAt)) return;
    const [closed, ...inner] = open.splice(index);
    const endsItems = LIST.test(name) && !closed?.maybeClosed;
    for (const tag of inner) tag.maybeClosed = true;
    open.push(...(endsItems ? inner.filter((tag) => !ITEM.test(tag.name)) : inner));
  }

  /**
   * Escapes unclosed tables that would keep the enclosing quote, list or cell from closing, which no later end tag can
   * fix.
   */
  findUnclosedNestedTables(): TextChange[] {
    return this.open
      .filter(({ name, position }) => name === 'table' && (position.container !== 0 || position.kind !== 'html'))
      .map(({ start }) => change(start, start + 1, '&lt;', SHOWN_AS_TEXT));
  }

  endTags(): string[] {
    return this.open.map(({ name }) => `</${name}>`).reverse();
  }
}
