import type { Values } from '../../lib/fields/field.js';
import { choice, commitMessage, text } from '../../lib/fields/scalars.js';
import { checkProtection, fetchBranch } from '../../lib/github/branch-rules.js';
import { isForbidden } from '../../lib/github/errors.js';
import { type ConnectionPage, listNodes } from '../../lib/github/graphql-paging.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import type { PullRequest, User } from '../../lib/github/models.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { matchesAny } from '../../lib/util/names.js';
import { count, joinWithOr } from '../../lib/util/text.js';
import type { ApplyContext, FetchedTarget } from '../context.js';
import { defineType } from '../definition.js';
import { allowList } from '../options.js';
import { asPullRequest, fetchMergeMethod, headAtEvent, MERGE_METHODS, PULL_TARGET } from '../shared/pull-request.js';
import { nameOf } from '../shared/targets.js';

const OPTIONS = {
  'allowed-labels': allowList(text(), 'The pull request must have one of these labels. `*` is a wildcard.'),
  'allowed-branches': allowList(
    text(),
    'The pull request must come from one of these branches, and not from a fork. `*` is a wildcard.',
  ),
};

function policyBlockers(target: FetchedTarget, options: Values<typeof OPTIONS>, { run }: ApplyContext): string[] {
  const { 'allowed-labels': labels = [], 'allowed-branches': branches = [] } = options;
  const { head, base } = asPullRequest(target);
  const triggerSha = headAtEvent(run, target.repo, target.number) ?? head.sha;
  // Anyone can give a fork's branch any name.
  const isAllowedBranch = head.repo?.id === base.repo.id && matchesAny(head.ref, branches);
  return [
    labels.length > 0 &&
      !target.labels.some((name) => matchesAny(name, labels)) &&
      `it is not labelled ${joinWithOr(labels)} ("allowed-labels")`,
    branches.length > 0 &&
      !isAllowedBranch &&
      `its head is not this repository's ${joinWithOr(branches)} ("allowed-branches")`,
    triggerSha !== head.sha && `its head has moved from ${triggerSha.slice(0, 7)} since the run was triggered`,
  ].filter((blocker) => blocker !== false);
}

const MERGEABILITY_WAITS_MS = [1000, 2000, 4000, 8000];

/** GitHub computes `mergeable` in the background after the first request, so this polls for it. */
async function waitForMergeability(context: ApplyContext): Promise<FetchedTarget> {
  for (const wait of MERGEABILITY_WAITS_MS) {
    const target = await context.subject();
    if (!target.open || asPullRequest(target).mergeable !== null) return target;
    await context.sleep(wait);
  }
  throw new Failure('GitHub has not yet worked out whether it has conflicts. Apply the recording again later.');
}

interface CheckRun {
  readonly name: string;
  readonly conclusion: string | null;
  readonly html_url: string | null;
}

type ThreadPage = ConnectionPage<{ readonly isResolved: boolean }>;

const THREADS = `query ($owner: String!, $repo: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $repo) {
    pullRequest(number: $number) {
      reviewThreads(first: 100, after: $after) { nodes { isResolved } pageInfo { more: hasNextPage cursor: endCursor } }
    }
  }
}`;

/** A blocker on any page must stop the merge. */
const ALL_PAGES = { maxPages: Number.POSITIVE_INFINITY };

async function findBaseBlockers({ github, repo }: ApplyContext, { base }: PullRequest): Promise<string[]> {
  if (base.ref === base.repo.default_branch) return [`its base ${base.ref} is the default branch`];
  const isProtected = await checkProtection(github, repo, await fetchBranch(github, repo, base.ref));
  return isProtected ? [`its base ${base.ref} is protected`] : [];
}

/** Every check counts: only a protected branch can mark checks as required, and we never merge into one. */
async function findCheckBlockers({ github, repo, run }: ApplyContext, { head }: PullRequest): Promise<string[]> {
  const commit = { ...repo, ref: head.sha };
  const open: string[] = [];
  const checks = github.list<CheckRun>('GET /repos/{owner}/{repo}/commits/{ref}/check-runs', commit, {
    ...ALL_PAGES,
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
    { ...ALL_PAGES, key: 'statuses' },
  );
  for await (const { context, state } of statuses) if (state !== 'success') open.push(`${context}: ${state}`);
  return open.length > 0 ? [`not all checks have passed (${open.join(', ')})`] : [];
}

async function findReviewBlockers({ github, repo }: ApplyContext, pull: PullRequest): Promise<string[]> {
  const route = 'GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews';
  const reviews = github.list<{ user: User | null; state: string }>(
    route,
    { ...repo, pull_number: pull.number },
    ALL_PAGES,
  );
  const blocking = new Set<string>();
  for await (const { user, state } of reviews) {
    const login = user?.login ?? 'ghost';
    if (state === 'CHANGES_REQUESTED') blocking.add(login);
    if (state === 'APPROVED' || state === 'DISMISSED') blocking.delete(login);
  }
  const pending = [
    ...(pull.requested_reviewers ?? []).map(({ login }) => login),
    ...(pull.requested_teams ?? []).map(({ slug }) => slug),
  ];
  return [
    ...(blocking.size > 0 ? [`${[...blocking].join(', ')} requested changes`] : []),
    ...(pending.length > 0 ? [`a review by ${pending.join(', ')} is pending`] : []),
  ];
}

async function findThreadBlockers({ github, repo }: ApplyContext, { number }: PullRequest): Promise<string[]> {
  type Reply = { repository: { pullRequest: { reviewThreads: ThreadPage } } };
  const fetchPage = async (after: string | null): Promise<ThreadPage> =>
    (await github.query<Reply>(THREADS, { ...repo, number, after })).repository.pullRequest.reviewThreads;
  let open = 0;
  for await (const { isResolved } of listNodes(fetchPage, Number.POSITIVE_INFINITY)) if (!isResolved) open++;
  return open > 0 ? [`it has ${count(open, 'unresolved review thread')}`] : [];
}

/** https://docs.github.com/en/authentication/keeping-your-account-and-data-secure/managing-your-personal-access-tokens#fine-grained-personal-access-tokens-limitations */
function explainChecksError(error: unknown): never {
  const isAboutChecks = isForbidden(error) && error.facts.request.endsWith('/check-runs');
  if (!isAboutChecks || !isKnownError(error, 'personalTokenForbidden')) throw error;
  throw new Failure(
    'A fine-grained personal token cannot read the checks of a private repository. Use GITHUB_TOKEN, the token of a GitHub App, or a classic personal token.',
  );
}

/** The reasons not to merge that apply under any policy, each as a clause for the refusal. */
async function findMergeBlockers(context: ApplyContext, pull: PullRequest): Promise<string[]> {
  const blockers = [...(pull.draft ? ['it is a draft'] : []), ...(pull.mergeable ? [] : ['it has conflicts'])];
  for (const find of [findBaseBlockers, findCheckBlockers, findReviewBlockers, findThreadBlockers])
    blockers.push(...(await find(context, pull).catch(explainChecksError)));
  return blockers;
}

export const mergePullRequest = defineType({
  name: 'merge-pull-request',
  description:
    'Merge a pull request. Refused for a draft, a conflict, a default or protected base, checks that have not passed, pending or blocking reviews, and open threads.',
  action: 'Merge',
  max: 1,
  target: PULL_TARGET,
  pinsHead: true,
  runsLast: true,
  resumable: true,
  fields: {
    merge_method: choice(MERGE_METHODS, 'Default: the first that the repository allows'),
    commit_title: commitMessage('', { maxLength: 256 }),
    commit_message: commitMessage(),
  },
  options: OPTIONS,
  example: { item: { pull_request_number: 5, merge_method: 'squash', commit_title: 'Explain paying' } },
  afterPush: 'skip',
  permissions: () => ({ contents: 'write', 'pull-requests': 'read', checks: 'read', statuses: 'read' }),
  limits: ({ 'allowed-labels': labels = [], 'allowed-branches': branches = [] }) => [
    labels.length > 0 && `It must be labelled ${joinWithOr(labels)}.`,
    branches.length > 0 && `Its head must be ${joinWithOr(branches)}.`,
  ],

  async apply({ merge_method, commit_title, commit_message }, options, context) {
    context.preview({ facts: { Method: merge_method, Title: commit_title, Message: commit_message } });
    const target = await waitForMergeability(context);
    const { url } = target;
    const pull = asPullRequest(target);
    if (pull.merged) return { status: 'unchanged', reason: 'It is merged already.', url };
    if (!target.open) throw new Failure(`${nameOf(target)} is closed. Reopen it, then apply the recording again.`);
    const blockers = [
      ...policyBlockers(await context.beforeRun(target), options, context),
      ...(await findMergeBlockers(context, pull)),
    ];
    if (blockers.length > 0) throw new Refusal(`${nameOf(target)} is not merged: ${blockers.join('; ')}.`);
    try {
      const { sha } = await context.github.write<{ sha: string }>(
        'PUT /repos/{owner}/{repo}/pulls/{pull_number}/merge',
        {
          ...context.repo,
          pull_number: pull.number,
          sha: pull.head.sha,
          merge_method: merge_method ?? (await fetchMergeMethod(context)),
          commit_title,
          commit_message,
        },
      );
      return { url, data: sha ? { sha } : undefined };
    } catch (error) {
      if (!isKnownError(error, 'headModified')) throw error;
      throw new Failure(`${nameOf(target)} got a new commit after it was checked, so it is not merged.`);
    }
  },
});
