import { checkProtection, fetchBranch } from '../../lib/github/branch-rules.js';
import { isForbidden } from '../../lib/github/errors.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import type { User } from '../../lib/github/models.js';
import { Failure } from '../../lib/util/errors.js';
import { count } from '../../lib/util/text.js';
import type { ApplyContext } from '../context.js';
import type { Reviewable } from '../shared/pull-request.js';

export interface Mergeable extends Reviewable {
  readonly draft?: boolean;
  readonly merged: boolean;
  /** `null` while GitHub is working it out. */
  readonly mergeable: boolean | null;
  readonly head: { readonly ref: string; readonly sha: string; readonly repo: { readonly id: number } | null };
  readonly base: { readonly ref: string; readonly repo: { readonly id: number; readonly default_branch: string } };
}

interface CheckRun {
  readonly name: string;
  readonly conclusion: string | null;
  readonly html_url: string | null;
}

interface ThreadPage {
  readonly nodes: readonly { readonly isResolved: boolean }[];
  readonly pageInfo: { readonly hasNextPage: boolean; readonly endCursor: string | null };
}

const THREADS = `query ($owner: String!, $repo: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $repo) {
    pullRequest(number: $number) {
      reviewThreads(first: 100, after: $after) { nodes { isResolved } pageInfo { hasNextPage endCursor } }
    }
  }
}`;

/** A merge must not rest on a list that was read only in part. */
const WHOLE = { maxPages: Number.POSITIVE_INFINITY };

async function baseObstacles({ github, repo }: ApplyContext, { base }: Mergeable): Promise<string[]> {
  if (base.ref === base.repo.default_branch) return [`its base ${base.ref} is the default branch`];
  const isProtected = await checkProtection(github, repo, await fetchBranch(github, repo, base.ref));
  return isProtected ? [`its base ${base.ref} is protected`] : [];
}

/** Only a protected branch can require checks, and none is merged into, so every check counts. */
async function checkObstacles({ github, repo, run }: ApplyContext, { head }: Mergeable): Promise<string[]> {
  const commit = { ...repo, ref: head.sha };
  const open: string[] = [];
  const checks = github.list<CheckRun>('GET /repos/{owner}/{repo}/commits/{ref}/check-runs', commit, {
    ...WHOLE,
    key: 'check_runs',
  });
  for await (const { name, conclusion, html_url: url } of checks) {
    // The job that is merging cannot wait for itself.
    const isThisRun = conclusion === null && url?.includes(`/actions/runs/${run.id}/`);
    if (!isThisRun && !['success', 'neutral', 'skipped'].includes(conclusion ?? ''))
      open.push(`${name}: ${conclusion ?? 'pending'}`);
  }
  const statuses = github.list<{ context: string; state: string }>(
    'GET /repos/{owner}/{repo}/commits/{ref}/status',
    commit,
    { ...WHOLE, key: 'statuses' },
  );
  for await (const { context, state } of statuses) if (state !== 'success') open.push(`${context}: ${state}`);
  return open.length > 0 ? [`not all checks have passed (${open.join(', ')})`] : [];
}

async function reviewObstacles({ github, repo }: ApplyContext, pull: Mergeable): Promise<string[]> {
  const route = 'GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews';
  const reviews = github.list<{ user: User | null; state: string }>(
    route,
    { ...repo, pull_number: pull.number },
    WHOLE,
  );
  const blocking = new Set<string>();
  for await (const { user, state } of reviews) {
    const login = user?.login ?? 'ghost';
    if (state === 'CHANGES_REQUESTED') blocking.add(login);
    if (state === 'APPROVED' || state === 'DISMISSED') blocking.delete(login);
  }
  const awaited = [
    ...(pull.requested_reviewers ?? []).map(({ login }) => login),
    ...(pull.requested_teams ?? []).map(({ slug }) => slug),
  ];
  return [
    ...(blocking.size > 0 ? [`${[...blocking].join(', ')} requested changes`] : []),
    ...(awaited.length > 0 ? [`a review by ${awaited.join(', ')} is pending`] : []),
  ];
}

async function threadObstacles({ github, repo }: ApplyContext, { number }: Mergeable): Promise<string[]> {
  type Reply = { repository: { pullRequest: { reviewThreads: ThreadPage } } };
  let open = 0;
  let page: ThreadPage | undefined;
  do {
    const reply: Reply = await github.query(THREADS, { ...repo, number, after: page?.pageInfo.endCursor });
    page = reply.repository.pullRequest.reviewThreads;
    open += page.nodes.filter(({ isResolved }) => !isResolved).length;
  } while (page.pageInfo.hasNextPage);
  return open > 0 ? [`it has ${count(open, 'unresolved review thread')}`] : [];
}

/** https://docs.github.com/en/authentication/keeping-your-account-and-data-secure/managing-your-personal-access-tokens#fine-grained-personal-access-tokens-limitations */
function explainChecks(error: unknown): never {
  const isAboutChecks = isForbidden(error) && error.facts.request.endsWith('/check-runs');
  if (!isAboutChecks || !isKnownError(error, 'personalTokenForbidden')) throw error;
  throw new Failure(
    'A fine-grained personal token cannot read the checks of a private repository. Use GITHUB_TOKEN, the token of a GitHub App, or a classic personal token.',
  );
}

/** Everything that stands against a merge whatever the policy says, each as a clause. */
export async function mergeObstacles(context: ApplyContext, pull: Mergeable): Promise<string[]> {
  const obstacles = [...(pull.draft ? ['it is a draft'] : []), ...(pull.mergeable ? [] : ['it has conflicts'])];
  for (const find of [baseObstacles, checkObstacles, reviewObstacles, threadObstacles])
    obstacles.push(...(await find(context, pull).catch(explainChecks)));
  return obstacles;
}
