import { derivedKey } from '../../lib/github/markers/marker.js';
import { issuesIn } from '../../lib/github/markers/post-sources.js';
import { codeSpan, paragraphs } from '../../lib/util/markdown.js';
import { fullName, sameRepo } from '../../lib/util/repo.js';
import { excerpt } from '../../lib/util/text.js';
import type { ApplyContext, Outcome } from '../../outputs/context.js';
import type { Receipt } from '../../outputs/receipt.js';
import { linkSubIssue, openIssue, track } from '../../outputs/shared/issue.js';
import { NO_OUTPUT } from '../../pipeline/render/outcome.js';
import type { Policy } from '../../policy/policy.js';
import { isReported } from './failure-kinds.js';
import type { Notice } from './notices.js';
import type { RunOutcome } from './run-outcome.js';
import { endingText } from './status-text.js';

export const FAILURE_ISSUE = 'failure-issue';

const PARENT_SERIES = 'failed-runs';
const MAX_LISTED = 20;
const REPORTS = ['report-incomplete', 'missing-tool', 'missing-data'];

function problemIn({ type, status, reason, data }: Receipt): unknown {
  if (status === 'failed' || status === 'rejected') return reason ?? status;
  return type && REPORTS.includes(type) ? (data?.reason ?? 'See the summary.') : undefined;
}

function describe(context: ApplyContext, runOutcome: RunOutcome): string {
  // A reason may quote the agent.
  const quoted = (text: unknown): string => codeSpan(excerpt(context.clean(String(text), 'plain'), 500));
  const problems = runOutcome.receipts.flatMap((receipt) => {
    const problem = problemIn(receipt);
    return problem ? `- Line ${receipt.line}, ${quoted(receipt.type ?? 'unreadable')}: ${quoted(problem)}` : [];
  });
  return paragraphs(
    endingText(runOutcome, context.run),
    runOutcome.ending === 'empty' ? `${NO_OUTPUT} If its calls were refused, the run's summary names them.` : undefined,
    runOutcome.failedJobs.length > 0 ? `Failed jobs: ${runOutcome.failedJobs.map(codeSpan).join(', ')}.` : undefined,
    problems.slice(0, MAX_LISTED).join('\n'),
    problems.length > MAX_LISTED ? `The run's summary has ${problems.length - MAX_LISTED} more.` : undefined,
  );
}

/** The one open parent that the failure issues of all workflows share. */
async function findOrCreateParent(context: ApplyContext): Promise<number> {
  const parents = await context.history.ours(
    issuesIn(context.repo, 'open'),
    ({ role, series }) => role === 'tracking' && series === PARENT_SERIES,
  );
  if (parents[0]) return parents[0].raw.number;
  const key = derivedKey(context.key, PARENT_SERIES);
  const text = 'The reports of failed agent runs are filed under this issue, for as long as it is open.';
  const body = context.body(text, { key, role: 'tracking', series: PARENT_SERIES, footer: false });
  return (await openIssue(context, { title: '[failed] Agent runs', body, key })).issue.number;
}

async function report(context: ApplyContext, runOutcome: RunOutcome, grouped: boolean): Promise<Outcome> {
  const { run, repo } = context;
  // Several repositories may report to one, with workflows of the same name.
  const origin = run.repo && !sameRepo(run.repo, repo) ? ` ${fullName(run.repo)}:` : '';
  const text = describe(context, runOutcome);
  const outcome = await track(context, { topic: `failure${origin}`, prefix: `[failed]${origin}`, text });
  const { number, id: commentId } = outcome;
  if (grouped && number && commentId === undefined) {
    await context.followUp('file it under the parent issue', async () =>
      linkSubIssue(
        context,
        { repo, number: await findOrCreateParent(context) },
        await context.lookUp({ repo, number }, ['issue']),
      ),
    );
  }
  return outcome;
}

/** An issue for a workflow whose run failed. While it is open, later failures are comments on it. */
export function failureIssue(policy: Policy, runOutcome: RunOutcome): Notice[] {
  if (!isReported(policy, runOutcome)) return [];
  const { settings } = policy;
  const options = { 'target-repo': settings['failure-issue-repo'], footer: false };
  const write = (context: ApplyContext): Promise<Outcome> =>
    report(context, runOutcome, settings['group-reports'] === true);
  return [{ name: FAILURE_ISSUE, permissions: { issues: 'write' }, options, write }];
}
