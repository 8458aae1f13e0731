import { required } from '../../lib/fields/field.js';
import { integer, markdown } from '../../lib/fields/scalars.js';
import { isNotFound, orUndefined } from '../../lib/github/errors.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { paragraphs } from '../../lib/util/markdown.js';
import { fullName } from '../../lib/util/repo.js';
import type { ApplyContext } from '../context.js';
import { defineType } from '../definition.js';
import { FOOTER_OPTION } from '../options.js';
import { pushNote } from '../shared/comment.js';
import { PULL_TARGET, type ReviewComment, reviewCommentsOn } from '../shared/pull-request.js';
import { nameOf } from '../shared/targets.js';

/** The first comment of the thread, since GitHub takes no reply to a reply. Refuses one that is not on the target. */
async function fetchThreadStart({ github, target }: ApplyContext, id: number): Promise<number> {
  const route = 'GET /repos/{owner}/{repo}/pulls/comments/{comment_id}';
  const comment = await orUndefined(github.read<ReviewComment>(route, { ...target.repo, comment_id: id }), isNotFound);
  if (!comment) {
    throw new Failure(
      `There is no review comment ${id} in ${fullName(target.repo)}, or the token cannot see it. Give the id of a comment on the diff.`,
    );
  }
  const number = Number(comment.pull_request_url.split('/').at(-1));
  if (number !== target.number)
    throw new Refusal(`Review comment ${id} is on #${number}, and the target is ${nameOf(target)}.`);
  return comment.in_reply_to_id ?? comment.id;
}

export const replyToPullRequestReviewComment = defineType({
  name: 'reply-to-pull-request-review-comment',
  description: "Reply in the thread of a comment on a pull request's diff.",
  action: 'Reply to a review comment on',
  max: 10,
  target: PULL_TARGET,
  afterPush: 'note',
  resumable: true,
  fields: {
    comment_id: required(integer('The numeric id of any comment in the thread')),
    body: required(markdown('Markdown')),
  },
  options: FOOTER_OPTION,
  example: { item: { pull_request_number: 2, comment_id: 201, body: 'Yes: items from old carts have none.' } },
  permissions: () => ({ 'pull-requests': 'write' }),

  async apply(item, _options, context) {
    const { github, history, target } = context;
    const body = context.body(paragraphs(pushNote(context), item.body));
    context.preview({ body, facts: { 'In reply to': String(item.comment_id) } });
    const earlier = await history.find(reviewCommentsOn(target), context.key);
    if (earlier) return { status: 'already-applied', id: earlier.id, url: earlier.url };
    const reply = await github.write<ReviewComment>(
      'POST /repos/{owner}/{repo}/pulls/{pull_number}/comments/{comment_id}/replies',
      {
        ...target.repo,
        pull_number: target.number,
        comment_id: await fetchThreadStart(context, item.comment_id),
        body,
      },
    );
    return { id: reply.id, url: reply.html_url };
  },
});
