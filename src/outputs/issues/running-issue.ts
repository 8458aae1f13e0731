import type { Issue } from '../../github/models.js';
import type { MarkedPost } from '../../markers/history.js';
import type { Marker } from '../../markers/marker.js';
import { commentsOn, issuesIn } from '../../markers/places.js';
import { postComment } from '../comments/post-comment.js';
import type { Outcome } from '../context.js';
import type { IssueContext } from './open-issue.js';

/** How many of the newest issues a re-run searches for its comment. */
const SEARCHED = 5;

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
  if (context.run.attempt === 1) return undefined;
  for (const issue of issues.slice(0, SEARCHED)) {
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
  const host = (await commentedOn(context, issues)) ?? issues.find((one) => one.raw.state === 'open' && isCurrent(one));
  if (host) {
    const { number } = host.raw;
    const outcome = await postComment(context, { repo, number }, comment);
    return { ...outcome, kind: 'issue', reason: `Added to #${number} as a comment.` };
  }
  const outcome = await running.open();
  // The next item must see the new issue.
  history.forget();
  return outcome;
}
