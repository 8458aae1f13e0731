import { type Change, change, type Edit } from './edits.js';

const names = (list: string): Set<string> => new Set(list.split(' '));

const PHRASING = names(
  'a abbr b bdo cite code del dfn em i ins kbd mark picture q rp rt ruby s samp small span strike strong sub sup time tt u var video',
);
const STRUCTURAL = names(
  'blockquote center dd details div dl dt figcaption figure h1 h2 h3 h4 h5 h6 li ol pre summary table ul',
);
/** Empty elements, and those that the next paragraph or the end of their table closes. */
const NEVER_LEFT_OPEN = names('br hr img source wbr p caption col colgroup tbody td tfoot th thead tr');

const MAX_OPEN = 100;

export const SHOWN_AS_TEXT: Edit = { reason: 'html', detail: 'HTML that is not allowed shown as text' };

export function isKeptTag(name: string): boolean {
  const lower = name.toLowerCase();
  return PHRASING.has(lower) || STRUCTURAL.has(lower) || NEVER_LEFT_OPEN.has(lower);
}

export interface Tag {
  name: string;
  closes: boolean;
  /** Its offset in the whole text. */
  start: number;
}

/** Where a tag stands. GitHub wraps prose in elements of its own, which some end tags cannot reach out of. */
export interface Place {
  container: number;
  kind: 'html' | 'prose' | 'cell';
}

type Open = Tag & { place: Place };

/** Follows which elements are open. In doubt one counts as open, since a spare end tag does no harm. */
export class OpenTags {
  private open: Open[] = [];
  overflowed = false;

  meet(tag: Tag, place: Place): void {
    if (NEVER_LEFT_OPEN.has(tag.name)) return;
    if (tag.closes) this.close(tag.name, place);
    else if (this.open.length < MAX_OPEN) this.open.push({ ...tag, place });
    else this.overflowed = true;
  }

  private close(name: string, place: Place): void {
    const index = this.open.findLastIndex((tag) => tag.name === name);
    const home = this.open[index]?.place;
    if (!home) return;
    const inner = this.open.slice(index + 1);
    if (inner.some((tag) => tag.name === 'table')) return;
    if (name === 'table' && home.container !== place.container) return;
    if (home !== place && (place.kind === 'cell' || (name === 'table' && home.kind === 'cell'))) return;
    if (STRUCTURAL.has(name)) {
      if (place.container !== home.container && place.container !== 0 && /^(?:blockquote|li|[ou]l)$/.test(name)) return;
      this.open = [...this.open.slice(0, index), ...inner.filter((tag) => PHRASING.has(tag.name))];
    } else if (!inner.some((tag) => STRUCTURAL.has(tag.name))) {
      if (home === place || (place.kind === 'html' && (place.container === 0 || place.container === home.container))) {
        this.open.splice(index, 1);
      }
    }
  }

  /** An open table keeps the quote, list or cell around it from closing, which no later end tag can mend. */
  findTrappingTables(): Change[] {
    return this.open
      .filter(({ name, place }) => name === 'table' && (place.container !== 0 || place.kind !== 'html'))
      .map(({ start }) => change(start, start + 1, '&lt;', SHOWN_AS_TEXT));
  }

  endTags(): string[] {
    return this.open.map(({ name }) => `</${name}>`).reverse();
  }
}
