import { type Values, withDefault } from '../../lib/fields/field.js';
import { boolean, choice, markdown, title } from '../../lib/fields/scalars.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import { Refusal } from '../../lib/util/errors.js';
import type { ApplyContext, FetchedTarget } from '../context.js';
import { defineType } from '../definition.js';
import { FOOTER_OPTION } from '../options.js';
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
  planEdit,
  remainingEdit,
  unchanged,
} from '../shared/edit-body.js';
import { asPullRequest } from '../shared/pull-request.js';
import { setDraft } from './draft.js';

const FIELDS = ['title', 'body', 'draft', 'update_branch'] as const;

const OPTIONS = {
  title: withDefault(permit('title'), true),
  body: withDefault(permit('body'), true),
  draft: permit(
    'draft',
    'Let the agent change `draft`. GitHub requires `contents: write` for this. If you leave the option out, a tool call with `draft` is refused, but a line that is written directly to the recording can have it. `false` refuses both.',
  ),
  'update-branch': boolean(
    'First merge the base branch into the pull request, unless the agent sets `update_branch` to `false`. This needs `contents: write`.',
  ),
  operation: withDefault(
    choice(OPERATIONS, 'How the body is changed if the agent gives no `operation`.', {
      aliases: ['default-operation'],
    }),
    'replace',
  ),
  ...FOOTER_OPTION,
};

const permitted = (options: Values<typeof OPTIONS>): string[] =>
  FIELDS.filter((name) => options[name === 'update_branch' ? 'update-branch' : name] ?? name === 'draft');

/** Returns false if the branch is already up to date. */
async function mergeBaseBranch({ github }: ApplyContext, { repo, number }: FetchedTarget): Promise<boolean> {
  try {
    await github.write('PUT /repos/{owner}/{repo}/pulls/{pull_number}/update-branch', { ...repo, pull_number: number });
    return true;
  } catch (error) {
    if (isKnownError(error, 'branchUpToDate')) return false;
    throw error;
  }
}

export const updatePullRequest = defineType({
  name: 'update-pull-request',
  description: 'Change a pull request.',
  action: 'Update',
  max: 1,
  target: { kinds: ['pull-request'], field: 'pull_request_number', aliases: ['pr_number', 'pr', 'item_number'] },
  resumable: true,
  fields: {
    title: title(),
    body: markdown('Markdown'),
    operation: choice(OPERATIONS, "For body. replace-island rewrites this workflow's own section"),
    draft: boolean(),
    update_branch: boolean('Merge the base branch in; default true'),
  },
  options: OPTIONS,
  example: { item: { pull_request_number: 2, body: 'Multiplies each price by its quantity.', operation: 'append' } },
  permissions: (options) => ({
    'pull-requests': 'write',
    ...((options['update-branch'] || options.draft) && { contents: 'write' }),
  }),
  changes: ({ title, draft, body, operation }, options) => ({
    title,
    draft,
    body: bodySetTo(body, operation ?? options.operation),
  }),
  checkOptions: (options) => checkAnyPermitted(permitted(options)),
  limits: ({ body, operation }) => [body && `The default operation is ${operation}.`],
  omits: (options) => [...notPermitted(FIELDS, permitted(options)), ...(options.draft ? [] : ['draft'])],

  warnOfOptions: (options) =>
    permitted(options).join() === 'draft' && !options.draft && 'these options offer the agent no field. Permit one.',

  check(item, options, { duringToolCall }) {
    if (duringToolCall && item.draft !== undefined && options.draft === undefined)
      throw new Refusal(
        'The policy does not set "draft: true", so the job cannot change the draft state. Leave "draft" out.',
      );
    // `false` asks for nothing, so it needs no permission and is no change.
    const { update_branch: updateBranch, ...rest } = item;
    checkChanges(updateBranch ? item : rest, FIELDS, permitted(options));
    return item;
  },

  async apply(item, options, context) {
    const { draft, update_branch: updateBranch = options['update-branch'] } = item;
    const edit = planEdit(context, item.body, item.operation ?? options.operation);
    const facts = { Operation: edit?.operation, Draft: draft?.toString(), Branch: updateBranch ? 'update' : undefined };
    context.preview({ title: item.title, body: editPreview(edit), facts });

    const target = await context.subject();
    const { url } = target;
    // The text is written last, so its marker shows that the whole item was applied.
    const pendingEdit = remainingEdit(context, target.body, edit);
    if (pendingEdit === 'done') return { status: 'already-applied', url };
    const text = changesTo(target, { title: item.title, body: await editedBody(target.body, pendingEdit) });
    const changesDraft = draft !== undefined && draft !== asPullRequest(target).draft;
    if (!text && !changesDraft) {
      return updateBranch && (await mergeBaseBranch(context, target))
        ? { url }
        : unchanged(target, pendingEdit !== edit);
    }
    if (updateBranch) await context.followUp('merge the base branch in', () => mergeBaseBranch(context, target));
    if (changesDraft) {
      const change = (): Promise<void> => setDraft(context, target, draft);
      // If the draft state cannot be changed, the text is still updated.
      await (text ? context.followUp('change the draft state', change) : change());
    }
    if (text) {
      const pull = { ...target.repo, pull_number: target.number };
      await context.github.write('PATCH /repos/{owner}/{repo}/pulls/{pull_number}', { ...pull, ...text });
    }
    return { url };
  },
});
