import { list } from '../../lib/fields/composite.js';
import { required, type Values } from '../../lib/fields/field.js';
import { reference } from '../../lib/fields/references.js';
import { boolean, label, login, markdown, text, title } from '../../lib/fields/scalars.js';
import type { Issue } from '../../lib/github/models.js';
import { Refusal } from '../../lib/util/errors.js';
import { includesName, matchesAny, mergeNames } from '../../lib/util/names.js';
import { either, quote } from '../../lib/util/text.js';
import { closeOlder, SERIES_OPTION } from '../closing/close-older.js';
import type { ApplyContext, Outcome, Target } from '../context.js';
import { defineType } from '../definition.js';
import { CREATE_OPTIONS } from '../options.js';
import { openIssue } from '../shared/issue.js';
import { ALLOWED_LABELS_OPTION, describeLists, withAllowedLabels } from '../shared/names.js';
import { fromFirst } from '../step-outputs.js';
import { assignCodingAgent } from './coding-agent.js';
import { fileInGroup } from './group.js';
import { PARENT_OPTION, parentProblem } from './parent.js';
import { commentOrOpen } from './running-issue.js';
import { linkSubIssue } from './sub-issue.js';

const OPTIONS = {
  ...CREATE_OPTIONS,
  ...ALLOWED_LABELS_OPTION,
  assignees: list(login(), "Assigned to the issue. `copilot` is the coding agent, which takes a user's token."),
  'allowed-assignees': list(
    text(),
    "The people whom an item may assign besides the policy's. `*` is a wildcard, and never covers `copilot`. Default: nobody.",
  ),
  ...PARENT_OPTION,
  group: boolean('File issues that name no `parent` under a parent issue of the workflow, 64 to a parent.'),
  'group-by-day': boolean('Where the workflow has an open issue of today (UTC), comment on it instead.'),
  'close-older-issues': boolean('Then close up to 10 open issues of earlier runs, as not planned.'),
  ...SERIES_OPTION,
};

type Options = Values<typeof OPTIONS>;

const isAgent = (name: string): boolean => matchesAny(name, ['copilot', 'copilot-swe-agent', 'copilot-swe-agent[bot]']);
const isToday = (time: string): boolean => time.slice(0, 10) === new Date().toISOString().slice(0, 10);

function mayAssign(name: string, { assignees = [], 'allowed-assignees': allowed = [] }: Options): boolean {
  return includesName(assignees, name) || matchesAny(name, allowed);
}

/** What follows once the issue exists. None of it can cost the issue. */
async function followUp(context: ApplyContext, issue: Issue, options: Options, parent?: Target): Promise<void> {
  const { number, node_id: nodeId, created_at: createdAt } = issue;
  if (parent?.number) {
    await context.followUp(`file it under #${parent.number}`, () => linkSubIssue(context, parent, issue));
  } else if (options.group && !parent) {
    await context.followUp('file it in the group', () => fileInGroup(context, issue, options.labels));
  }
  // An issue that a preview only pretended to create has no id to ask about.
  if (nodeId && options.assignees?.some(isAgent)) {
    await context.followUp('assign Copilot', () => assignCodingAgent(context, { repo: context.repo, nodeId }));
  }
  if (options['close-older-issues']) {
    await closeOlder(context, { kind: 'issue', number, createdAt, series: options['close-older-key'] });
  }
}

export const createIssue = defineType({
  name: 'create-issue',
  description: 'Open a GitHub issue.',
  action: 'Create an issue in',
  max: 1,
  crossRepo: true,
  creates: 'issue',
  resumable: true,
  fields: {
    title: required(title()),
    body: required(markdown('Markdown')),
    labels: list(label(), '', { maxItems: 10 }),
    parent: reference('Triggering issue or temporary id', { late: true }),
    assignees: list(login(), 'Logins', { maxItems: 5 }),
  },
  options: OPTIONS,
  example: {
    item: {
      title: 'Cart total is off by a cent',
      body: 'Each line is rounded before the sum is taken.',
      labels: ['bug'],
    },
  },
  outputs: {
    created_issue_number: fromFirst('The number of the first issue created.', (receipt) => receipt.number),
    created_issue_url: fromFirst('The address of the first issue created.', (receipt) => receipt.url),
  },
  permissions: () => ({ issues: 'write' }),
  assignsCopilot: ({ assignees = [] }) => assignees.some(isAgent),
  limits: ({ 'parent-target': allowed, 'allowed-labels': labels, 'allowed-assignees': assignees }) => [
    ...describeLists({ allowed: labels }, 'Labels'),
    ...describeLists({ allowed: assignees }, 'Assignees'),
    allowed !== 'triggering' && `The parent may be ${allowed === '*' ? 'any issue' : `#${allowed}`}.`,
  ],
  omits: (options) => (options['allowed-assignees']?.length ? [] : ['assignees']),

  check(item, options, context) {
    const without = (field: 'parent' | 'assignees', from: typeof item, problem?: string | false): typeof item => {
      if (!problem) return from;
      if (context.atCall) throw new Refusal(`${problem} Leave it out.`);
      context.warn(`${problem} "${field}" was dropped.`);
      const { [field]: _dropped, ...rest } = from;
      return rest;
    };
    // With no event at hand, apply decides on the parent.
    const badParent = context.run.event && parentProblem(item.parent, options['parent-target'], context);
    const startsAgent = item.assignees?.some(isAgent) && !options.assignees?.some(isAgent);
    const badAssignee = startsAgent && 'Only the policy can assign Copilot ("assignees").';
    // The names stay in the item, and `apply` leaves them out: the item's marker key is computed from its fields.
    const refused = item.assignees?.filter((name) => !mayAssign(name, options)) ?? [];
    if (refused.length > 0 && !badAssignee) {
      const problem = `The policy does not let an item assign ${either(refused.map(quote))} ("allowed-assignees")`;
      if (context.atCall) throw new Refusal(`${problem}. Leave them out of "assignees".`);
      context.warn(`${problem}, so they are not assigned.`);
    }
    return withAllowedLabels(without('assignees', without('parent', item, badParent), badAssignee), options, context);
  },

  async apply(item, options, context) {
    const { 'close-older-key': series } = options;
    const assignees = mergeNames(
      options.assignees,
      item.assignees?.filter((name) => mayAssign(name, options)),
    );
    const issue = {
      title: context.title(item.title),
      body: context.body(item.body, { series }),
      labels: mergeNames(options.labels, item.labels),
      assignees: assignees.filter((name) => !isAgent(name)),
    };
    const named = item.parent ? context.resolve(item.parent) : undefined;
    const problem = parentProblem(named?.existing ? named.number : item.parent, options['parent-target'], context);
    if (problem) context.warn(`${problem} "parent" was dropped.`);
    const parent = problem ? undefined : named;
    const facts = {
      Labels: issue.labels.join(', '),
      Assignees: assignees.join(', '),
      Parent: parent ? `#${parent.number || item.parent}` : options.group ? "the workflow's group" : undefined,
    };
    context.preview({ title: issue.title, body: issue.body, facts });

    const open = async (): Promise<Outcome> => {
      const opened = await openIssue(context, issue);
      await followUp(context, opened.issue, options, parent);
      return opened.outcome;
    };
    if (!options['group-by-day']) return open();
    return commentOrOpen(context, {
      belongs: (marker) => context.history.isRelated(marker, series),
      isCurrent: ({ createdAt }) => isToday(createdAt),
      comment: context.body(context.clean(`### ${item.title}\n\n${item.body}`, 'markdown'), { role: 'note' }),
      open,
    });
  },
});
