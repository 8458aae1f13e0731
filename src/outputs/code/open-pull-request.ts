import { isStatus } from '../../lib/github/errors.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import { type PostSource, restPost } from '../../lib/github/markers/post-sources.js';
import type { PullRequest } from '../../lib/github/models.js';
import { codeSpan } from '../../lib/util/markdown.js';
import { fullName, type Repo } from '../../lib/util/repo.js';
import type { ApplyContext, Outcome } from '../context.js';
import { fetchMergeMethod, type MergeMethod, reviewsOn } from '../shared/pull-request.js';

interface NewPullRequest {
  readonly title: string;
  /** From `context.body`, so that it ends in the item's marker. */
  readonly body: string;
  readonly head: string;
  readonly base: string;
  readonly draft: boolean;
}

export function pullRequestsFrom(repo: Repo, branch: string): PostSource<PullRequest> {
  return {
    id: `pull requests ${fullName(repo)} ${branch}`,
    async *posts({ github }) {
      const params = { ...repo, state: 'all', head: `${repo.owner}:${branch}` };
      for await (const pull of github.list<PullRequest>('GET /repos/{owner}/{repo}/pulls', params))
        yield restPost(pull);
    },
  };
}

/** The pull request that an earlier attempt opened for this item, in any state. */
export async function findEarlierPullRequest(context: ApplyContext, branch: string): Promise<PullRequest | undefined> {
  return (await context.history.find(pullRequestsFrom(context.repo, branch), context.key))?.raw;
}

/** How long to look for a pull request that GitHub says exists, and does not list yet. */
const LIST_WAITS_MS = [0, 1000, 2000, 4000, 8000];

export async function openPullRequest(context: ApplyContext, wanted: NewPullRequest): Promise<PullRequest> {
  try {
    return await context.github.write('POST /repos/{owner}/{repo}/pulls', { ...context.repo, ...wanted });
  } catch (error) {
    // It may be this item's own, from a write whose reply was lost.
    for (const wait of isKnownError(error, 'pullRequestExists') ? LIST_WAITS_MS : []) {
      await context.sleep(wait);
      context.history.forget();
      const earlier = await findEarlierPullRequest(context, wanted.head);
      if (earlier) return earlier;
    }
    if (!wanted.draft || !isKnownError(error, 'draftsUnsupported')) throw error;
    context.warn("The repository's plan has no draft pull requests, so this one is ready for review.");
    return openPullRequest(context, { ...wanted, draft: false });
  }
}

export function outcomeOf({ number, html_url: url }: PullRequest, earlier: boolean): Outcome {
  return { status: earlier ? 'already-applied' : undefined, kind: 'pull-request', number, url };
}

export async function ensureAutoMerge(
  context: ApplyContext,
  pull: PullRequest,
  method: MergeMethod | true,
): Promise<void> {
  if (pull.auto_merge) return;
  const document =
    'mutation ($input: EnablePullRequestAutoMergeInput!) { enablePullRequestAutoMerge(input: $input) { clientMutationId } }';
  await context.followUp('turn on auto-merge', async () => {
    const input = {
      pullRequestId: pull.node_id,
      mergeMethod: (method === true ? await fetchMergeMethod(context) : method).toUpperCase(),
    };
    await context.github.mutate(document, { input }, { repeatable: true });
  });
}

/** Starts the body of what is opened in place of a push. */
export function pushFallbackLine({ number }: PullRequest): string {
  return `A change for #${number}.`;
}

/** Such a pull request holds work for another one, so no newer pull request supersedes it. */
export function isPushFallback(body: string): boolean {
  return /^A change for #\d+\.\r?\n\r?\n```/m.test(body);
}

/** What `protected-files: request-review` tells the reviewers. */
export function reviewNotice(context: ApplyContext, reason: string): string {
  return `> [!CAUTION]\n> Review this before it is merged. ${codeSpan(context.clean(reason, 'plain'))}`;
}

/**
 * Authors cannot request changes on their own pull request, so a held pull request is also opened as a draft.
 * https://docs.github.com/en/rest/pulls/reviews#create-a-review-for-a-pull-request
 */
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
