import { GitHubError, isStatus } from '../../lib/github/errors.js';
import { issuesIn, restPost } from '../../lib/github/markers/post-sources.js';
import { assigneeLogins, type Issue, labelNames } from '../../lib/github/models.js';
import { includesName } from '../../lib/util/names.js';
import type { ApplyContext, Outcome } from '../context.js';
import { addAssignees } from '../issues/assignees.js';

export type IssueContext = Pick<ApplyContext, 'github' | 'history' | 'run' | 'repo' | 'key' | 'staged' | 'followUp'>;

export interface NewIssue {
  readonly title: string;
  /** From `context.body`, so that it ends in the marker with `key`. */
  readonly body: string;
  /** Default: the item's key. */
  readonly key?: string;
  readonly labels?: readonly string[];
  readonly assignees?: readonly string[];
}

/** Adds labels to an issue or pull request, as a follow-up. One that GitHub refuses does not cost the others. */
export async function ensureLabels(context: IssueContext, issue: Issue, labels: readonly string[]): Promise<void> {
  const add = (names: readonly string[]): Promise<unknown> =>
    context.github.write('POST /repos/{owner}/{repo}/issues/{issue_number}/labels', {
      ...context.repo,
      issue_number: issue.number,
      labels: names,
    });
  const missing = labels.filter((name) => !includesName(labelNames(issue), name));
  if (missing.length === 0) return;
  await context.followUp(`add the labels ${missing.join(', ')}`, async () => {
    try {
      await add(missing);
    } catch (error) {
      if (!isStatus(error, 422)) throw error;
      for (const name of missing) await context.followUp(`add the label ${name}`, () => add([name]));
    }
  });
}

/** Assigns people to an issue or pull request, as a follow-up. */
export async function ensureAssignees(context: IssueContext, issue: Issue, logins: readonly string[]): Promise<void> {
  const missing = logins.filter((login) => !includesName(assigneeLogins(issue), login));
  if (missing.length > 0) await context.followUp('assign everyone', () => addAssignees(context, issue.number, missing));
}

/** Creates an issue unless an earlier attempt did, then makes sure of its labels and assignees. */
export async function openIssue(context: IssueContext, wanted: NewIssue): Promise<{ issue: Issue; outcome: Outcome }> {
  const { title, body, key = context.key, labels = [], assignees = [] } = wanted;
  const create = (extras: object): Promise<Issue> =>
    context.github.write('POST /repos/{owner}/{repo}/issues', { ...context.repo, title, body, ...extras });
  const extras = { ...(labels.length > 0 && { labels }), ...(assignees.length > 0 && { assignees }) };

  const earlier = await context.history.find(issuesIn(context.repo), key);
  const issue =
    earlier?.raw ??
    (await create(extras).catch((error: unknown) => {
      // One bad label or assignee makes GitHub refuse the whole issue.
      const aboutExtras = error instanceof GitHubError && isStatus(error, 422) && Object.keys(extras).length > 0;
      if (!aboutExtras || error.facts.fields?.some((field) => field === 'title' || field === 'body')) throw error;
      return create({});
    }));
  if (!earlier) context.history.remember(issuesIn(context.repo), restPost(issue));
  if (earlier || !context.staged) {
    await ensureLabels(context, issue, labels);
    await ensureAssignees(context, issue, assignees);
  }
  const status = earlier && 'already-applied';
  return { issue, outcome: { status, kind: 'issue', number: issue.number, url: issue.html_url } };
}
