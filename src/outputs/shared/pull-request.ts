import { isStatus } from '../../lib/github/errors.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import { type PostSource, restPost } from '../../lib/github/markers/post-sources.js';
import type { Comment, PullRequest, User } from '../../lib/github/models.js';
import type { Run } from '../../lib/run-context/run.js';
import { Failure } from '../../lib/util/errors.js';
import { includesName } from '../../lib/util/names.js';
import { fullName, type Repo, sameRepo } from '../../lib/util/repo.js';
import type { ApplyContext, FetchedTarget, Target } from '../context.js';
import type { TargetSpec } from '../definition.js';

export const PULL_TARGET: TargetSpec = {
  kinds: ['pull-request'],
  field: 'pull_request_number',
  aliases: ['pull_number', 'pr_number', 'item_number'],
};

/** The pull request behind the target of a type that takes only pull requests. */
export function asPullRequest({ pullRequest, number }: FetchedTarget): PullRequest {
  if (!pullRequest) throw new Error(`#${number} was not fetched as a pull request.`);
  return pullRequest;
}

/**
 * The pull request's head when it triggered the run. `undefined` if it did not trigger the run, or the head is unknown.
 */
export function headAtEvent(run: Run, repo: Repo | undefined, number: unknown): string | undefined {
  return isTriggering(run, repo, number) ? (run.event?.headSha ?? run.headAtStart) : undefined;
}

export function isTriggering({ event, repo: runRepo }: Run, repo: Repo | undefined, number: unknown): boolean {
  return sameRepo(repo, runRepo) && event?.target?.number === number;
}

const COPILOT_REVIEWER = 'copilot-pull-request-reviewer[bot]';

interface Reviewers {
  readonly people: readonly string[];
  readonly teams: readonly string[];
}

/** GitHub takes the long name in a request, and gives the short one in a reply. */
function reviewerLogin(login: string): string {
  return login.toLowerCase() === 'copilot' ? COPILOT_REVIEWER : login;
}

function notYetRequested(pull: PullRequest, { people, teams }: Reviewers, reviewed: readonly string[] = []): Reviewers {
  const requested = [...(pull.requested_reviewers ?? []).map(({ login }) => login), ...reviewed].map(reviewerLogin);
  const requestedTeams = (pull.requested_teams ?? []).map(({ slug }) => slug);
  return {
    people: people.map(reviewerLogin).filter((login) => !includesName(requested, login)),
    teams: teams.map((team) => team.replace(/^.*\//, '')).filter((team) => !includesName(requestedTeams, team)),
  };
}

/**
 * Requests the reviews that are not requested yet. If `resumed`, it also skips people who have already reviewed. If
 * GitHub rejects one name, the others are still requested. Returns how many were missing and how many GitHub accepted.
 */
export async function requestReviews(
  context: ApplyContext,
  pull: PullRequest,
  wanted: Reviewers & { readonly resumed: boolean },
): Promise<{ missing: number; accepted: number }> {
  const params = { ...context.repo, pull_number: pull.number };
  let accepted = 0;
  const request = async (people: readonly string[], teams: readonly string[]): Promise<void> => {
    const after = await context.github
      .write<PullRequest>(
        'POST /repos/{owner}/{repo}/pulls/{pull_number}/requested_reviewers',
        { ...params, reviewers: people, team_reviewers: teams },
        { repeatable: true },
      )
      .catch((error: unknown) => {
        if (people.length > 0 || !isKnownError(error, 'nodeUnresolved')) throw error;
        throw new Failure(
          `GitHub could not find the team ${teams.join(', ')}. Asking a team needs a token with "members: read", which GITHUB_TOKEN cannot have. Use a personal token, or "github-app" with the teams listed in the policy.`,
        );
      });
    // A token that cannot read the organization is not shown the teams, so only people can be told to be dropped.
    const dropped = context.staged ? [] : notYetRequested(after, { people, teams: [] }).people;
    if (dropped.length > 0) context.warn(`GitHub did not request a review from ${dropped.join(', ')}.`);
    accepted += people.length + teams.length - dropped.length;
  };

  const reviewed: string[] = [];
  if (wanted.resumed && wanted.people.length > 0) {
    const route = 'GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews';
    for await (const { user } of context.github.list<{ user: User | null }>(route, params))
      reviewed.push(user?.login ?? '');
  }
  const { people, teams } = notYetRequested(pull, wanted, reviewed);
  const missing = people.length + teams.length;
  try {
    if (missing > 0) await request(people, teams);
  } catch (error) {
    if (!isStatus(error, 422) || missing === 1) throw error;
    for (const login of people) await context.followUp(`request a review from ${login}`, () => request([login], []));
    for (const team of teams) await context.followUp(`request a review from ${team}`, () => request([], [team]));
  }
  return { missing, accepted };
}

export const MERGE_METHODS = ['merge', 'squash', 'rebase'] as const;

export type MergeMethod = (typeof MERGE_METHODS)[number];

const MERGE_METHODS_QUERY = `query ($owner: String!, $repo: String!) {
  repository(owner: $owner, name: $repo) { merge: mergeCommitAllowed squash: squashMergeAllowed rebase: rebaseMergeAllowed }
}`;

/**
 * The first method that the repository allows. Given none, GitHub tries a merge commit even where that is turned off.
 * https://docs.github.com/en/graphql/reference/input-objects#enablepullrequestautomergeinput
 */
export async function fetchMergeMethod({ github, repo }: ApplyContext): Promise<MergeMethod> {
  const { repository } = await github.query<{ repository: Record<MergeMethod, boolean> }>(MERGE_METHODS_QUERY, repo);
  return MERGE_METHODS.find((method) => repository[method]) ?? 'merge';
}

export interface Review extends Comment {
  readonly state: string;
  readonly submitted_at?: string;
}

export interface ReviewComment extends Comment {
  readonly pull_request_url: string;
  readonly pull_request_review_id: number | null;
  /** The first comment of its thread, unless it is that one. */
  readonly in_reply_to_id?: number;
}

/** The first 3,000 reviews of a pull request. GitHub lists them oldest first, and counts each reply as one. */
export function reviewsOn({ repo, number }: Target): PostSource<Review> {
  const route = 'GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews';
  return {
    id: `reviews ${fullName(repo)}#${number}`,
    async *posts({ github }) {
      for await (const review of github.list<Review>(route, { ...repo, pull_number: number }, { maxPages: 30 })) {
        yield restPost({ ...review, created_at: review.submitted_at });
      }
    },
  };
}

/** The newest 1,000 inline comments and replies on a pull request. */
export function reviewCommentsOn({ repo, number }: Target): PostSource<ReviewComment> {
  const route = 'GET /repos/{owner}/{repo}/pulls/{pull_number}/comments';
  return {
    id: `review comments ${fullName(repo)}#${number}`,
    async *posts({ github }) {
      const params = { ...repo, pull_number: number, sort: 'created', direction: 'desc' };
      for await (const comment of github.list<ReviewComment>(route, params)) yield restPost(comment);
    },
  };
}
