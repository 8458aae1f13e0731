import { list } from '../../lib/fields/composite.js';
import { required, type Values } from '../../lib/fields/field.js';
import { reference } from '../../lib/fields/references.js';
import { boolean, label, login, markdown, text, title } from '../../lib/fields/scalars.js';
import { derivedKey } from '../../lib/github/markers/marker.js';
import { issuesIn } from '../../lib/github/markers/post-sources.js';
import type { Issue } from '../../lib/github/models.js';
import type { Run } from '../../lib/run-context/run.js';
import { Refusal } from '../../lib/util/errors.js';
import { escapeMarkdown } from '../../lib/util/markdown.js';
import { includesName, matchesAny, mergeNames } from '../../lib/util/names.js';
import { type Repo, sameRepo } from '../../lib/util/repo.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import type { ApplyContext, Outcome, Target } from '../context.js';
import { defineType, fromFirst } from '../definition.js';
import { CREATE_OPTIONS, type TargetOption, targetOptions } from '../options.js';
import { closeOlder, SERIES_OPTION } from '../shared/close.js';
import { CLOSING_KEYWORDS_OPTION, withPlainClosingKeywords } from '../shared/closing-keywords.js';
import { requiredId, requireFields, TEMPORARY_ID_OPTION } from '../shared/field-rules.js';
import { commentOrOpen, linkSubIssue, openIssue } from '../shared/issue.js';
import { ALLOWED_LABELS_OPTION, describeLists, withAllowedLabels } from '../shared/names.js';
import { assignCodingAgent } from './coding-agent.js';
import { DEDUPLICATE_OPTION, findDuplicate } from './duplicate-titles.js';
import { fillFields, NEW_ISSUE_FIELDS, withAllowedFields } from './issue-fields.js';
import { addBlockers, allowedIssues, describeIssue, issueReference } from './other-issues.js';

const PARENT_OPTION = {
  'parent-target': {
    ...targetOptions().target,
    description:
      'Which existing issue the agent may choose as `parent`: the one that started the run (`triggering`), a number, or any (`"*"`). An issue that this run creates is always allowed.',
  },
};

const OPTIONS = {
  ...CREATE_OPTIONS,
  ...ALLOWED_LABELS_OPTION,
  assignees: list(
    login(),
    'The users who are always assigned to the issue. Write `copilot` for the Copilot coding agent, which needs a personal access token.',
  ),
  'allowed-assignees': list(
    text(),
    'Other users that the agent may assign. `*` is a wildcard, but it never matches `copilot`. Default: nobody.',
  ),
  'allowed-fields': list(
    text(),
    'The custom issue fields that the agent may set with `fields`. `*` is a wildcard. Default: none.',
  ),
  ...PARENT_OPTION,
  group: boolean(
    'Make each issue that has no `parent` a sub-issue of one parent issue for this workflow. After 64 sub-issues, a new parent is opened.',
  ),
  'group-by-day': boolean(
    'If this workflow opened an issue today (in UTC) and it is still open, add a comment to it instead of opening another.',
  ),
  'close-older-issues': boolean(
    'After the new issue is opened, close up to 10 issues from earlier runs as "not planned".',
  ),
  ...SERIES_OPTION,
  'deduplicate-by-title': DEDUPLICATE_OPTION,
  ...TEMPORARY_ID_OPTION,
  ...CLOSING_KEYWORDS_OPTION,
};

type Options = Values<typeof OPTIONS>;

const isAgent = (name: string): boolean => matchesAny(name, ['copilot', 'copilot-swe-agent', 'copilot-swe-agent[bot]']);
const isToday = (time: string): boolean => time.slice(0, 10) === new Date().toISOString().slice(0, 10);

function mayAssign(name: string, { assignees = [], 'allowed-assignees': allowed = [] }: Options): boolean {
  return includesName(assignees, name) || matchesAny(name, allowed);
}

/**
 * Why the policy does not allow this parent, if it does not. Adding a sub-issue changes the parent, so it is checked
 * like any other target.
 */
function parentProblem(
  parent: number | string | undefined,
  allowed: TargetOption,
  { run, repo }: { readonly run: Run; readonly repo?: Repo },
): string | undefined {
  if (typeof parent !== 'number' || allowed === '*') return undefined;
  const trigger = run.event?.target;
  const isRunRepo = !repo || !run.repo || sameRepo(repo, run.repo);
  const number = allowed === 'triggering' ? isRunRepo && trigger?.kind === 'issue' && trigger.number : allowed;
  if (parent === number) return undefined;
  const choices = `${number ? `#${number} or ` : ''}the temporary id of an issue that this run creates`;
  return `#${parent} is not allowed as "parent" ("parent-target"), which must be ${choices}.`;
}

const GROUP_SIZE = 64;

const HIERARCHY_QUERY = `query ($owner: String!, $repo: String!, $number: Int!) {
  repository(owner: $owner, name: $repo) { issue(number: $number) { parent { id } subIssuesSummary { total } } }
}`;

interface Hierarchy {
  readonly parent: unknown;
  readonly subIssuesSummary: { readonly total: number };
}

async function fetchHierarchy({ github, repo }: ApplyContext, number: number): Promise<Hierarchy> {
  return (await github.query<{ repository: { issue: Hierarchy } }>(HIERARCHY_QUERY, { ...repo, number })).repository
    .issue;
}

/** The workflow's newest open group issue with a number above `lastFull`. Opens one if there is none. */
async function findOrOpenGroupIssue(
  context: ApplyContext,
  lastFull: number,
  labels?: readonly string[],
): Promise<Outcome> {
  const { run, repo, history } = context;
  const parents = await history.ours(
    issuesIn(repo),
    ({ role, workflow }) => role === 'group' && workflow === run.workflowId,
  );
  const newest = parents.find(({ raw }) => raw.state === 'open' && raw.number > lastFull);
  if (newest) return { number: newest.raw.number };
  const name = run.workflow ?? 'safe-outputs';
  const key = derivedKey(context.key, 'group', String(lastFull));
  const body = context.body(`The issues that ${escapeMarkdown(name)} opens are filed under this one.`, {
    key,
    role: 'group',
  });
  return (await openIssue(context, { title: context.title(`${name}: issue group`), body, key, labels })).outcome;
}

/** Makes an issue a sub-issue of the workflow's group issue, unless it has a parent. Safe to repeat. */
async function addToGroup(context: ApplyContext, child: Issue, labels?: readonly string[]): Promise<void> {
  if (child.number && (await fetchHierarchy(context, child.number)).parent) return;
  for (let lastFull = 0; ; ) {
    const { number } = await context.shared(`group after ${lastFull}`, () =>
      findOrOpenGroupIssue(context, lastFull, labels),
    );
    // In a preview the new parent does not exist, so it cannot be fetched.
    if (!number) return;
    if ((await fetchHierarchy(context, number)).subIssuesSummary.total < GROUP_SIZE) {
      await linkSubIssue(context, { repo: context.repo, number }, child);
      return;
    }
    lastFull = number;
  }
}

/** The steps after the issue is created. A failure in any of them is only a warning. */
async function runFollowUps(context: ApplyContext, issue: Issue, options: Options, parent?: Target): Promise<void> {
  const { number, node_id: nodeId, created_at: createdAt } = issue;
  if (parent?.number) {
    await context.followUp(`file it under #${parent.number}`, () => linkSubIssue(context, parent, issue));
  } else if (options.group && !parent) {
    await context.followUp('file it in the group', () => addToGroup(context, issue, options.labels));
  }
  // In a preview the new issue does not exist, so it has no id.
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
    blocked_by: list(issueReference(), 'Numbers or temporary ids', { maxItems: 50, late: true, unkeyed: true }),
    fields: NEW_ISSUE_FIELDS,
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
    created_issue_url: fromFirst('The URL of the first issue created.', (receipt) => receipt.url),
  },
  permissions: () => ({ issues: 'write' }),
  assignsCopilot: ({ assignees = [] }) => assignees.some(isAgent),
  limits: ({
    'parent-target': allowed,
    'allowed-labels': labels,
    'allowed-assignees': assignees,
    'allowed-fields': fields,
  }) => [
    ...describeLists({ allowed: labels }, 'Labels'),
    ...describeLists({ allowed: assignees }, 'Assignees'),
    ...describeLists({ allowed: fields }, 'Fields'),
    allowed !== 'triggering' && `The parent may be ${allowed === '*' ? 'any issue' : `#${allowed}`}.`,
  ],
  omits: (options) => (['assignees', 'fields'] as const).filter((name) => !options[`allowed-${name}`]?.length),
  requires: requiredId,

  check(given, options, context) {
    requireFields(given, requiredId(options), 'require-temporary-id');
    const blockers = given.blocked_by && { blocked_by: allowedIssues(given.blocked_by, options, context) };
    const item = withPlainClosingKeywords(
      { ...withAllowedFields(given, options['allowed-fields'], context), ...blockers },
      options,
      context,
    );
    const without = (field: 'parent' | 'assignees', from: typeof item, problem?: string | false): typeof item => {
      if (!problem) return from;
      if (context.duringToolCall) throw new Refusal(`${problem} Leave it out.`);
      context.warn(`${problem} "${field}" was dropped.`);
      const { [field]: _dropped, ...rest } = from;
      return rest;
    };
    // Without an event the parent cannot be checked here, so `apply` checks it.
    const badParent = context.run.event && parentProblem(item.parent, options['parent-target'], context);
    const startsAgent = item.assignees?.some(isAgent) && !options.assignees?.some(isAgent);
    const badAssignee = startsAgent && 'Only the policy can assign Copilot ("assignees").';
    // The names stay in the item, and `apply` leaves them out: the item's marker key is computed from its fields.
    const refused = item.assignees?.filter((name) => !mayAssign(name, options)) ?? [];
    if (refused.length > 0 && !badAssignee) {
      const problem = `The policy does not let an item assign ${joinWithOr(refused.map(quote))} ("allowed-assignees")`;
      if (context.duringToolCall) throw new Refusal(`${problem}. Leave them out of "assignees".`);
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
      Fields: item.fields?.map(({ name, value }) => `${name}: ${value}`).join(', '),
      'Blocked by': item.blocked_by?.map(describeIssue).join(', '),
    };
    context.preview({ title: issue.title, body: issue.body, facts });

    const { 'deduplicate-by-title': edits = false, 'title-prefix': prefix } = options;
    const duplicate = edits !== false && (await findDuplicate(context, issue.title, { edits, prefix }));
    if (duplicate) return duplicate;

    const open = async (): Promise<Outcome> => {
      const opened = await openIssue(context, issue);
      await addBlockers(context, opened.issue, item.blocked_by ?? []);
      const { fields } = item;
      if (fields) await context.followUp('set its fields', () => fillFields(context, opened.issue.node_id, fields));
      await runFollowUps(context, opened.issue, options, parent);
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
