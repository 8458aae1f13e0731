import { boolean, integer, title } from '../../lib/fields/scalars.js';
import { isNotFound, orUndefined } from '../../lib/github/errors.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { dig } from '../../lib/util/json.js';
import { includesName } from '../../lib/util/names.js';
import { fullName } from '../../lib/util/repo.js';
import { didYouMean, quote } from '../../lib/util/text.js';
import type { ApplyContext } from '../context.js';
import { defineType } from '../definition.js';
import { allowedName, describeLists, nameListOptions } from '../shared/names.js';

interface Milestone {
  readonly number: number;
  readonly title: string;
}

async function fetchMilestone({ github, repo }: ApplyContext, number: number): Promise<Milestone> {
  const route = 'GET /repos/{owner}/{repo}/milestones/{milestone_number}';
  const milestone = await orUndefined(github.read<Milestone>(route, { ...repo, milestone_number: number }), isNotFound);
  if (!milestone) throw new Failure(`${fullName(repo)} has no milestone ${number}. Check the number.`);
  return milestone;
}

async function findOrCreateMilestone(
  { github, repo }: ApplyContext,
  wanted: string,
  create = false,
): Promise<Milestone> {
  const titles: string[] = [];
  for await (const milestone of github.list<Milestone>('GET /repos/{owner}/{repo}/milestones', {
    ...repo,
    state: 'all',
  })) {
    if (includesName([milestone.title], wanted)) return milestone;
    titles.push(milestone.title);
  }
  if (!create) {
    throw new Failure(
      `${fullName(repo)} has no milestone ${quote(wanted)}.${didYouMean(wanted, titles)} Create it, or set "auto-create".`,
    );
  }
  const { number } = await github.write<Milestone>('POST /repos/{owner}/{repo}/milestones', { ...repo, title: wanted });
  return { number, title: wanted };
}

export const assignMilestone = defineType({
  name: 'assign-milestone',
  description: 'Put an issue in a milestone, given by its number or its title.',
  action: 'Set the milestone of',
  max: 1,
  target: { kinds: ['issue'], field: 'issue_number', aliases: ['item_number'] },
  resumable: true,
  fields: { milestone_number: integer(), milestone_title: title() },
  options: {
    ...nameListOptions('milestone titles'),
    'auto-create': boolean('If no milestone has the title that the agent gives, create it.'),
  },
  example: { item: { issue_number: 1, milestone_title: 'v1.1' } },
  changes: (item) => ({ milestone: item.milestone_number ?? item.milestone_title }),
  permissions: () => ({ issues: 'write' }),
  limits: (options) => [...describeLists(options), options['auto-create'] && 'A new title creates the milestone.'],

  check(item, options) {
    if (item.milestone_title)
      return { ...item, milestone_title: allowedName(item.milestone_title, options, 'milestone') };
    if (!item.milestone_number) throw new Refusal('Give "milestone_number" or "milestone_title".');
    return item;
  },

  async apply({ milestone_number, milestone_title: wanted = '' }, options, context) {
    const { github, repo } = context;
    const { raw, number, url } = await context.subject();
    const milestone = milestone_number
      ? await fetchMilestone(context, milestone_number)
      : await findOrCreateMilestone(context, wanted, options['auto-create']);
    const name = quote(milestone.title);
    if (wanted && !includesName([milestone.title], wanted))
      throw new Refusal(`Milestone ${milestone_number} is ${name}, not ${quote(wanted)}. Give only one of the two.`);
    allowedName(milestone.title, options, 'milestone');

    const hasMilestone = (issue: unknown): boolean => dig(issue, 'milestone', 'number') === milestone.number;
    if (hasMilestone(raw)) return { status: 'unchanged', reason: `It is in the milestone ${name} already.`, url };
    const after = await github.write('PATCH /repos/{owner}/{repo}/issues/{issue_number}', {
      ...repo,
      issue_number: number,
      milestone: milestone.number,
    });
    if (!context.staged && !hasMilestone(after))
      throw new Failure(`GitHub did not set the milestone ${name}. The token's user needs push access.`);
    return { url, data: { milestone: milestone.title } };
  },
});
