export type Params = Readonly<Record<string, unknown>>;
export type ReadRoute = `GET /${string}`;
export type WriteRoute = `${'POST' | 'PUT' | 'PATCH' | 'DELETE'} /${string}`;
export interface RequestOptions {
    /** For GraphQL: the preview features that the document uses. */
    readonly features?: readonly string[];
}
export interface WriteOptions extends RequestOptions {
    /** Sending it twice does no harm (a blob, a tree), so the client may repeat it after a lost reply. */
    readonly repeatable?: boolean;
    /** For REST: the version of the API, for a route that the default version may lack. */
    readonly apiVersion?: string;
}
export interface ListOptions {
    /** Stop after this many pages of 100. Default 10. */
    readonly maxPages?: number;
    /** The key that holds the list, where the reply is an object (`workflow_runs`). */
    readonly key?: string;
}
/** Read-only access to GitHub. Reads are retried a limited number of times. */
export interface GitHubReader {
    read<T>(route: ReadRoute, params?: Params): Promise<T>;
    /** The entries of a list, fetching a page only when the caller gets that far. */
    list<T>(route: ReadRoute, params?: Params, options?: ListOptions): AsyncIterable<T>;
    query<T>(document: string, variables?: Params, options?: RequestOptions): Promise<T>;
}
/**
 * An output type's access to GitHub. Calls throw `GitHubError`. A write is retried only if GitHub certainly rejected it
 * (a rate limit) or it is `repeatable`. Otherwise a lost reply is an error whose `outcomeUnknown` is true.
 */
export interface GitHub extends GitHubReader {
    write<T>(route: WriteRoute, params: Params, options?: WriteOptions): Promise<T>;
    mutate<T>(document: string, variables: Params, options?: WriteOptions): Promise<T>;
}
