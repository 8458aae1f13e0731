import { fullName, type Repo } from '../../util/repo.js';
import type { Comment, Issue } from '../models.js';
import type { GitHubReader, Params } from '../port.js';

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

const PAGE_SIZE = 100;
const MAX_PAGES = 10;

export function restPost<Raw extends Comment>(raw: Raw): Post<Raw> {
  const { id, node_id: nodeId, html_url: url } = raw;
  return { id, nodeId, url, body: raw.body ?? '', author: raw.user?.login ?? '', createdAt: raw.created_at ?? '', raw };
}

/**
 * A repository's newest issues and pull requests: the first page of everyone's and, where there are more, up to 1,000
 * of our own. Search is never used, since it lags behind writes.
 */
export function issuesIn(repo: Repo, state: 'open' | 'all' = 'all'): PostSource<Issue> {
  const route = 'GET /repos/{owner}/{repo}/issues';
  return {
    id: `issues ${fullName(repo)} ${state}`,
    async *posts({ github, author, since }) {
      const params: Params = {
        ...repo,
        state,
        sort: 'created',
        direction: 'desc',
        per_page: PAGE_SIZE,
        ...(since && { since }),
      };
      const first = await github.read<Issue[]>(route, params);
      yield* first.map(restPost);
      if (first.length < PAGE_SIZE) return;
      const creator = await author();
      const rest = github.list<Issue>(
        route,
        { ...params, ...(creator ? { creator } : { page: 2 }) },
        { maxPages: MAX_PAGES },
      );
      for await (const issue of rest) yield restPost(issue);
    },
  };
}

/** A repository's newest 1,000 pull requests. Listing them with the issues would need the `issues` permission. */
export function pullRequestsIn(repo: Repo): PostSource<Issue> {
  return {
    id: `pull requests ${fullName(repo)}`,
    async *posts({ github }) {
      const params = { ...repo, state: 'all', sort: 'created', direction: 'desc' };
      for await (const pull of github.list<Issue>('GET /repos/{owner}/{repo}/pulls', params, { maxPages: MAX_PAGES }))
        yield restPost(pull);
    },
  };
}

/**
 * The first 100 and the last 1,000 comments on an issue or pull request. GitHub lists them oldest first.
 * https://docs.github.com/en/rest/issues/comments#list-issue-comments
 */
export function commentsOn(repo: Repo, number: number): PostSource<Comment> {
  const route = 'GET /repos/{owner}/{repo}/issues/{issue_number}/comments';
  const issue = { ...repo, issue_number: number };
  return {
    id: `comments ${fullName(repo)}#${number}`,
    async *posts({ github }) {
      const first = await github.read<Comment[]>(route, { ...issue, per_page: PAGE_SIZE });
      yield* first.map(restPost);
      if (first.length < PAGE_SIZE) return;
      const { comments = 0 } = await github.read<Issue>('GET /repos/{owner}/{repo}/issues/{issue_number}', issue);
      const page = Math.max(2, Math.ceil(comments / PAGE_SIZE) - MAX_PAGES);
      const rest = github.list<Comment>(route, { ...issue, page }, { maxPages: MAX_PAGES + 2 });
      for await (const comment of rest) yield restPost(comment);
    },
  };
}
