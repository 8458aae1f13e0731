import { isForbidden } from '../../lib/github/errors.js';
import { Failure } from '../../lib/util/errors.js';
import type { ApplyContext, FetchedTarget } from '../context.js';

const TO_DRAFT = `mutation ($id: ID!) {
  convertPullRequestToDraft(input: { pullRequestId: $id }) { pullRequest { isDraft } }
}`;

const TO_READY = `mutation ($id: ID!) {
  markPullRequestReadyForReview(input: { pullRequestId: $id }) { pullRequest { isDraft } }
}`;

/**
 * Makes a pull request a draft, or ready for review. REST can do neither. Both mutations need `contents: write` too:
 * https://github.com/cli/cli/issues/8910
 */
export async function setDraft({ github }: ApplyContext, { nodeId }: FetchedTarget, draft: boolean): Promise<void> {
  await github.mutate(draft ? TO_DRAFT : TO_READY, { id: nodeId }).catch((error: unknown) => {
    if (!isForbidden(error)) throw error;
    throw new Failure(
      `The token may not change the draft state (${error.answer}). That needs \`permissions: { contents: write, pull-requests: write }\``,
    );
  });
}
