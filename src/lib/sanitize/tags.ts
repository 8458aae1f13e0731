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
/** The next paragraph or the end of their table closes these. Till then they block the end tags of phrasing. */
const SELF_CLOSING = names('p caption td th');
const NEVER_LEFT_OPEN = names('br hr img source wbr col colgroup tbody tfoot thead tr');
/** Markdown makes these too, and an end tag closes the nearest. */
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

/** Where a tag stands. GitHub wraps prose in elements of its own, which some end tags cannot reach out of. */
export interface TagPosition {
  container: number;
  kind: 'html' | 'prose' | 'cell';
}

/** One is `inDoubt` when an element around it was closed, which may have closed it too. */
type Open = { name: string; start: number; place: TagPosition; inDoubt?: boolean };

/** Whether an end tag in one place closes an element that was opened in another. */
function reaches(name: string, from: TagPosition, home: TagPosition): boolean {
  if (from === home) return true;
  if (from.kind === 'cell') return false;
  const isLevel = from.container === home.container;
  if (name === 'table') return isLevel && home.kind === 'html';
  if (CARRIED_OVER.has(name) && from.kind === 'prose' && home.kind === 'prose') return isLevel;
  if (STRUCTURAL.has(name) && !MADE_BY_MARKDOWN.test(name)) return true;
  return (from.kind === 'html' || name === 'blockquote') && (isLevel || from.container === 0);
}

/** Follows which elements are open. In doubt one counts as open, since a spare end tag does no harm. */
export class OpenTags {
  private readonly open: Open[] = [];
  overflowed = false;

  meet(tag: Tag, offset: number, place: TagPosition): void {
    if (NEVER_LEFT_OPEN.has(tag.name)) return;
    if (tag.closes) this.close(tag.name, place);
    else if (SELF_CLOSING.has(tag.name) && !this.open.some(({ name }) => PHRASING.has(name))) return;
    else if (this.open.length < MAX_OPEN) this.open.push({ name: tag.name, start: offset + tag.start, place });
    else this.overflowed = true;
  }

  private close(name: string, place: TagPosition): void {
    const { open } = this;
    const isStoppedByBlocks = PHRASING.has(name) || name === 'li' || name === 'p';
    let index = open.length - 1;
    for (let tag = open[index]; tag && tag.name !== name; tag = open[--index]) {
      if (tag.name === 'table' || (isStoppedByBlocks && !PHRASING.has(tag.name))) return;
    }
    const home = open[index]?.place;
    if (!home || !reaches(name, place, home)) return;
    const [closed, ...inner] = open.splice(index);
    const endsItems = LIST.test(name) && !closed?.inDoubt;
    for (const tag of inner) tag.inDoubt = true;
    open.push(...(endsItems ? inner.filter((tag) => !ITEM.test(tag.name)) : inner));
  }

  /** An open table keeps the quote, list or cell around it from closing, which no later end tag can mend. */
  findTrappingTables(): TextChange[] {
    return this.open
      .filter(({ name, place }) => name === 'table' && (place.container !== 0 || place.kind !== 'html'))
      .map(({ start }) => change(start, start + 1, '&lt;', SHOWN_AS_TEXT));
  }

  endTags(): string[] {
    return this.open.map(({ name }) => `</${name}>`).reverse();
  }
}
