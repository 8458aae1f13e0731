import type { GitHub, GitHubReader, ListOptions, Params, ReadRoute, RequestOptions, WriteRoute } from './port.js';
/** The number and id of something that a preview did not really create, or could not identify. */
export declare const UNKNOWN_NUMBER = 0;
/** `POST /repos/acme/shop/issues`. */
export declare function describeWrite(route: WriteRoute, params: Params): string;
/** `mutation addSubIssue`. */
export declare function describeMutation(document: string): string;
/** The client for previews. It records writes, and has no means of sending one. */
export declare class StagedGitHub implements GitHub {
    private readonly reader?;
    /** Each write that a live run would send, as `POST /repos/acme/shop/issues`. */
    readonly writes: string[];
    /** @param reader absent when there is no token or no repository. */
    constructor(reader?: GitHubReader | undefined);
    read<T>(route: ReadRoute, params?: Params): Promise<T>;
    list<T>(route: ReadRoute, params?: Params, options?: ListOptions): AsyncIterable<T>;
    query<T>(document: string, variables?: Params, options?: RequestOptions): Promise<T>;
    write<T>(route: WriteRoute, params: Params): Promise<T>;
    /** Returns an empty object, so callers read a mutation's reply with `?.`. */
    mutate<T>(document: string): Promise<T>;
    private readerFor;
}
