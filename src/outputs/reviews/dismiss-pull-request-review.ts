import { Invalid, required, scalar } from '../../lib/fields/field.js';
import { login, markdown, toWholeNumber } from '../../lib/fields/scalars.js';
import { splitTrailer } from '../../lib/github/markers/marker.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { includesName } from '../../lib/util/names.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext } from '../context.js';
import { defineType } from '../definition.js';
import { nameOf } from '../shared/targets.js';

interface Review {
  readonly id: number;
  readonly state: string;
  readonly body: string | null;
  readonly html_url: string;
  readonly user: { readonly login: string } | null;
}

const REVIEWS = '/repos/{owner}/{repo}/pulls/{pull_number}/reviews';
const MIN_LENGTH = 20;

function toReviewId(value: unknown): number | 'auto' {
  const id = toWholeNumber(value);
  if (id !== undefined && id > 0) return id;
  if (typeof value === 'string' && value.trim().toLowerCase() === 'auto') return 'auto';
  throw new Invalid(`must be a review's id or "auto", not ${quote(value)}`);
}

const hasVerdict = ({ state }: Review): boolean => state === 'APPROVED' || state === 'CHANGES_REQUESTED';

/** In a replay the run's own login is unknown, and any app could be it, so there a review needs our marker too. */
async function isOurs({ history }: ApplyContext, { user, body }: Review): Promise<boolean> {
  if (!user) return false;
  if (includesName([await history.login()], user.login)) return true;
  return splitTrailer(body ?? '').markers.length > 0 && history.isOurs(user.login);
}

/** Whether this run or a newer one submitted it. Run ids grow. */
function isCurrent({ history, run }: ApplyContext, { body }: Review): boolean {
  const { markers } = splitTrailer(body ?? '');
  return markers.some((marker) => history.isOfThisRun(marker) || Number(marker.run) > Number(run.id));
}

export const dismissPullRequestReview = defineType({
  name: 'dismiss-pull-request-review',
  description: "Dismiss an earlier approval or request for changes of yours. Other people's reviews are refused.",
  action: 'Dismiss a review of',
  max: 10,
  target: { kinds: ['pull-request'], field: 'pull_request_number', aliases: ['pr_number', 'pull_number'] },
  afterPush: 'skip',
  resumable: true,
  fields: {
    justification: required(markdown(`Why, in at least ${MIN_LENGTH} characters`)),
    review_id: scalar(
      'Default: all of your earlier reviews',
      { anyOf: [{ type: 'integer', minimum: 1 }, { const: 'auto' }] },
      toReviewId,
      { offered: { type: 'integer' } },
    ),
    author: login('Only a review by this user is dismissed', { hidden: true }),
  },
  example: {
    item: { pull_request_number: 1, justification: 'The rounding that this review asked for is in place.' },
    options: { 'target-repo': 'acme/kiosk' },
  },
  permissions: () => ({ 'pull-requests': 'write' }),

  check(item) {
    if (item.justification.trim().length >= MIN_LENGTH) return item;
    throw new Refusal(`"justification" needs at least ${MIN_LENGTH} characters. Say why the review no longer holds.`);
  },

  async apply({ justification, review_id: id = 'auto', author }, _options, context) {
    const { github, repo, target } = context;
    const message = context.body(justification, { role: 'note' });
    context.preview({ body: message, facts: { Review: id === 'auto' ? 'all of our earlier ones' : String(id) } });
    const pull = { ...repo, pull_number: target.number };
    const ours: Review[] = [];
    for await (const review of github.list<Review>(`GET ${REVIEWS}`, pull)) {
      if (id === 'auto' ? !hasVerdict(review) || isCurrent(context, review) : review.id !== id) continue;
      const by = review.user?.login ?? 'a deleted user';
      const isOwn = await isOurs(context, review);
      if (isOwn && (!author || includesName([by], author))) ours.push(review);
      else if (isOwn) throw new Refusal(`The review ${review.id} is by ${by}, not by ${author} ("author").`);
      else if (id !== 'auto')
        throw new Refusal(`The review ${id} is by ${by}. Only a review by this token's own identity can be dismissed.`);
    }
    if (id !== 'auto' && ours.length === 0) throw new Failure(`${nameOf(target)} has no review with the id ${id}.`);
    const standing = ours.filter(hasVerdict);
    if (standing.length === 0)
      return { status: 'unchanged', reason: 'There is no earlier approval or request for changes of ours to dismiss.' };
    for (const review of standing)
      await github.write(`PUT ${REVIEWS}/{review_id}/dismissals`, { ...pull, review_id: review.id, message });
    return { id: standing[0]?.id, url: standing[0]?.html_url, data: { reviews: standing.map((review) => review.id) } };
  },
});
