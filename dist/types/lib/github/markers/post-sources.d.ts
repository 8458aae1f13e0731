import { type Repo } from '../../util/repo.js';
import type { Comment, Issue } from '../models.js';
import type { GitHubReader } from '../port.js';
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
    /**
     * The only login whose posts count, or `undefined` if there are several. It costs a request, so call it only when
     * needed.
     */
    author(): Promise<string | undefined>;
    /** Nothing older than this ISO time is wanted. */
    readonly since?: string;
}
/**
 * A list of posts that takes a limited number of requests to read. Sources with the same `id` share one cached lookup.
 */
export interface PostSource<Raw = unknown> {
    readonly id: string;
    posts(search: Search): AsyncIterable<Post<Raw>>;
}
export declare function restPost<Raw extends Comment>(raw: Raw): Post<Raw>;
/**
 * A repository's newest issues and pull requests: the first page of everyone's and, where there are more, up to 1,000
 * of our own. Search is never used, since it lags behind writes.
 */
export declare function issuesIn(repo: Repo, state?: 'open' | 'all'): PostSource<Issue>;
/** A repository's newest 1,000 pull requests. Listing them with the issues would need the `issues` permission. */
export declare function pullRequestsIn(repo: Repo): PostSource<Issue>;
/**
 * The first 100 and the last 1,000 comments on an issue or pull request. GitHub lists them oldest first.
 * https://docs.github.com/en/rest/issues/comments#list-issue-comments
 */
export declare function commentsOn(repo: Repo, number: number): PostSource<Comment>;
