import type { Json } from '../route.js';

interface Paging {
  first?: number | null;
  last?: number | null;
  after?: string | null;
  before?: string | null;
}

export interface Ordering {
  orderBy?: { field: string; direction: string } | null;
}

/** A field's resolver for a list. A cursor is a position in it. */
export function connection<T, Args = object>(
  list: readonly T[] | ((args: Args) => readonly T[]),
  show: (entry: T) => unknown,
): (args: Args & Paging) => Json {
  return (args) => {
    const all = typeof list === 'function' ? list(args) : list;
    const { first, last, after, before } = args;
    if (Math.max(first ?? 0, last ?? 0) > 100)
      throw new Error('Requesting records exceeds the `first` or `last` limit of 100.');
    let [start, end] = [after ? Number(atob(after)) + 1 : 0, before ? Number(atob(before)) : all.length];
    if (typeof first === 'number') end = Math.min(end, start + first);
    if (typeof last === 'number') start = Math.max(start, end - last);
    const edges = (): { cursor: string; node: unknown }[] => {
      if (!first && !last)
        throw new Error('You must provide a `first` or `last` value to properly paginate the connection.');
      return all.slice(start, end).map((entry, index) => ({ cursor: btoa(String(start + index)), node: show(entry) }));
    };
    const cursor = (index: number): string | null => (start < end ? btoa(String(index)) : null);
    const pageInfo = {
      hasNextPage: end < all.length,
      hasPreviousPage: start > 0,
      startCursor: cursor(start),
      endCursor: cursor(end - 1),
    };
    return { totalCount: all.length, edges, nodes: () => edges().map(({ node }) => node), pageInfo };
  };
}
