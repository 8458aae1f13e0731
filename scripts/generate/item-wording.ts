/**
 * The manual's wording for types and their fields. The descriptions in the source speak to the model, and are cut short
 * because they cost tokens on every turn. A type or field that is not here is shown with that description.
 */
import type { OutputType } from '../../src/outputs/definition.js';

interface Wording {
  readonly summary: string;
  readonly fields?: Readonly<Record<string, string>>;
}

const OPERATION =
  'How `body` is used. `append` and `prepend` add it to the existing text, and `replace` replaces all of that. `replace-island` replaces only the section that this workflow wrote.';
const CLOSING_COMMENT = 'A comment to post before closing, in Markdown.';
const NEW_TITLE = 'The new title.';
const NEW_LABELS = 'The new labels, which replace all current labels.';
const PROJECT = 'The temporary id of a project that this run creates. Default: the option `project`.';

/** For a field that means the same in most types that have it. */
const COMMON_FIELDS: Readonly<Record<string, string>> = {
  title: 'The title.',
  body: 'The text, in Markdown.',
  labels: 'The labels to add.',
  repo: 'The repository, as `OWNER/NAME`. The policy must allow it.',
  temporary_id: 'A [temporary id](policy.md#temporary-ids) by which other items can refer to this one.',
  rationale: 'The reason for the change, in one sentence. See `issue-intent`.',
  confidence: 'How sure the agent is. See `issue-intent`.',
  suggest: 'Only suggest the change, so that a person must accept it. See `issue-intent`.',
  workflow_name: 'One of the workflows in the option `workflows`.',
  inputs: 'A map from the name of each input to its value.',
  alternatives: 'What could be done instead.',
};

const WORDING: Readonly<Record<string, Wording>> = {
  'create-issue': {
    summary: 'Opens an issue.',
    fields: {
      parent: 'The number or temporary id of the parent issue. See `parent-target`.',
      assignees: 'The users to assign. See `allowed-assignees`.',
      blocked_by: 'The numbers or temporary ids of the issues that block this one.',
      fields: 'Custom issue fields, each with a `name` and a `value`. See `allowed-fields`.',
    },
  },
  'update-issue': {
    summary: 'Changes an issue.',
    fields: {
      title: NEW_TITLE,
      operation: `${OPERATION} Default: \`append\`.`,
      status: 'Reopens or closes the issue.',
      labels: NEW_LABELS,
      assignees: 'The new assignees, who replace all current assignees.',
      milestone: 'The number of the milestone. `0` removes the milestone.',
    },
  },
  'close-issue': {
    summary: 'Closes an issue.',
    fields: {
      body: CLOSING_COMMENT,
      state_reason: 'The reason for closing.',
      duplicate_of: 'The number of the issue that this one is a duplicate of.',
    },
  },
  'link-sub-issue': {
    summary: 'Makes one issue a sub-issue of another. The parent is the target.',
    fields: { sub_issue_number: 'The number or temporary id of the sub-issue.' },
  },
  'set-issue-type': {
    summary: 'Sets the type of an issue.',
    fields: { issue_type: 'The name of the type, such as `Bug`. An empty text removes the type.' },
  },
  'set-issue-field': {
    summary: 'Sets a custom field of an issue, such as Priority.',
    fields: {
      field_name: 'The name of the field.',
      value: 'The new value: a text, a number, a date as `YYYY-MM-DD`, or options that are separated by commas.',
    },
  },
  'assign-milestone': {
    summary: 'Puts an issue in a milestone. The agent gives the number or the title of the milestone.',
    fields: { milestone_number: 'The number of the milestone.', milestone_title: 'The title of the milestone.' },
  },
  'assign-to-user': {
    summary: 'Assigns users to an issue. If you set `max`, it also limits the number of users in one item.',
    fields: { assignees: 'The users to assign.' },
  },
  'unassign-from-user': { summary: 'Removes assignees from an issue.', fields: { assignees: 'The users to remove.' } },
  'assign-to-agent': {
    summary: 'Assigns the Copilot coding agent. This needs a personal access token.',
    fields: { pull_request_repo: 'The repository in which Copilot opens its pull request.' },
  },
  'create-agent-session': {
    summary: 'Gives a task to the Copilot coding agent. This needs a personal access token with `agent-tasks: write`.',
    fields: { body: 'The whole task, in Markdown.' },
  },
  'add-comment': {
    summary: 'Posts a comment.',
    fields: {
      reply_to_id: 'The node id of the discussion comment to reply to.',
      comment_id: 'The id of a comment whose text is replaced. See `allows-comment-ids`.',
    },
  },
  'hide-comment': {
    summary: 'Hides a comment on the target.',
    fields: { comment_id: 'The node id of the comment, such as `IC_kwDOA1`.', reason: 'The reason that GitHub shows.' },
  },
  'add-labels': { summary: 'Adds labels.' },
  'remove-labels': { summary: 'Removes labels.', fields: { labels: 'The labels to remove.' } },
  'replace-label': {
    summary: 'Replaces one label with another.',
    fields: { label_to_remove: 'The old label.', label_to_add: 'The new label.' },
  },
  'create-pull-request': {
    summary:
      "Opens a pull request with the agent's commits and uncommitted edits. [Code changes](code-changes.md) explains how.",
    fields: {
      branch: "A local branch of the agent, or a name for the new branch. Default: the agent's current branch.",
      base: 'The branch to merge into. See `allowed-base-branches`.',
    },
  },
  'push-to-pull-request-branch': {
    summary:
      "Adds the agent's new commits and uncommitted edits to the branch of a pull request. The agent must work on a checkout of that branch. [Code changes](code-changes.md) explains how.",
    fields: {
      message: 'The commit message for the uncommitted edits.',
      branch: "The local branch that has the commits. Default: the agent's current branch.",
    },
  },
  'upload-asset': {
    summary: 'Stores a file, such as an image, on a branch. The agent gets the URL, and can use it in other items.',
    fields: { path: 'The path of the file, which must be in the workspace or the temporary folder.' },
  },
  'push-repo-memory': {
    summary:
      "Saves the agent's [memory folder](memory.md) to a branch. The folder is saved even if the agent does not call the tool. A call checks that the folder is within its limits.",
    fields: { memory_id: 'The `id` of the memory, if there are several.' },
  },
  'update-pull-request': {
    summary: 'Changes a pull request.',
    fields: {
      title: NEW_TITLE,
      operation: `${OPERATION} Default: the option \`operation\`.`,
      draft: 'Turns the pull request into a draft, or marks it as ready.',
      update_branch: 'Whether to merge the base branch into the pull request. See `update-branch`.',
    },
  },
  'close-pull-request': { summary: 'Closes a pull request without merging it.', fields: { body: CLOSING_COMMENT } },
  'mark-pull-request-as-ready-for-review': {
    summary: 'Marks a draft pull request as ready for review.',
    fields: { reason: 'Why it is ready. This is posted as a comment.' },
  },
  'merge-pull-request': {
    summary:
      'Merges a pull request. It never merges into the default branch or a protected branch. It also refuses a draft, and a pull request with conflicts, checks that have not passed, requested changes, a pending review request or unresolved threads.',
    fields: {
      merge_method: 'How to merge. Default: the first of these methods that the repository allows.',
      commit_title: 'The first line of the commit message.',
      commit_message: 'The rest of the commit message.',
    },
  },
  'add-reviewer': {
    summary:
      'Requests reviews of a pull request. If you set `max`, it also limits the number of users, and of teams, in one item.',
    fields: {
      reviewers: 'The users to request. `copilot` is the Copilot reviewer.',
      team_reviewers: 'The slugs of the teams to request.',
    },
  },
  'create-pull-request-review-comment': {
    summary:
      "Comments on lines of a pull request's diff. All such comments of a run are posted as one review. A comment on a line outside the diff is put in the body of the review.",
    fields: {
      path: 'The path of the file, from the root of the repository.',
      line: 'The line number in the file. For a range of lines, this is the last one.',
      start_line: 'The first line of a range.',
      side: '`RIGHT` is the new version of the file, and `LEFT` is the old version.',
    },
  },
  'submit-pull-request-review': {
    summary: 'Submits a review, together with the review comments of the same run.',
    fields: {
      event: 'The kind of review. Default: `COMMENT`.',
      body: 'The text of the review, in Markdown. `REQUEST_CHANGES` needs one.',
    },
  },
  'reply-to-pull-request-review-comment': {
    summary: 'Replies in a review thread.',
    fields: { comment_id: 'The numeric id of any comment in the thread.' },
  },
  'resolve-pull-request-review-thread': {
    summary: 'Marks a review thread as resolved.',
    fields: { thread_id: 'The node id of the thread, such as `PRRT_kwDOA1`.' },
  },
  'dismiss-pull-request-review': {
    summary:
      'Dismisses an earlier approval or request for changes. It can dismiss only reviews by the account or app that the token belongs to.',
    fields: {
      justification: 'Why the review is dismissed, in at least 20 characters.',
      review_id: 'The id of the review. Default: `auto`, which means all such reviews from earlier runs.',
    },
  },
  'create-discussion': {
    summary: 'Starts a discussion.',
    fields: { category: 'The name or slug of the category. It is used only if the policy sets no `category`.' },
  },
  'update-discussion': {
    summary: 'Changes a discussion.',
    fields: { title: NEW_TITLE, operation: `${OPERATION} Default: \`replace\`.`, labels: NEW_LABELS },
  },
  'close-discussion': {
    summary: 'Closes a discussion.',
    fields: {
      body: `${CLOSING_COMMENT} It is required, unless \`allow-body\` is \`false\`.`,
      reason: 'The reason for closing. `ANSWERED` is sent as `RESOLVED`. Default: `RESOLVED`.',
    },
  },
  'create-project': {
    summary: 'Creates a project. `GITHUB_TOKEN` cannot do this: see [Projects](projects.md).',
    fields: {
      title: 'The title. By default, it is made from the title of the issue that started the run.',
      item_url: 'The number, URL or temporary id of an issue to add to the project.',
    },
  },
  'update-project': {
    summary:
      'Adds an issue, a pull request or a draft to a project, and sets its fields. It can also create fields and views. `GITHUB_TOKEN` cannot do this: see [Projects](projects.md).',
    fields: {
      project: PROJECT,
      content_number: 'The number or temporary id of the issue or pull request to add or update.',
      draft_title: 'The title of a draft to add or update, instead of an issue or pull request.',
      draft_body: 'The text of a new draft, in Markdown.',
      fields: 'A map from the name of each project field to its new value. Write a date as `YYYY-MM-DD`.',
      field_definitions:
        'Fields to create. Each has a `name` and a `data_type`, and a `SINGLE_SELECT` field also has `options`.',
      view: 'A view to create, written like an entry of the option `views`.',
    },
  },
  'create-project-status-update': {
    summary: 'Posts a status update on a project. `GITHUB_TOKEN` cannot do this: see [Projects](projects.md).',
    fields: {
      project: PROJECT,
      status: 'The status of the project.',
      start_date: 'The start date, as `YYYY-MM-DD`.',
      target_date: 'The target date, as `YYYY-MM-DD`.',
    },
  },
  'create-check-run': {
    summary: 'Reports a result as a check on a commit, with notes on lines of code.',
    fields: {
      conclusion: 'The result of the check.',
      title: 'The title. It is required, unless the policy sets `output.title`.',
      summary: 'The summary, in Markdown. It is required, unless the policy sets `output.summary`.',
      text: 'More details, in Markdown.',
      annotations:
        'Notes on lines of code. Each needs `path`, `start_line` and `message`, and can have `end_line`, `title` and `annotation_level` (`notice`, `warning` or `failure`).',
      pull_request_number: 'The number of the pull request. It is required if `target` is `"*"`.',
    },
  },
  'create-code-scanning-alert': {
    summary:
      'Reports a problem in a line of code as a code scanning alert. All alerts of a run are uploaded in one SARIF file.',
    fields: {
      file: 'The path of the file, from the root of the repository.',
      line: 'The line number, starting at 1.',
      severity: 'How serious the problem is. `info` is the same as `note`.',
      column: 'The column number, starting at 1.',
      ruleIdSuffix: 'The kind of problem, such as `sql-injection`.',
    },
  },
  'update-release': {
    summary: 'Changes the notes of a release.',
    fields: { tag: 'The tag of the release. Default: the release that started the run.', operation: OPERATION },
  },
  'dispatch-workflow': {
    summary: 'Starts a workflow that has a `workflow_dispatch` trigger. The agent gets one tool for each workflow.',
    fields: { ref: 'The branch or tag on which the workflow runs. See `allowed-refs`.' },
  },
  'dispatch-repository': {
    summary: 'Sends a `repository_dispatch` event. You declare one tool for each event that the agent may send.',
    fields: {
      tool_name: 'The name of one of the tools in the policy.',
      repository: 'The repository that gets the event. The tool must allow it.',
    },
  },
  'call-workflow': {
    summary:
      'Chooses a reusable workflow, which a later job of the same run calls. The agent gets one tool for each workflow.',
  },
  'missing-tool': {
    summary: 'Reports that the agent needed a tool or a permission that it did not have.',
    fields: { tool: 'The name of the tool.', reason: 'What the agent needed it for.' },
  },
  'missing-data': {
    summary: 'Reports that the agent needed information that it did not have.',
    fields: { data_type: 'What kind of information was missing.', reason: 'What the agent needed it for.' },
  },
  'report-incomplete': {
    summary: 'Reports that the agent could not finish its task. This fails the write job.',
    fields: { reason: 'Why the agent could not finish.', details: 'More details.' },
  },
  noop: {
    summary: 'Reports that there was nothing to do. The agent calls it when it calls no other tool.',
    fields: { message: 'Why there was nothing to do.' },
  },
};

export function summaryOf({ name, description }: OutputType): string {
  return WORDING[name]?.summary ?? description;
}

/** The text for each field of a type. It throws if the wording names a field that the type no longer has. */
export function fieldTexts({ name: type, fields, target }: OutputType): Record<string, string> {
  const own = WORDING[type]?.fields ?? {};
  const gone = Object.keys(own).find((name) => !(name in fields));
  if (gone) throw new Error(`item-wording.ts describes "${gone}", which is not a field of ${type}.`);
  const texts = Object.entries(fields).map(([name, { description, hidden }]) => {
    if (name === target?.field) return [name, 'The number or temporary id of the target.'];
    const common = hidden ? undefined : COMMON_FIELDS[name];
    return [name, own[name] ?? common ?? description];
  });
  return Object.fromEntries(texts);
}
