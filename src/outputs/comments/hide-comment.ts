import { required } from '../../lib/fields/field.js';
import { choice, matching } from '../../lib/fields/scalars.js';
import { TARGET_KINDS } from '../../lib/run-context/event.js';
import { Refusal } from '../../lib/util/errors.js';
import { fullName } from '../../lib/util/repo.js';
import { joinWithOr } from '../../lib/util/text.js';
import { defineType } from '../definition.js';
import {
  checkKindOptions,
  explainOnDiscussion,
  KIND_OPTIONS,
  kindLimits,
  kindPermissions,
  refuseKind,
} from '../shared/target-kinds.js';
import { allowedReasons, findComment, minimize, REASONS, type Reason } from './existing-comments.js';

function defaultReason(allowed: readonly Reason[] = []): Reason {
  return allowed.includes('spam') ? 'spam' : (allowed[0] ?? 'spam');
}

export const hideComment = defineType({
  name: 'hide-comment',
  description: 'Hide a comment.',
  action: 'Hide a comment in',
  max: 5,
  target: { kinds: TARGET_KINDS },
  resumable: true,
  fields: {
    comment_id: required(matching(/^[\w=+/-]+$/, "a comment's node id, such as IC_kwDOA1", 'Node id, like IC_kwDOA1')),
    reason: choice(REASONS),
  },
  options: {
    'allowed-reasons': allowedReasons(
      'The only reasons that the agent may give. If it gives none, the reason is `spam`, or the first in this list if `spam` is not in it.',
    ),
    ...KIND_OPTIONS,
  },
  example: { item: { comment_id: 'IC_101', reason: 'off_topic' } },
  permissions: kindPermissions,
  checkOptions: checkKindOptions,
  limits: ({ 'allowed-reasons': allowed = [], ...kinds }) => [
    allowed.length > 0 && `The reason must be ${joinWithOr(allowed)}.`,
    ...kindLimits(kinds),
  ],

  check(item, { 'allowed-reasons': allowed = [] }) {
    if (!item.reason || allowed.length === 0 || allowed.includes(item.reason)) return item;
    throw new Refusal(`The reason "${item.reason}" is not allowed ("allowed-reasons"). Use ${joinWithOr(allowed)}.`);
  },

  async apply(item, options, context) {
    const reason = item.reason ?? defaultReason(options['allowed-reasons']);
    context.preview({ facts: { Comment: item.comment_id, Reason: reason } });
    const { nodeId, url, hidden, target } = await findComment(context, item.comment_id);
    refuseKind(target.kind, options);
    await context.checkTarget(target);
    const where = { repo: fullName(target.repo), number: target.number, id: nodeId, url };
    if (hidden) return { ...where, status: 'unchanged', reason: 'The comment is hidden already.' };
    await minimize(context, nodeId, reason).catch((error: unknown) => {
      throw target.kind === 'discussion' ? explainOnDiscussion(error, options) : error;
    });
    return where;
  },
});
