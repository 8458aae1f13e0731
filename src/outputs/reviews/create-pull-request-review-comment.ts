import { required, withDefault } from '../../lib/fields/field.js';
import { choice, integer, markdown, text } from '../../lib/fields/scalars.js';
import { Refusal } from '../../lib/util/errors.js';
import { defineType } from '../definition.js';
import { BODY_FOOTER_OPTION } from '../options.js';
import { PULL_TARGET } from '../shared/pull-request.js';
import { describeLines, SIDES, toAnchor } from './anchors.js';
import { COMMIT_FIELD, withCheckedOutCommit } from './commit.js';
import { reviewFooter } from './draft.js';
import { joinReview, REVIEW_PERMISSIONS } from './post-review.js';

export const createPullRequestReviewComment = defineType({
  name: 'create-pull-request-review-comment',
  description:
    "Comment on lines of a pull request's diff. All comments go out as one review; one outside the diff goes in its body.",
  action: 'Add a review comment to',
  max: 1,
  target: PULL_TARGET,
  pinsHead: true,
  resumable: true,
  fields: {
    path: required(text("From the repository's root")),
    line: required(integer('In the file, not in the diff; the last line of a range')),
    body: required(markdown('Markdown')),
    start_line: integer('The first line of a range'),
    side: choice(SIDES, 'RIGHT for the new file, LEFT for the old'),
    ...COMMIT_FIELD,
  },
  options: {
    side: withDefault(choice(SIDES, 'The side of the diff, if the agent gives none.'), 'RIGHT'),
    footer: reviewFooter('a review with no `submit-pull-request-review` item'),
    ...BODY_FOOTER_OPTION,
  },
  example: {
    item: { pull_request_number: 2, path: 'src/cart.js', line: 3, body: 'A missing quantity makes the sum `NaN`.' },
  },
  permissions: () => REVIEW_PERMISSIONS,
  limits: ({ side }) => [side === 'LEFT' && 'The default side is LEFT.'],

  capture: withCheckedOutCommit,

  check(item) {
    const { line, start_line: start = line } = item;
    if (start <= line) return item;
    throw new Refusal(`"start_line" (${start}) is above "line" (${line}). Give the range's last line as "line".`);
  },

  apply(item, { side }, context) {
    const anchor = toAnchor(item, side);
    context.preview({
      body: context.body(item.body, { footer: false }),
      facts: { On: `${anchor.path}, ${describeLines(anchor)}` },
    });
    return joinReview(context);
  },
});
