import type { Field } from '../../lib/fields/field.js';
import { choice } from '../../lib/fields/scalars.js';
import { isNotFound, orUndefined } from '../../lib/github/errors.js';
import type { Post } from '../../lib/github/markers/post-sources.js';
import type { Comment } from '../../lib/github/models.js';
import type { TargetKind } from '../../lib/run-context/event.js';
import { Failure } from '../../lib/util/errors.js';
import { parseRepo } from '../../lib/util/repo.js';
import { count, quote } from '../../lib/util/text.js';
import type { ApplyContext, Target } from '../context.js';
import { allowList } from '../options.js';
import { commentsOf } from '../shared/comment.js';

interface FoundComment {
  readonly nodeId: string;
  readonly url: string;
  readonly hidden: boolean;
  /** The issue, pull request or discussion that it belongs to. */
  readonly target: Target;
  /** The top-level comment of its thread, in a discussion. */
  readonly threadId: string;
}

interface CommentParent {
  readonly number: number;
  readonly repository: { readonly nameWithOwner: string };
}

interface CommentNode
  extends Partial<Record<'issue' | 'pullRequest' | 'reviewed' | 'discussion', CommentParent | null>> {
  readonly id: string;
  readonly url: string;
  readonly isMinimized: boolean;
  readonly replyTo?: { readonly id: string } | null;
}

const PARENT_FIELDS = '{ number repository { nameWithOwner } }';

const COMMENT = `query ($id: ID!) {
  node(id: $id) {
    id
    ... on Minimizable { isMinimized }
    ... on IssueComment { url issue ${PARENT_FIELDS} pullRequest ${PARENT_FIELDS} }
    ... on PullRequestReviewComment { url reviewed: pullRequest ${PARENT_FIELDS} }
    ... on DiscussionComment { url replyTo { id } discussion ${PARENT_FIELDS} }
  }
}`;

/** A number is the REST id of a comment on an issue or a pull request, as an event or an address gives it. */
async function fetchNodeId({ github, repo }: ApplyContext, id: string): Promise<string> {
  if (!/^\d+$/.test(id)) return id;
  const route = 'GET /repos/{owner}/{repo}/issues/comments/{comment_id}';
  return (await github.read<Comment>(route, { ...repo, comment_id: id })).node_id;
}

/** Looks up a comment that the agent names, so that the caller can check where it is. */
export async function findComment(context: ApplyContext, id: string): Promise<FoundComment> {
  const reply = await orUndefined(
    fetchNodeId(context, id).then((nodeId) =>
      context.github.query<{ node: CommentNode | null }>(COMMENT, { id: nodeId }),
    ),
    isNotFound,
  );
  const node = reply?.node;
  const parents: [TargetKind, CommentParent | null | undefined][] = [
    ['discussion', node?.discussion],
    ['pull-request', node?.pullRequest ?? node?.reviewed],
    ['issue', node?.issue],
  ];
  const [kind, parent] = parents.find(([, one]) => one) ?? [];
  const repo = parseRepo(parent?.repository.nameWithOwner ?? '');
  if (!node || !parent || !repo) throw new Failure(`There is no comment with the id ${quote(id)}. Check the id.`);
  return {
    nodeId: node.id,
    url: node.url,
    hidden: node.isMinimized,
    target: { repo, number: parent.number, kind },
    threadId: node.replyTo?.id ?? node.id,
  };
}

export const REASONS = ['spam', 'abuse', 'off_topic', 'outdated', 'duplicate', 'resolved', 'low_quality'] as const;
export type Reason = (typeof REASONS)[number];

/** The most ids that one `nodes` query accepts. */
const MAX_HIDDEN = 100;

const MINIMIZE = `mutation ($input: MinimizeCommentInput!) {
  minimizeComment(input: $input) { minimizedComment { isMinimized } }
}`;

const HIDDEN = 'query ($ids: [ID!]!) { nodes(ids: $ids) { id ... on Minimizable { isMinimized } } }';

export function allowedReasons(description: string): Field<Reason[], false> {
  return allowList(choice(REASONS), description);
}

export async function minimize({ github }: ApplyContext, subjectId: string, reason: Reason): Promise<void> {
  const classifier = reason.toUpperCase();
  await github.mutate(MINIMIZE, { input: { subjectId, classifier } }, { repeatable: true });
}

/** Those of the first 100 comments that are not hidden, which REST does not tell. */
export async function shownAmong<P extends Post>({ github }: ApplyContext, posts: readonly P[]): Promise<P[]> {
  if (posts.length === 0) return [];
  const { nodes } = await github.query<{ nodes: ({ id: string; isMinimized: boolean } | null)[] }>(HIDDEN, {
    ids: posts.slice(0, MAX_HIDDEN).map(({ nodeId }) => nodeId),
  });
  return posts.filter(({ nodeId }) => nodes.some((node) => node?.id === nodeId && !node.isMinimized));
}

/** Hides what this workflow, and those in `match`, commented on a target in earlier runs, as a follow-up. */
export async function hideOlderComments(
  context: ApplyContext,
  target: Target,
  allowed?: Reason[],
  match?: readonly string[],
): Promise<void> {
  await context.followUp('hide older comments', async () => {
    const older = (await context.history.earlier(commentsOf(target), undefined, match)).slice(0, MAX_HIDDEN);
    if (older.length === 0) return;
    if (allowed?.length && !allowed.includes('outdated')) {
      return context.warn(`Left ${count(older.length, 'older comment')} shown: "allowed-reasons" lacks outdated.`);
    }
    // A write for each older comment would grow with every run.
    for (const { nodeId } of await shownAmong(context, older)) {
      await context.followUp('hide an older comment', () => minimize(context, nodeId, 'outdated'));
    }
  });
}
