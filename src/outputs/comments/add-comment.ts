import { required, type Values } from '../../lib/fields/field.js';
import { boolean, markdown, text } from '../../lib/fields/scalars.js';
import { isNotFound, isStatus } from '../../lib/github/errors.js';
import { kindName, TARGET_KINDS, type TargetKind } from '../../lib/run-context/event.js';
import { Refusal } from '../../lib/util/errors.js';
import { paragraphs } from '../../lib/util/markdown.js';
import { sameRepo } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext, Outcome, Target } from '../context.js';
import { defineType, fromFirst } from '../definition.js';
import { FOOTER_OPTION, targetOptions } from '../options.js';
import { postComment, pushNote } from '../shared/comment.js';
import {
  checkKindOptions,
  explainOnDiscussion,
  KIND_OPTIONS,
  kindFromEvent,
  kindLimits,
  kindPermissions,
  refuseKind,
} from '../shared/target-kinds.js';
import { allowedReasons, findComment, hideOlderComments } from './existing-comments.js';

const OPTIONS = {
  target: targetOptions().target,
  'hide-older-comments': boolean("Hide this workflow's comments of earlier runs on the target, as outdated."),
  'allowed-reasons': allowedReasons('If given, older comments are hidden only where it holds `outdated`.'),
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
  },
  options: OPTIONS,
  example: { item: { item_number: 1, body: 'This happens only with prices that have three decimals.' } },
  outputs: {
    comment_id: fromFirst('The id of the first comment posted.', (receipt) => receipt.id),
    comment_url: fromFirst('The address of the first comment posted.', (receipt) => receipt.url),
  },
  permissions: kindPermissions,
  checkOptions: checkKindOptions,
  limits: kindLimits,
  omits: ({ discussions }) => (discussions ? [] : ['reply_to_id']),

  check(item, options, context) {
    checkKind(kindFromEvent(item, options, context), item.reply_to_id, options);
    return item;
  },

  async apply({ body: message, reply_to_id: replyToId }, options, context) {
    const body = context.body(paragraphs(pushNote(context), message));
    context.preview({ body, facts: { 'In reply to': replyToId } });

    const postOn = async (target: Target): Promise<Outcome> => {
      checkKind(target.kind, replyToId, options);
      const replyTo = replyToId && (await fetchThreadId(context, replyToId, target));
      const outcome = await postComment(context, { ...target, replyTo }, body).catch((error: unknown) => {
        throw target.kind === 'discussion' ? explainOnDiscussion(error, options) : error;
      });
      if (options['hide-older-comments']) await hideOlderComments(context, target, options['allowed-reasons']);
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
