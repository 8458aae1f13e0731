import { list, object, shortOrLong } from '../../lib/fields/composite.js';
import { required, type Values, withDefault } from '../../lib/fields/field.js';
import { boolean, integer, markdown, text } from '../../lib/fields/scalars.js';
import { isNotFound, isStatus } from '../../lib/github/errors.js';
import { kindName, TARGET_KINDS, type TargetKind } from '../../lib/run-context/event.js';
import { Refusal } from '../../lib/util/errors.js';
import { paragraphs } from '../../lib/util/markdown.js';
import { sameRepo } from '../../lib/util/repo.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import type { ApplyContext, Outcome, Target } from '../context.js';
import { defineType, fromFirst } from '../definition.js';
import { FOOTER_OPTION, targetOptions } from '../options.js';
import { CLOSING_KEYWORDS_OPTION, withPlainClosingKeywords } from '../shared/closing-keywords.js';
import { postComment, pushNote } from '../shared/comment.js';
import { withoutFields } from '../shared/field-rules.js';
import {
  checkKindOptions,
  explainOnDiscussion,
  KIND_OPTIONS,
  kindFromEvent,
  kindLimits,
  kindPermissions,
  refuseKind,
} from '../shared/target-kinds.js';
import { editListedComment, editStickyComment, stickySeries } from './edit-comment.js';
import { allowedReasons, findComment, hideOlderComments } from './existing-comments.js';

const OPTIONS = {
  target: targetOptions().target,
  sticky: boolean(
    'If this workflow has already commented on the target, replace the text of that comment instead of posting a new one.',
  ),
  'allows-comment-ids': list(
    integer(),
    'The ids of comments whose text the agent may replace, with the field `comment_id`. They can be by any author. This needs `target: "*"`.',
  ),
  'hide-older-comments': shortOrLong(
    boolean(),
    object({
      enabled: withDefault(boolean('Set it to `false` to hide no comments.'), true),
      match: list(
        text(),
        'Other workflows whose comments are also hidden. Give their file names without the extension.',
      ),
    }),
    'Hide the comments that earlier runs of this workflow posted on the target. They are marked as outdated.',
  ),
  'allowed-reasons': allowedReasons(
    'If you set this list, `hide-older-comments` works only when the list includes `outdated`.',
  ),
  ...CLOSING_KEYWORDS_OPTION,
  ...KIND_OPTIONS,
  ...FOOTER_OPTION,
};

type Options = Values<typeof OPTIONS>;

function checkKind(kind: TargetKind | undefined, replyTo: string | undefined, options: Options): void {
  refuseKind(kind, options);
  if (!replyTo || !kind || kind === 'discussion') return;
  throw new Refusal(`"reply_to_id" is for discussions, not for ${kindName(kind)}s. Leave it out.`);
}

/** GitHub takes a reply only to a top-level comment. */
async function fetchThreadId(context: ApplyContext, id: string, { repo, number }: Target): Promise<string> {
  const { target, threadId } = await findComment(context, id);
  if (target.number === number && sameRepo(target.repo, repo)) return threadId;
  throw new Refusal(`"reply_to_id" ${quote(id)} is not a comment on discussion #${number}.`);
}

export const addComment = defineType({
  name: 'add-comment',
  description: 'Post a comment.',
  action: 'Comment on',
  max: 1,
  target: {
    kinds: TARGET_KINDS,
    field: 'item_number',
    aliases: ['issue_number', 'pull_request_number', 'discussion_number', 'pr_number', 'pr'],
  },
  creates: 'comment',
  afterPush: 'note',
  resumable: true,
  fields: {
    body: required(markdown('Markdown')),
    reply_to_id: text('Node id of a discussion comment'),
    comment_id: integer('A comment to replace'),
  },
  options: OPTIONS,
  example: { item: { item_number: 1, body: 'This happens only with prices that have three decimals.' } },
  outputs: {
    comment_id: fromFirst('The id of the first comment posted.', (receipt) => receipt.id),
    comment_url: fromFirst('The URL of the first comment posted.', (receipt) => receipt.url),
  },
  permissions: kindPermissions,
  checkOptions: (options) =>
    options['allows-comment-ids']?.length && options.target !== '*'
      ? '"allows-comment-ids" needs target: "*".'
      : checkKindOptions(options),
  limits: ({ 'allows-comment-ids': ids = [], ...options }) => [
    ...kindLimits(options),
    options.sticky && "It replaces the text of this workflow's earlier comment.",
    ids.length > 0 && `comment_id: ${joinWithOr(ids.map(String))}.`,
  ],
  omits: ({ discussions, 'allows-comment-ids': ids }) => [
    ...(discussions ? [] : ['reply_to_id']),
    ...(ids?.length ? [] : ['comment_id']),
  ],
  changes: ({ comment_id: id, body }) => (id ? { [`comment ${id}`]: body } : {}),

  check(given, options, context) {
    checkKind(kindFromEvent(given, options, context), given.reply_to_id, options);
    const item = withPlainClosingKeywords(given, options, context);
    const { comment_id: id } = item;
    const ids = options['allows-comment-ids'] ?? [];
    if (ids.length === 0) {
      return withoutFields(
        item,
        ['comment_id'],
        'The policy lists no comment to edit ("allows-comment-ids").',
        context,
      );
    }
    if (id && item.reply_to_id) throw new Refusal('Give "comment_id" or "reply_to_id", not both.');
    if (!id || ids.includes(id)) return item;
    throw new Refusal(`The comment ${id} is not allowed ("allows-comment-ids"). Use ${joinWithOr(ids.map(String))}.`);
  },

  async apply({ body: message, reply_to_id: replyToId, comment_id: commentId }, options, context) {
    const isSticky = options.sticky && !replyToId && !commentId;
    const series = isSticky || context.run.calledId ? stickySeries(context.run) : undefined;
    const body = context.body(paragraphs(pushNote(context), message), { series });
    const replaces = isSticky
      ? "this workflow's earlier comment, if there is one"
      : commentId && `comment ${commentId}`;
    context.preview({ body, facts: { 'In reply to': replyToId, Replaces: replaces || undefined } });
    const hiding = options['hide-older-comments'];
    const { enabled: hides, match } = typeof hiding === 'object' ? hiding : { enabled: hiding, match: [] };

    const write = async (target: Target): Promise<Outcome> => {
      if (commentId) return editListedComment(context, target, commentId, body);
      const replyTo = replyToId && (await fetchThreadId(context, replyToId, target));
      const edited = isSticky && (await editStickyComment(context, target, body));
      return edited || postComment(context, { ...target, replyTo }, body);
    };
    const postOn = async (target: Target): Promise<Outcome> => {
      checkKind(target.kind, replyToId, options);
      const outcome = await write(target).catch((error: unknown) => {
        throw target.kind === 'discussion' ? explainOnDiscussion(error, options) : error;
      });
      if (hides) await hideOlderComments(context, target, options['allowed-reasons'], match);
      return outcome;
    };

    if (context.target.kind) return postOn(context.target);
    if (replyToId || !options.issues || !options['pull-requests']) return postOn(await context.subject());
    // Issues and pull requests share the comment route, so the target is fetched only if that route does not find it.
    return postOn(context.target).catch(async (error: unknown) => {
      const fetched = (isNotFound(error) || isStatus(error, 410)) && (await context.subject());
      if (fetched && fetched.kind === 'discussion') return postOn(fetched);
      throw error;
    });
  },
});
