import { isStatus } from '../../lib/github/errors.js';
import { codeSpan } from '../../lib/util/markdown.js';
import type { ApplyContext } from '../context.js';
import { reviewsOn } from '../reviews/places.js';
import type { PullRequest } from './open-pull-request.js';

/** What `protected-files: request-review` tells the reviewers. */
export function reviewNotice(context: ApplyContext, reason: string): string {
  return `> [!CAUTION]\n> Review this before it is merged. ${codeSpan(context.clean(reason, 'plain'))}`;
}

/** GitHub lets no author request changes on their own pull request, which is why such a one is also a draft. */
export async function ensureReviewNotice(context: ApplyContext, pull: PullRequest, reason: string): Promise<void> {
  const { github, repo, history, key } = context;
  const { number } = pull;
  const body = context.body(reviewNotice(context, reason), { role: 'note', footer: false });
  const post = (event: string): Promise<unknown> =>
    github.write('POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews', {
      ...repo,
      pull_number: number,
      event,
      body,
    });
  await context.followUp('post the review of the protected files', async () => {
    if (await history.find(reviewsOn({ repo, number }), key)) return;
    try {
      await post('REQUEST_CHANGES');
    } catch (error) {
      if (!isStatus(error, 422)) throw error;
      await post('COMMENT');
    }
  });
}
