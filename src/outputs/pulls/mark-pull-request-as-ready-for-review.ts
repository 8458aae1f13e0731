import { required } from '../../lib/fields/field.js';
import { markdown } from '../../lib/fields/scalars.js';
import { Failure } from '../../lib/util/errors.js';
import { defineType } from '../definition.js';
import { FOOTER_OPTION } from '../options.js';
import { commentsOf, postComment } from '../shared/comment.js';
import { asPullRequest, PULL_TARGET } from '../shared/pull-request.js';
import { nameOf } from '../shared/targets.js';
import { setDraft } from './draft.js';

export const markPullRequestAsReadyForReview = defineType({
  name: 'mark-pull-request-as-ready-for-review',
  description: 'Mark a draft pull request as ready for review.',
  action: 'Mark as ready for review',
  max: 1,
  target: PULL_TARGET,
  resumable: true,
  fields: { reason: required(markdown('Posted as a comment', { aliases: ['body'] })) },
  options: FOOTER_OPTION,
  example: { item: { pull_request_number: 2, reason: 'The tests pass, and the quantity is always set.' } },
  afterPush: 'skip',
  changes: () => ({ draft: false }),
  permissions: () => ({ contents: 'write', 'pull-requests': 'write' }),

  async apply(item, _options, context) {
    const body = context.body(item.reason, { role: 'note' });
    context.preview({ body });
    const target = await context.subject();
    const { url } = target;
    if (!asPullRequest(target).draft) {
      const earlier = await context.history.find(commentsOf(target), context.key);
      // A later item makes it a draft, so a re-run would post the reason. Post it now, so that both end the same.
      if (!earlier && context.conflicts.laterKeys.length > 0)
        return { ...(await postComment(context, target, body)), id: undefined, url };
      return earlier ? { status: 'already-applied', url } : { status: 'unchanged', reason: 'It is not a draft.', url };
    }
    if (!target.open) throw new Failure(`${nameOf(target)} is closed. Reopen it, then apply the recording again.`);
    // The comment goes first: afterwards, a re-run could not tell whether this item or a person marked it.
    await context.followUp('post the reason', () => postComment(context, target, body));
    await setDraft(context, target, false);
    return { url };
  },
});
