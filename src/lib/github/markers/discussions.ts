import { fullName, type Repo } from '../../util/repo.js';
import { type ConnectionPage, listNodes } from '../graphql-paging.js';
import type { Post, PostSource } from './post-sources.js';

export interface DiscussionPost {
  readonly id: string;
  readonly databaseId: number;
  readonly url: string;
  readonly body: string;
  readonly createdAt: string;
  readonly author: { readonly __typename: string; readonly login: string } | null;
}

export interface ListedDiscussion extends DiscussionPost {
  readonly number: number;
  readonly title: string;
  readonly closedAt: string | null;
  readonly closed: boolean;
  readonly locked: boolean;
  readonly stateReason: string | null;
}

type CommentThread = DiscussionPost & { readonly replies: { readonly nodes: readonly DiscussionPost[] } };

const MAX_PAGES = 10;
export const POST = 'id databaseId url body createdAt author { __typename login }';

const DISCUSSIONS = `query ($owner: String!, $repo: String!, $states: [DiscussionState!], $cursor: String) {
  repository(owner: $owner, name: $repo) {
    discussions(first: 100, after: $cursor, states: $states, orderBy: { field: CREATED_AT, direction: DESC }) {
      nodes { ${POST} number title closed closedAt locked stateReason }
      pageInfo { more: hasNextPage cursor: endCursor }
    }
  }
}`;

const COMMENTS = `query ($owner: String!, $repo: String!, $number: Int!, $cursor: String) {
  repository(owner: $owner, name: $repo) {
    discussion(number: $number) {
      comments(last: 100, before: $cursor) {
        nodes { ${POST} replies(last: 100) { nodes { ${POST} } } }
        pageInfo { more: hasPreviousPage cursor: startCursor }
      }
    }
  }
}`;

export function graphqlPost<Raw extends DiscussionPost>(raw: Raw): Post<Raw> {
  const { databaseId: id, id: nodeId, url, body, createdAt, author } = raw;
  // GraphQL omits the `[bot]` suffix, without which a user of the same name could be mistaken for the app.
  const login = `${author?.login ?? ''}${author?.__typename === 'Bot' ? '[bot]' : ''}`;
  return { id, nodeId, url, body, author: login, createdAt, raw };
}

/**
 * A repository's newest discussions, 1,000 by default. GitHub cannot list them by author.
 * https://docs.github.com/en/graphql/guides/using-the-graphql-api-for-discussions
 */
export function discussionsIn(
  repo: Repo,
  state: 'open' | 'all' = 'all',
  maxPages = MAX_PAGES,
): PostSource<ListedDiscussion> {
  const states = state === 'open' ? ['OPEN'] : ['OPEN', 'CLOSED'];
  type Reply = { repository: { discussions: ConnectionPage<ListedDiscussion> } | null };
  return {
    id: `discussions ${fullName(repo)} ${state} ${maxPages}`,
    async *posts({ github }) {
      const fetchPage = async (cursor: string | null): Promise<ConnectionPage<ListedDiscussion> | undefined> =>
        (await github.query<Reply>(DISCUSSIONS, { ...repo, states, cursor })).repository?.discussions;
      for await (const discussion of listNodes(fetchPage, maxPages)) yield graphqlPost(discussion);
    },
  };
}

/** The last 1,000 comments on a discussion, each with its last 100 replies. */
export function discussionCommentsOn(repo: Repo, number: number): PostSource<DiscussionPost> {
  type Reply = { repository: { discussion: { comments: ConnectionPage<CommentThread> } | null } | null };
  return {
    id: `discussion comments ${fullName(repo)}#${number}`,
    async *posts({ github }) {
      const fetchPage = async (cursor: string | null): Promise<ConnectionPage<CommentThread> | undefined> =>
        (await github.query<Reply>(COMMENTS, { ...repo, number, cursor })).repository?.discussion?.comments;
      for await (const thread of listNodes(fetchPage, MAX_PAGES))
        yield* [thread, ...thread.replies.nodes].map(graphqlPost);
    },
  };
}
