/** `deduplicate-by-title`, against the issues that a repository has. The gate compares the items of one run. */
import { type Field, Invalid, scalar } from '../../lib/fields/field.js';
import { toBoolean, toWholeNumber } from '../../lib/fields/scalars.js';
import { isNotLookedUp, orUndefined } from '../../lib/github/errors.js';
import { issuesIn } from '../../lib/github/markers/post-sources.js';
import type { Issue } from '../../lib/github/models.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext, Outcome } from '../context.js';
import { areAlike, comparableTitle } from '../shared/titles.js';

const MAX_EDITS = 100;
const CLOSED_WITHIN_MS = 30 * 24 * 3_600_000;

function toEdits(value: unknown): number | false {
  const flag = toBoolean(value);
  if (flag !== undefined) return flag && 0;
  const edits = toWholeNumber(value);
  if (edits !== undefined && edits >= 0 && edits <= MAX_EDITS) return edits;
  throw new Invalid(`must be true, false or a whole number from 0 to ${MAX_EDITS}, not ${quote(value)}`);
}

/** Once read, it is the number of characters that may differ. */
export const DEDUPLICATE_OPTION: Field<number | false, false> = scalar(
  'Skip the item if an earlier item, an open issue, or an issue that was closed in the last 30 days has the same title. Case and spacing are ignored. To skip similar titles too, give the number of characters that may differ, up to 100.',
  { anyOf: [{ type: 'boolean' }, { type: 'integer', minimum: 0, maximum: MAX_EDITS }] },
  toEdits,
);

/** The newest 1,000 open issues and pull requests, then the last 1,000 that were closed lately, less the pull requests. */
async function fetchIssues({ github, repo, history }: ApplyContext): Promise<Issue[]> {
  const since = new Date(Date.now() - CLOSED_WITHIN_MS).toISOString();
  // The gate has compared this run's own issues, and a re-run must see the same list as the first attempt.
  const own = await history.ours(issuesIn(repo), ({ key }) => history.isOwnKey(key));
  const issues: Issue[] = [];
  for (const params of [{ state: 'open' }, { state: 'closed', sort: 'updated', since }]) {
    for await (const issue of github.list<Issue>('GET /repos/{owner}/{repo}/issues', { ...repo, ...params })) {
      const isOld = issue.state === 'closed' && Date.parse(issue.closed_at ?? '') < Date.parse(since);
      if (!issue.pull_request && !isOld && !own.some(({ id }) => id === issue.id)) issues.push(issue);
    }
  }
  return issues;
}

/** The outcome of an item that repeats an issue, if it does. Its temporary id then stands for that issue. */
export async function findDuplicate(
  context: ApplyContext,
  title: string,
  { edits, prefix }: { readonly edits: number; readonly prefix?: string },
): Promise<Outcome | undefined> {
  if (await context.history.find(issuesIn(context.repo), context.key)) return undefined;
  const listing = context.shared('issues by title', async () => ({ data: { issues: await fetchIssues(context) } }));
  const issues = ((await orUndefined(listing, isNotLookedUp))?.data?.issues ?? []) as Issue[];
  const wanted = comparableTitle(title, prefix);
  const found = issues.find((issue) => areAlike(wanted, comparableTitle(issue.title, prefix), edits));
  if (!found) return undefined;
  const { number, html_url: url, state } = found;
  const reason = `The ${state} issue #${number} has ${edits ? 'a similar' : 'the same'} title ("deduplicate-by-title").`;
  return { status: 'unchanged', kind: 'issue', existing: true, number, url, reason };
}
