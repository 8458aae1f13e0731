import { type Repo } from '../base/repo.js';
import type { Comment, Issue } from '../github/models.js';
import type { GitHubReader } from '../github/port.js';
/** Anything with a body and an author: an issue, a comment, a review, a discussion. */
export interface Post<Raw = unknown> {
    readonly id: number;
    readonly nodeId: string;
    readonly url: string;
    readonly body: string;
    /** As REST spells it, with `[bot]` after an app's name. */
    readonly author: string;
    readonly createdAt: string;
    readonly raw: Raw;
}
export interface Search {
    readonly github: GitHubReader;
    /** The one login whose posts count; `undefined` when there are several. It costs a request, so ask late. */
    author(): Promise<string | undefined>;
    /** Nothing older than this ISO time is wanted. */
    readonly since?: string;
}
/** Somewhere that posts can be listed, at a bounded cost. Places with one `id` share one look-up. */
export interface Place<Raw = unknown> {
    readonly id: string;
    posts(search: Search): AsyncIterable<Post<Raw>>;
}
export declare function restPost<Raw extends Comment>(raw: Raw): Post<Raw>;
/**
 * A repository's newest issues and pull requests: the first page of everyone's and, where there are more, up to 1,000
 * of our own. Search is never used, since it lags behind writes.
 */
export declare function issuesIn(repo: Repo, state?: 'open' | 'all'): Place<Issue>;
/** The first 100 and the last 1,000 comments on an issue or pull request. GitHub lists them oldest first. */
export declare function commentsOn(repo: Repo, number: number): Place<Comment>;
