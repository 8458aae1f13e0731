/**
 * One page of a GraphQL connection. A query aliases the fields of `pageInfo`, so that it can page in either direction:
 * `more: hasNextPage cursor: endCursor`, or `more: hasPreviousPage cursor: startCursor`.
 * https://docs.github.com/en/graphql/guides/using-pagination-in-the-graphql-api
 */
export interface ConnectionPage<Node> {
  readonly nodes: readonly Node[];
  readonly pageInfo: { readonly more: boolean; readonly cursor: string | null };
}

/** The nodes of a connection, fetching a page only when the caller gets that far. */
export async function* listNodes<Node>(
  fetchPage: (cursor: string | null) => Promise<ConnectionPage<Node> | undefined>,
  maxPages: number,
): AsyncIterable<Node> {
  let cursor: string | null = null;
  for (let pages = 0; pages < maxPages; pages++) {
    const page = await fetchPage(cursor);
    yield* page?.nodes ?? [];
    if (!page?.pageInfo.more) return;
    cursor = page.pageInfo.cursor;
  }
}
