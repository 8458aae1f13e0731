import type { ApplyContext, Subject } from '../context.js';

const TO_DRAFT = `mutation ($id: ID!) {
  convertPullRequestToDraft(input: { pullRequestId: $id }) { pullRequest { isDraft } }
}`;

const TO_READY = `mutation ($id: ID!) {
  markPullRequestReadyForReview(input: { pullRequestId: $id }) { pullRequest { isDraft } }
}`;

/** Makes a pull request a draft, or ready for review. REST can do neither. */
export async function setDraft({ github }: ApplyContext, { nodeId }: Subject, draft: boolean): Promise<void> {
  await github.mutate(draft ? TO_DRAFT : TO_READY, { id: nodeId });
}
