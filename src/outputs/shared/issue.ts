import { list } from '../../lib/fields/composite.js';
import { required } from '../../lib/fields/field.js';
import { login } from '../../lib/fields/scalars.js';
import { GitHubError, isStatus } from '../../lib/github/errors.js';
import type { MarkedPost } from '../../lib/github/markers/history.js';
import type { Marker } from '../../lib/github/markers/marker.js';
import { commentsOn, issuesIn, restPost } from '../../lib/github/markers/post-sources.js';
import { assigneeLogins, type Issue, labelNames } from '../../lib/github/models.js';
import { Failure } from '../../lib/util/errors.js';
import { includesName } from '../../lib/util/names.js';
import { fullName } from '../../lib/util/repo.js';
import type { ApplyContext, Outcome, Target } from '../context.js';
import { postComment } from './comment.js';

type Assigner = Pick<ApplyContext, 'github' | 'repo' | 'staged'>;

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

export const ASSIGNEES_FIELD = { assignees: required(list(login(), 'Logins', { maxItems: 5, aliases: ['assignee'] })) };

/** GitHub reported success, but did not assign or unassign these logins. */
export class AssigneesIgnored extends Failure {
  constructor(
    message: string,
    readonly logins: readonly string[],
  ) {
    super(message);
  }
}

/** GitHub silently ignores a login that it cannot assign, so the response is checked. */
export async function addAssignees(
  { github, repo, staged }: Assigner,
  number: number,
  assignees: readonly string[],
  intent?: object,
): Promise<void> {
  const route = 'POST /repos/{owner}/{repo}/issues/{issue_number}/assignees';
  const entries = intent ? assignees.map((name) => ({ login: name, ...intent })) : assignees;
  const after = assigneeLogins(await github.write<Issue>(route, { ...repo, issue_number: number, assignees: entries }));
  const dropped = staged ? [] : assignees.filter((name) => !includesName(after, name));
  if (dropped.length === 0) return;
  throw new AssigneesIgnored(
    `GitHub did not accept ${dropped.join(', ')}. An assignee needs access to the repository.`,
    dropped,
  );
}

export async function removeAssignees(
  { github, repo }: Assigner,
  number: number,
  assignees: readonly string[],
): Promise<void> {
  const route = 'DELETE /repos/{owner}/{repo}/issues/{issue_number}/assignees';
  const after = assigneeLogins(await github.write<Issue>(route, { ...repo, issue_number: number, assignees }));
  const kept = assignees.filter((name) => includesName(after, name));
  if (kept.length > 0)
    throw new AssigneesIgnored(`GitHub did not unassign ${kept.join(', ')}. The token's user needs push access.`, kept);
}

/** Adds labels to an issue or pull request, as a follow-up. If GitHub rejects one, the others are still added. */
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

/** Creates an issue unless an earlier attempt did, then adds any missing labels and assignees. */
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

/** Opens an issue in place of something that could not be written. `reason` says why it could not. */
export async function fallBackToIssue(
  context: ApplyContext,
  wanted: NewIssue,
  reason: string,
): Promise<{ issue: Issue; outcome: Outcome }> {
  const { title, body } = wanted;
  context.preview({ action: `Open an issue in ${fullName(context.repo)} instead`, title, body });
  try {
    const { issue, outcome } = await openIssue(context, wanted);
    return { issue, outcome: { ...outcome, fallback: 'issue', reason } };
  } catch (error) {
    if (!(error instanceof GitHubError) || error.facts.outcomeUnknown) throw error;
    throw new Failure(`${reason} The fallback issue, which takes "issues: write", failed too: ${error.message}`);
  }
}

/** Makes an issue a sub-issue of `parent`, unless it is one. Safe to repeat. `child.id` is the database id. */
export async function linkSubIssue(
  { github }: ApplyContext,
  parent: Target,
  child: { readonly id: number; readonly number: number },
): Promise<{ alreadyLinked: boolean }> {
  const params = { ...parent.repo, issue_number: parent.number };
  for await (const { id } of github.list<Issue>('GET /repos/{owner}/{repo}/issues/{issue_number}/sub_issues', params)) {
    if (id === child.id) return { alreadyLinked: true };
  }
  await github.write('POST /repos/{owner}/{repo}/issues/{issue_number}/sub_issues', {
    ...params,
    sub_issue_id: child.id,
  });
  return { alreadyLinked: false };
}

/** How many of the newest issues that have comments are searched for this item's comment. */
const MAX_ISSUES_SEARCHED = 10;

/** A series of issues that we opened. Further items are added to the current one as comments. */
interface IssueSeries {
  belongs(marker: Marker): boolean;
  /** Whether an open one still takes comments. Default: yes. */
  isCurrent?(issue: MarkedPost<Issue>): boolean;
  /** From `context.body`. */
  readonly comment: string;
  /** Opens a new one under the item's key, or finishes the one that an earlier attempt opened. */
  open(): Promise<Outcome>;
}

/** The issue that an earlier attempt commented on, which may since have been closed or outdated. */
async function findIssueCommentedOn(
  context: IssueContext,
  issues: MarkedPost<Issue>[],
): Promise<MarkedPost<Issue> | undefined> {
  for (const issue of issues.filter(({ raw }) => raw.comments !== 0).slice(0, MAX_ISSUES_SEARCHED)) {
    if (await context.history.find(commentsOn(context.repo, issue.raw.number), context.key)) return issue;
  }
  return undefined;
}

/** Comments on the current issue, or opens one where there is none. */
export async function commentOrOpen(context: IssueContext, series: IssueSeries): Promise<Outcome> {
  const { history, repo, key } = context;
  const { belongs, isCurrent = () => true, comment } = series;
  if (await history.find(issuesIn(repo), key)) return series.open();
  const issues = (await history.ours(issuesIn(repo), belongs)).filter(({ raw }) => !raw.pull_request);
  // An issue of this run counts whatever has happened to it since, so that a re-run ends like the first attempt.
  const takesComments = (issue: MarkedPost<Issue>): boolean =>
    history.isOfThisRun(issue.marker) || (issue.raw.state === 'open' && isCurrent(issue));
  const current = (await findIssueCommentedOn(context, issues)) ?? issues.find(takesComments);
  if (current) {
    const { number } = current.raw;
    const outcome = await postComment(context, { repo, number }, comment);
    return {
      ...outcome,
      kind: 'issue',
      existing: !history.isOfThisRun(current.marker) || undefined,
      reason: `Added to #${number} as a comment.`,
    };
  }
  return series.open();
}

type TrackingContext = IssueContext & Pick<ApplyContext, 'body'>;

interface TrackingReport {
  /** Tells a workflow's tracking issues apart: `missing-tool`, `failure`. */
  readonly topic: string;
  /** Put before the workflow's name, to make the title. */
  readonly prefix: string;
  readonly labels?: readonly string[];
  /** Sanitized Markdown. */
  readonly text: string;
}

const TRACKING_NOTE = 'Later reports of this kind are added here as comments, for as long as this issue is open.';

/** Comments on the workflow's open issue about a topic, or opens that issue. Writes once for `context.key`. */
export function track(context: TrackingContext, { topic, prefix, labels, text }: TrackingReport): Promise<Outcome> {
  const { workflow = 'safe-outputs', workflowId } = context.run;
  const title = `${prefix.trimEnd()} ${workflow}`;
  const body = context.body(text, { role: 'tracking', series: topic, after: TRACKING_NOTE });
  return commentOrOpen(context, {
    belongs: (marker) => marker.role === 'tracking' && marker.series === topic && marker.workflow === workflowId,
    comment: context.body(text, { role: 'note' }),
    open: async () => (await openIssue(context, { title, body, labels })).outcome,
  });
}
