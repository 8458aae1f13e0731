import { type DiscussionPost, discussionCommentsOn, graphqlPost, POST } from '../../lib/github/markers/discussions.js';
import { commentsOn, type PostSource, restPost } from '../../lib/github/markers/post-sources.js';
import type { Comment } from '../../lib/github/models.js';
import { kindName } from '../../lib/run-context/event.js';
import { Failure } from '../../lib/util/errors.js';
import { codeSpan } from '../../lib/util/markdown.js';
import { excerpt } from '../../lib/util/text.js';
import type { ApplyContext, Outcome, Target } from '../context.js';
import type { Receipt } from '../receipt.js';

export type Commenter = Pick<ApplyContext, 'github' | 'history' | 'key'>;

/** Where a comment goes. The ids are only for discussions. A missing `nodeId` is fetched. */
interface Conversation extends Target {
  readonly nodeId?: string;
  /** The top-level comment to reply to. */
  readonly replyTo?: string;
}

const DISCUSSION_ID = `query ($owner: String!, $repo: String!, $number: Int!) {
  repository(owner: $owner, name: $repo) { discussion(number: $number) { id } }
}`;

const ADD_COMMENT = `mutation ($input: AddDiscussionCommentInput!) {
  addDiscussionComment(input: $input) { comment { ${POST} } }
}`;

/** The comments on a target of any kind. */
export function commentsOf({ repo, number, kind }: Target): PostSource {
  return kind === 'discussion' ? discussionCommentsOn(repo, number) : commentsOn(repo, number);
}

async function postDiscussionComment(
  { github, history }: Commenter,
  conversation: Conversation,
  body: string,
): Promise<Outcome> {
  const { repo, number, nodeId, replyTo } = conversation;
  type Found = { repository: { discussion: { id: string } | null } | null };
  const discussionId =
    nodeId ?? (await github.query<Found>(DISCUSSION_ID, { ...repo, number })).repository?.discussion?.id;
  if (!discussionId) throw new Failure(`There is no discussion #${number}. Check the number.`);
  const reply = await github.mutate<{ addDiscussionComment?: { comment: DiscussionPost } }>(ADD_COMMENT, {
    input: { discussionId, body, replyToId: replyTo },
  });
  const comment = reply.addDiscussionComment?.comment;
  if (comment) history.remember(commentsOf(conversation), graphqlPost(comment));
  return { number, id: comment?.id, url: comment?.url };
}

/** Comments on a target, unless an earlier attempt did. `body` comes from `context.body`, with the same `key`. */
export async function postComment(
  context: Commenter,
  conversation: Conversation,
  body: string,
  key = context.key,
): Promise<Outcome> {
  const { repo, number } = conversation;
  const isDiscussion = conversation.kind === 'discussion';
  const earlier = await context.history.find(commentsOf(conversation), key);
  if (earlier) {
    return { status: 'already-applied', number, id: isDiscussion ? earlier.nodeId : earlier.id, url: earlier.url };
  }
  if (isDiscussion) return postDiscussionComment(context, conversation, body);
  const comment = await context.github.write<Comment>('POST /repos/{owner}/{repo}/issues/{issue_number}/comments', {
    ...repo,
    issue_number: number,
    body,
  });
  context.history.remember(commentsOf(conversation), restPost(comment));
  return { number, id: comment.id, url: comment.html_url };
}

const REASON_LENGTH = 300;

/**
 * If the push failed, a warning to start the comment with, because the agent wrote it expecting the push to succeed.
 */
export function pushNote(context: ApplyContext): string | undefined {
  const push = context.failedPush;
  if (!push) return undefined;
  const why = codeSpan(excerpt(context.clean(push.reason ?? '', 'plain'), REASON_LENGTH));
  const instead = push.fallback && push.number ? ` It is in ${kindName(push.fallback)} #${push.number} instead.` : '';
  return `> [!WARNING]\n> The push to this pull request failed, so the change is not on its branch.${instead} ${why}`;
}

/** The outcome of an item that would be wrong without the push, such as resolving a thread as fixed. */
export function skippedAfter({ line, reason }: Receipt): Outcome {
  return { status: 'skipped', reason: `The push on line ${line} did not reach the branch: ${reason}` };
}
