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

/** Where a comment goes. The ids matter only to a discussion, whose own is looked up where it is not given. */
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

async function onDiscussion({ github, history }: Commenter, where: Conversation, body: string): Promise<Outcome> {
  const { repo, number, nodeId, replyTo } = where;
  type Found = { repository: { discussion: { id: string } | null } | null };
  const discussionId =
    nodeId ?? (await github.query<Found>(DISCUSSION_ID, { ...repo, number })).repository?.discussion?.id;
  if (!discussionId) throw new Failure(`There is no discussion #${number}. Check the number.`);
  const reply = await github.mutate<{ addDiscussionComment?: { comment: DiscussionPost } }>(ADD_COMMENT, {
    input: { discussionId, body, replyToId: replyTo },
  });
  const comment = reply.addDiscussionComment?.comment;
  if (comment) history.remember(commentsOf(where), graphqlPost(comment));
  return { number, id: comment?.id, url: comment?.url };
}

/** Comments on a target, unless an earlier attempt did. `body` comes from `context.body`, with the same `key`. */
export async function postComment(
  context: Commenter,
  where: Conversation,
  body: string,
  key = context.key,
): Promise<Outcome> {
  const { repo, number } = where;
  const isDiscussion = where.kind === 'discussion';
  const earlier = await context.history.find(commentsOf(where), key);
  if (earlier) {
    return { status: 'already-applied', number, id: isDiscussion ? earlier.nodeId : earlier.id, url: earlier.url };
  }
  if (isDiscussion) return onDiscussion(context, where, body);
  const comment = await context.github.write<Comment>('POST /repos/{owner}/{repo}/issues/{issue_number}/comments', {
    ...repo,
    issue_number: number,
    body,
  });
  context.history.remember(commentsOf(where), restPost(comment));
  return { number, id: comment.id, url: comment.html_url };
}

const REASON_LENGTH = 300;

/** A warning to open a comment with, since the agent wrote it believing that its push would arrive. */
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
