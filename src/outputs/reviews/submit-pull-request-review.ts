import { boolean, choice, markdown } from '../../lib/fields/scalars.js';
import { runUrl } from '../../lib/run-context/run.js';
import { Refusal } from '../../lib/util/errors.js';
import { joinWithOr } from '../../lib/util/text.js';
import type { ApplyContext, Outcome } from '../context.js';
import { defineType } from '../definition.js';
import { allowList, BODY_FOOTER_OPTION } from '../options.js';
import { PULL_TARGET, reviewsOn } from '../shared/pull-request.js';
import { COMMIT_FIELD, withCheckedOutCommit } from './commit.js';
import { EVENTS, reviewFooter } from './draft.js';
import { joinReview, REVIEW_PERMISSIONS } from './post-review.js';

async function dismissOlder(context: ApplyContext): Promise<Outcome> {
  const { github, history, run, target } = context;
  const blocking = async (): Promise<number[]> =>
    (await history.earlier(reviewsOn(target)))
      .filter(({ raw }) => raw.state === 'CHANGES_REQUESTED')
      .map(({ id }) => id);
  for (const id of await blocking()) {
    await context.followUp(`dismiss review ${id}`, async () => {
      // Check again: this step is retried after a lost response, and GitHub rejects a second dismissal.
      if (!(await blocking()).includes(id)) return;
      await github.write('PUT /repos/{owner}/{repo}/pulls/{pull_number}/reviews/{review_id}/dismissals', {
        ...target.repo,
        pull_number: target.number,
        review_id: id,
        message: `Superseded by the review of ${runUrl(run) ?? 'a later run'}.`,
      });
    });
  }
  return {};
}

export const submitPullRequestReview = defineType({
  name: 'submit-pull-request-review',
  description: "Submit a review of a pull request: a verdict and a summary, together with this run's inline comments.",
  action: 'Review',
  max: 1,
  target: PULL_TARGET,
  pinsHead: true,
  resumable: true,
  fields: {
    event: choice(EVENTS, 'Default COMMENT'),
    body: markdown('Markdown; required for REQUEST_CHANGES'),
    ...COMMIT_FIELD,
  },
  options: {
    'allowed-events': allowList(
      choice(EVENTS),
      'The kinds of review that the agent may submit: `APPROVE`, `REQUEST_CHANGES` or `COMMENT`. Default: all three.',
    ),
    'supersede-older-reviews': boolean(
      'After the new review is submitted, dismiss the reviews in which earlier runs of this workflow requested changes.',
    ),
    footer: reviewFooter('the review'),
    ...BODY_FOOTER_OPTION,
  },
  example: {
    item: { pull_request_number: 2, event: 'REQUEST_CHANGES', body: 'Items with no quantity break the total.' },
  },
  permissions: () => REVIEW_PERMISSIONS,
  limits: ({ 'allowed-events': allowed = [] }) => [allowed.length > 0 && `The event must be ${joinWithOr(allowed)}.`],

  capture: withCheckedOutCommit,

  check(item, { 'allowed-events': allowed = [] }) {
    const { event = 'COMMENT', body } = item;
    if (allowed.length > 0 && !allowed.includes(event))
      throw new Refusal(`The event ${event} is not allowed ("allowed-events"). Set "event" to ${joinWithOr(allowed)}.`);
    if (event === 'REQUEST_CHANGES' && !body)
      throw new Refusal('"body" is required for REQUEST_CHANGES. Say what has to change.');
    return item;
  },

  async apply({ event = 'COMMENT', body = '' }, { footer, 'supersede-older-reviews': supersede }, context) {
    context.preview({
      body: context.body(body, { footer: footer === 'if-body' ? body !== '' : footer }),
      facts: { Verdict: event },
    });
    const outcome = await joinReview(context);
    if (supersede && outcome.status !== 'skipped') {
      await context.followUp('dismiss older reviews', () =>
        context.shared(`dismiss older reviews of #${context.target.number}`, () => dismissOlder(context)),
      );
    }
    return outcome;
  },
});
