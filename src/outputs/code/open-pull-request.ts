import { includesName } from '../../base/names.js';
import { fullName, type Repo } from '../../base/repo.js';
import { isStatus } from '../../github/errors.js';
import type { Issue, User } from '../../github/models.js';
import { type Place, restPost } from '../../markers/places.js';
import type { ApplyContext, Outcome } from '../context.js';

export interface PullRequest extends Issue {
  readonly auto_merge?: unknown;
  readonly requested_reviewers?: readonly User[] | null;
  readonly requested_teams?: readonly { readonly slug: string }[] | null;
}

export interface NewPullRequest {
  readonly title: string;
  /** From `context.body`, so that it ends in the item's marker. */
  readonly body: string;
  readonly head: string;
  readonly base: string;
  readonly draft: boolean;
}

function pullRequestsFrom(repo: Repo, branch: string): Place<PullRequest> {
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

/** Asks for the reviews that are neither requested nor given. One name that GitHub refuses does not cost the others. */
export async function ensureReviewers(
  context: ApplyContext,
  pull: PullRequest,
  wanted: { people: readonly string[]; teams: readonly string[]; resumed: boolean },
): Promise<void> {
  const params = { ...context.repo, pull_number: pull.number };
  const request = (reviewers: string[], teams: string[]): Promise<unknown> =>
    context.github.write(
      'POST /repos/{owner}/{repo}/pulls/{pull_number}/requested_reviewers',
      { ...params, reviewers, team_reviewers: teams },
      { repeatable: true },
    );
  await context.followUp('request the reviews', async () => {
    const asked = (pull.requested_reviewers ?? []).map(({ login }) => login);
    if (wanted.resumed && wanted.people.length > 0) {
      const route = 'GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews';
      for await (const { user } of context.github.list<{ user: User | null }>(route, params))
        asked.push(user?.login ?? '');
    }
    const people = wanted.people
      .map((login) => (login.toLowerCase() === 'copilot' ? 'copilot-pull-request-reviewer[bot]' : login))
      .filter((login) => !includesName(asked, login));
    const askedTeams = (pull.requested_teams ?? []).map(({ slug }) => slug);
    const teams = wanted.teams
      .map((team) => team.replace(/^.*\//, ''))
      .filter((team) => !includesName(askedTeams, team));
    if (people.length + teams.length === 0) return;
    try {
      await request(people, teams);
    } catch (error) {
      if (!isStatus(error, 422) || people.length + teams.length === 1) throw error;
      for (const login of people) await context.followUp(`request a review from ${login}`, () => request([login], []));
      for (const team of teams) await context.followUp(`request a review from ${team}`, () => request([], [team]));
    }
  });
}

export async function ensureAutoMerge(context: ApplyContext, pull: PullRequest): Promise<void> {
  if (pull.auto_merge) return;
  const document =
    'mutation($id: ID!) { enablePullRequestAutoMerge(input: { pullRequestId: $id }) { clientMutationId } }';
  await context.followUp('turn on auto-merge', () =>
    context.github.mutate(document, { id: pull.node_id }, { repeatable: true }),
  );
}
