import { matching } from '../../lib/fields/scalars.js';
import { isGitHubError, orUndefined } from '../../lib/github/errors.js';
import type { PullRequest } from '../../lib/github/models.js';
import { Refusal } from '../../lib/util/errors.js';
import type { ApplyContext, CaptureContext } from '../context.js';
import { headAtEvent } from '../shared/pull-request.js';

export const COMMIT_FIELD = {
  commit_id: matching(
    /^[0-9a-f]{40}$/,
    "a commit's whole hash",
    'The commit that the agent reviewed. It is set automatically.',
    { hidden: true },
  ),
};

/** A comment event has no head SHA, so the item records the checked-out commit. `apply` decides whether to use it. */
export async function withCheckedOutCommit<Item extends { commit_id?: string }>(
  item: Item,
  _options: unknown,
  { run, workspace }: CaptureContext,
): Promise<Item> {
  if (item.commit_id || run.event?.headSha) return item;
  const { withCheckout } = await import('../../lib/git/capture/checkout.js');
  try {
    return { ...item, commit_id: withCheckout(workspace.dir, workspace.path, ({ refs }) => refs.get('HEAD')) };
  } catch (error) {
    // A review needs no checkout.
    if (error instanceof Refusal) return item;
    throw error;
  }
}

async function isAncestor({ github, repo }: ApplyContext, commit: string, of: string): Promise<boolean | undefined> {
  const params = { ...repo, basehead: `${commit}...${of}`, per_page: 1 };
  const request = github.read<{ behind_by: number }>('GET /repos/{owner}/{repo}/compare/{basehead}', params);
  const comparison = await orUndefined(request, isGitHubError);
  return comparison && comparison.behind_by === 0;
}

/**
 * The commit that the agent reviewed: the head when the run started, or else the checked-out commit if it belongs to
 * the pull request.
 */
export async function findReviewedCommit(
  context: ApplyContext,
  { head, base }: PullRequest,
  checkedOut?: string,
): Promise<string | undefined> {
  const { run, target } = context;
  const eventHead = headAtEvent(run, target.repo, target.number);
  if (eventHead || !checkedOut || checkedOut === head.sha) return eventHead ?? checkedOut;
  const isInPullRequest =
    (await isAncestor(context, checkedOut, base.sha)) === false && (await isAncestor(context, checkedOut, head.sha));
  return isInPullRequest ? checkedOut : undefined;
}
