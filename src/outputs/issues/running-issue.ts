import type { MarkedPost } from '../../lib/github/markers/history.js';
import type { Marker } from '../../lib/github/markers/marker.js';
import { commentsOn, issuesIn } from '../../lib/github/markers/post-sources.js';
import type { Issue } from '../../lib/github/models.js';
import type { Outcome } from '../context.js';
import { postComment } from '../shared/comment.js';
import type { IssueContext } from '../shared/issue.js';

/** How many of the newest issues with comments are searched for the item's own. */
const SEARCHED = 10;

/** A succession of our issues, of which the current one gathers further items as comments. */
interface RunningIssue {
  belongs(marker: Marker): boolean;
  /** Whether an open one still takes comments. Default: yes. */
  isCurrent?(issue: MarkedPost<Issue>): boolean;
  /** From `context.body`. */
  readonly comment: string;
  /** Opens a new one under the item's key, or finishes the one that an earlier attempt opened. */
  open(): Promise<Outcome>;
}

/** The issue that an earlier attempt commented on, which may since have been closed or outdated. */
async function commentedOn(context: IssueContext, issues: MarkedPost<Issue>[]): Promise<MarkedPost<Issue> | undefined> {
  for (const issue of issues.filter(({ raw }) => raw.comments !== 0).slice(0, SEARCHED)) {
    if (await context.history.find(commentsOn(context.repo, issue.raw.number), context.key)) return issue;
  }
  return undefined;
}

/** Comments on the current issue, or opens one where there is none. */
export async function commentOrOpen(context: IssueContext, running: RunningIssue): Promise<Outcome> {
  const { history, repo, key } = context;
  const { belongs, isCurrent = () => true, comment } = running;
  if (await history.find(issuesIn(repo), key)) return running.open();
  const issues = (await history.ours(issuesIn(repo), belongs)).filter(({ raw }) => !raw.pull_request);
  // An issue of this run counts whatever has happened to it since, so that a re-run ends like the first attempt.
  const takesComments = (one: MarkedPost<Issue>): boolean =>
    history.isOfThisRun(one.marker) || (one.raw.state === 'open' && isCurrent(one));
  const host = (await commentedOn(context, issues)) ?? issues.find(takesComments);
  if (host) {
    const { number } = host.raw;
    const outcome = await postComment(context, { repo, number }, comment);
    return {
      ...outcome,
      kind: 'issue',
      existing: !history.isOfThisRun(host.marker) || undefined,
      reason: `Added to #${number} as a comment.`,
    };
  }
  return running.open();
}
