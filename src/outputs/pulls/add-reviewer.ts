import { list } from '../../lib/fields/composite.js';
import type { Values } from '../../lib/fields/field.js';
import { login, matching, text } from '../../lib/fields/scalars.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { defineType } from '../definition.js';
import { allowList } from '../options.js';
import { allowedNames, describeLists, type NameLists, withinMax } from '../shared/names.js';
import { asPullRequest, PULL_TARGET, requestReviews } from '../shared/pull-request.js';

const OPTIONS = {
  'allowed-reviewers': allowList(
    text(),
    'The only users that the agent may request. Write `copilot` for the Copilot reviewer. If you set only this list, no team is allowed.',
    { aliases: ['reviewers', 'allowed'] },
  ),
  'allowed-team-reviewers': allowList(
    text(),
    'The slugs of the only teams that the agent may request. If you set only this list, no user is allowed. Requesting a team needs a token with `members: read`, which `GITHUB_TOKEN` cannot have.',
    { aliases: ['team-reviewers'] },
  ),
};

/** A policy that lists only people did not mean to allow every team, nor the reverse. */
function reviewerLists(options: Values<typeof OPTIONS>): Record<'reviewers' | 'team_reviewers', NameLists> {
  const { 'allowed-reviewers': people = [], 'allowed-team-reviewers': teams = [] } = options;
  const lists = (allowed: string[], other: string[]): NameLists =>
    allowed.length === 0 && other.length > 0 ? { blocked: ['*'] } : { allowed };
  return { reviewers: lists(people, teams), team_reviewers: lists(teams, people) };
}

export const addReviewer = defineType({
  name: 'add-reviewer',
  description: 'Request reviews of a pull request.',
  action: 'Request reviews of',
  max: 3,
  target: PULL_TARGET,
  resumable: true,
  fields: {
    reviewers: list(login(), 'Logins, or copilot', { maxItems: 15, aliases: ['reviewer'] }),
    team_reviewers: list(matching(/^([\w-]+\/)?[\w.-]{1,100}$/, "a team's slug"), 'Team slugs', { maxItems: 15 }),
  },
  options: OPTIONS,
  example: {
    item: { pull_request_number: 5, reviewers: ['reviewer'], team_reviewers: ['core'] },
    options: { 'allowed-reviewers': ['reviewer'], 'allowed-team-reviewers': ['core'] },
  },
  permissions: () => ({ 'pull-requests': 'write' }),
  appPermissions: (options) => (options['allowed-team-reviewers']?.length ? { members: 'read' } : {}),
  omits: (options) =>
    Object.entries(reviewerLists(options)).flatMap(([field, { blocked }]) => (blocked ? [field] : [])),
  limits: (options) => [
    ...describeLists({ allowed: options['allowed-reviewers'] }, 'Reviewers'),
    ...describeLists({ allowed: options['allowed-team-reviewers'] }, 'Teams'),
  ],

  check(item, options, context) {
    const { reviewers, team_reviewers: teams } = item;
    const lists = reviewerLists(options);
    const keep = (names: string[], allowed: NameLists, noun: string): string[] =>
      withinMax(allowedNames(names, allowed, noun, context), options, noun, context);
    const kept = {
      ...item,
      ...(reviewers && { reviewers: keep(reviewers, lists.reviewers, 'reviewer') }),
      ...(teams && { team_reviewers: keep(teams, lists.team_reviewers, 'team') }),
    };
    if (kept.reviewers?.length || kept.team_reviewers?.length) return kept;
    throw new Refusal('Name someone whom the policy allows in "reviewers" or "team_reviewers".');
  },

  async apply({ reviewers: people = [], team_reviewers: teams = [] }, _options, context) {
    const target = await context.subject();
    const { url } = target;
    const resumed = context.run.attempt > 1;
    const { missing, accepted } = await requestReviews(context, asPullRequest(target), { people, teams, resumed });
    if (missing === 0) return { status: 'unchanged', reason: 'These reviews have been requested already.', url };
    if (accepted === 0)
      throw new Failure('GitHub took none of the new reviewers. Each needs access, and must not be the author.');
    return { url };
  },
});
