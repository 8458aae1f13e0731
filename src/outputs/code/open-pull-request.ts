import { fullName, type Repo } from '../../base/repo.js';
import { isStatus } from '../../github/errors.js';
import type { Issue } from '../../github/models.js';
import { type Place, restPost } from '../../markers/places.js';
import type { ApplyContext, Outcome } from '../context.js';
import type { Reviewable } from '../pulls/reviewers.js';

export interface PullRequest extends Issue, Reviewable {
  readonly auto_merge?: unknown;
}

interface NewPullRequest {
  readonly title: string;
  /** From `context.body`, so that it ends in the item's marker. */
  readonly body: string;
  readonly head: string;
  readonly base: string;
  readonly draft: boolean;
}

export function pullRequestsFrom(repo: Repo, branch: string): Place<PullRequest> {
  return {
    id: `pull requests ${fullName(repo)} ${branch}`,
    async *posts({ github }) {
      const params = { ...repo, state: 'all', head: `${repo.owner}:${branch}` };
      for await (const pull of github.list<PullRequest>('GET /repos/{owner}/{repo}/pulls', params))
        yield restPost(pull);
    },
  };
}

/** The pull request that an earlier attempt opened for this item, whatever has become of it. */
export async function earlierPullRequest(context: ApplyContext, branch: string): Promise<PullRequest | undefined> {
  return (await context.history.find(pullRequestsFrom(context.repo, branch), context.key))?.raw;
}

export async function openPullRequest(context: ApplyContext, wanted: NewPullRequest): Promise<PullRequest> {
  try {
    return await context.github.write('POST /repos/{owner}/{repo}/pulls', { ...context.repo, ...wanted });
  } catch (error) {
    if (!wanted.draft || !isStatus(error, 422, 'draft')) throw error;
    context.warn("The repository's plan has no draft pull requests, so this one is ready for review.");
    return openPullRequest(context, { ...wanted, draft: false });
  }
}

export function outcomeOf({ number, html_url: url }: PullRequest, earlier: boolean): Outcome {
  return { status: earlier ? 'already-applied' : undefined, kind: 'pull-request', number, url };
}

export async function ensureAutoMerge(context: ApplyContext, pull: PullRequest): Promise<void> {
  if (pull.auto_merge) return;
  const document =
    'mutation($id: ID!) { enablePullRequestAutoMerge(input: { pullRequestId: $id }) { clientMutationId } }';
  await context.followUp('turn on auto-merge', () =>
    context.github.mutate(document, { id: pull.node_id }, { repeatable: true }),
  );
}
