import type { ApplyContext } from '../context.js';

export const MERGE_METHODS = ['merge', 'squash', 'rebase'] as const;

export type MergeMethod = (typeof MERGE_METHODS)[number];

const ALLOWED = `query ($owner: String!, $repo: String!) {
  repository(owner: $owner, name: $repo) { merge: mergeCommitAllowed squash: squashMergeAllowed rebase: rebaseMergeAllowed }
}`;

/**
 * The first method that the repository allows. Given none, GitHub tries a merge commit even where that is turned off.
 * https://docs.github.com/en/graphql/reference/input-objects#enablepullrequestautomergeinput
 */
export async function fetchMergeMethod({ github, repo }: ApplyContext): Promise<MergeMethod> {
  const { repository } = await github.query<{ repository: Record<MergeMethod, boolean> }>(ALLOWED, repo);
  return MERGE_METHODS.find((method) => repository[method]) ?? 'merge';
}
