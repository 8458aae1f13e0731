import { matching } from '../../lib/fields/scalars.js';
import { isGitHubError, orUndefined } from '../../lib/github/errors.js';
import type { PullRequest } from '../../lib/github/models.js';
import { Refusal } from '../../lib/util/errors.js';
import type { ApplyContext, CaptureContext } from '../context.js';
import { headAtEvent } from '../shared/pull-request.js';

export const COMMIT_FIELD = {
  commit_id: matching(/^[0-9a-f]{40}$/, "a commit's whole hash", 'The commit that was read.', { hidden: true }),
};

/** A comment's event names no head, so the item notes what is checked out. Apply decides whether that is of any use. */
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

/** The head when the run started; else what was checked out, if it is one of the pull request's; else it is unknown. */
export async function findReviewedCommit(
  context: ApplyContext,
  { head, base }: PullRequest,
  checkedOut?: string,
): Promise<string | undefined> {
  const { run, target } = context;
  const named = headAtEvent(run, target.repo, target.number);
  if (named || !checkedOut || checkedOut === head.sha) return named ?? checkedOut;
  const isOwn =
    (await isAncestor(context, checkedOut, base.sha)) === false && (await isAncestor(context, checkedOut, head.sha));
  return isOwn ? checkedOut : undefined;
}
