import { list } from '../../lib/fields/composite.js';
import type { Values } from '../../lib/fields/field.js';
import { choice, integer, label, login, markdown, title } from '../../lib/fields/scalars.js';
import { assigneeLogins, type Issue, labelNames } from '../../lib/github/models.js';
import { Failure } from '../../lib/util/errors.js';
import { defineType } from '../definition.js';
import { FOOTER_OPTION, targetOptions } from '../options.js';
import {
  bodySetTo,
  changesTo,
  checkAnyPermitted,
  checkChanges,
  editedBody,
  editPreview,
  notPermitted,
  OPERATIONS,
  permit,
  permittedFields,
  planEdit,
  remainingEdit,
  replacement,
  unchanged,
} from '../shared/edit-body.js';

const FIELDS = ['title', 'body', 'status', 'labels', 'assignees', 'milestone'] as const;
const NO_MILESTONE = 0;

const OPTIONS = {
  title: permit(
    'title',
    'Let the agent change `title`. If you enable any fields here, the agent can change only those. If you enable none, it can change `title`, `body` and `status`.',
  ),
  body: permit('body'),
  status: permit('status'),
  labels: permit('labels'),
  assignees: permit('assignees'),
  milestone: permit('milestone'),
  'required-title-prefix': { ...targetOptions()['required-title-prefix'], aliases: ['title-prefix'] },
  ...FOOTER_OPTION,
};

const permitted = (options: Values<typeof OPTIONS>): string[] =>
  permittedFields(options, FIELDS, ['title', 'body', 'status']);

/** The fields that GitHub silently ignores if the token's user has no push access. */
function triageFields(issue: Issue): { labels: string[]; assignees: string[]; milestone: number | null } {
  return { labels: labelNames(issue), assignees: assigneeLogins(issue), milestone: issue.milestone?.number ?? null };
}

export const updateIssue = defineType({
  name: 'update-issue',
  description: 'Change an issue.',
  action: 'Update',
  max: 1,
  target: { kinds: ['issue'], field: 'issue_number', aliases: ['item_number'] },
  resumable: true,
  fields: {
    title: title(),
    body: markdown('Markdown'),
    operation: choice(OPERATIONS, "For body; default append. replace-island rewrites this workflow's own section"),
    status: choice(['open', 'closed'], '', { aliases: ['state'] }),
    labels: list(label(), 'Replaces all', { maxItems: 10, replaces: true }),
    assignees: list(login(), 'Replaces all', { maxItems: 5, replaces: true }),
    milestone: integer('Its number; 0 clears', { min: NO_MILESTONE, whenNull: NO_MILESTONE }),
  },
  options: OPTIONS,
  example: { item: { issue_number: 1, body: 'The cause is in `total`, which ignores the quantity.' } },
  permissions: () => ({ issues: 'write' }),
  changes: ({ title, status, labels, assignees, milestone, body, operation = 'append' }) => ({
    title,
    state: status,
    labels,
    assignees,
    milestone,
    body: bodySetTo(body, operation),
  }),
  checkOptions: (options) => checkAnyPermitted(permitted(options)),
  omits: (options) => notPermitted(FIELDS, permitted(options)),
  check: (item, options) => checkChanges(item, FIELDS, permitted(options)),

  async apply(item, _options, context) {
    const { status: state, labels, assignees, operation = 'append' } = item;
    const milestone = item.milestone === NO_MILESTONE ? null : item.milestone;
    const edit = planEdit(context, item.body, operation);
    const facts = {
      Operation: edit?.operation,
      Status: state,
      Labels: replacement(labels),
      Assignees: replacement(assignees),
      Milestone: milestone === null ? 'none' : milestone?.toString(),
    };
    context.preview({ title: item.title, body: editPreview(edit), facts });

    const target = await context.subject();
    const pendingEdit = remainingEdit(context, target.body, edit);
    if (pendingEdit === 'done') return { status: 'already-applied', url: target.url };
    const changes = changesTo(
      { ...target, milestone: target.milestone ?? null, state: target.open ? 'open' : 'closed' },
      { title: item.title, body: await editedBody(target.body, pendingEdit), state, labels, assignees, milestone },
    );
    if (!changes) return unchanged(target, pendingEdit !== edit);
    const after = await context.github.write<Issue>('PATCH /repos/{owner}/{repo}/issues/{issue_number}', {
      ...target.repo,
      issue_number: target.number,
      ...changes,
    });
    const ignored = context.staged
      ? []
      : Object.keys(changesTo(triageFields(after), { labels, assignees, milestone }) ?? {});
    const problem = `GitHub did not set the ${ignored.join(' and ')} as asked. The token's user needs push access.`;
    if (Object.keys(changes).every((name) => ignored.includes(name))) throw new Failure(problem);
    if (ignored.length > 0) context.warn(problem);
    return { url: target.url };
  },
});
