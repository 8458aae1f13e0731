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
    const subject = await context.subject();
    const { url } = subject;
    if (!asPullRequest(subject).draft) {
      const earlier = await context.history.find(commentsOf(subject), context.key);
      // A later item makes it a draft, after which a re-run would post the reason. So the first attempt does too.
      if (!earlier && context.conflicts.laterKeys.length > 0)
        return { ...(await postComment(context, subject, body)), id: undefined, url };
      return earlier ? { status: 'already-applied', url } : { status: 'unchanged', reason: 'It is not a draft.', url };
    }
    if (!subject.open) throw new Failure(`${nameOf(subject)} is closed. Reopen it, then apply the recording again.`);
    // The comment goes first: afterwards, a re-run could not tell whether this item or a person marked it.
    await context.followUp('post the reason', () => postComment(context, subject, body));
    await setDraft(context, subject, false);
    return { url };
  },
});
