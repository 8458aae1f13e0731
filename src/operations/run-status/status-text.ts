import { kindName } from '../../lib/run-context/event.js';
import type { Run } from '../../lib/run-context/run.js';
import { codeSpan, fillTemplate, paragraphs } from '../../lib/util/markdown.js';
import { hasLanded, isLeftToAnotherJob, type Receipt } from '../../outputs/receipt.js';
import { runPlaceholders } from '../../pipeline/apply/compose.js';
import type { Settings } from '../../policy/settings.js';
import type { RunOutcome } from './run-outcome.js';

type Messages = NonNullable<Settings['messages']>;

const RUN_LINK = '[{workflow_name}]({run_url})';

export const DEFAULT_START = `${RUN_LINK} has started on this {event_type}.`;

/** For each ending: the key of its template in `messages`, and its `{status}`. */
const ENDINGS = {
  success: ['run-success', 'finished'],
  failure: ['run-failure', 'failed'],
  detection: ['detection-failure', 'was stopped by threat detection'],
  incomplete: ['run-failure', 'could not finish its task'],
  empty: ['run-failure', 'recorded no output'],
  unconfirmed: ['run-failure', 'ended with no receipt for some of its output'],
  cancelled: ['run-failure', 'was cancelled'],
  skipped: ['run-failure', 'was skipped'],
} as const;

export function startText(template: string, run: Run): string {
  const { name = '', target } = run.event ?? {};
  const event = name.replace(/^issue(s$)?/, kindName(target?.kind ?? 'issue')).replace(/_target$/, '');
  return fillTemplate(template, { ...runPlaceholders(run, run.repo), event_type: event.replaceAll('_', ' ') });
}

/** How the run ended, from the policy's template or the default one. */
export function endingText({ ending, timedOut }: RunOutcome, run: Run, messages: Messages = {}): string {
  const status = timedOut && ending === 'failure' ? 'timed out' : ENDINGS[ending][1];
  return fillTemplate(endingTemplate(ending, messages) ?? `${RUN_LINK} {status}.`, {
    ...runPlaceholders(run, run.repo),
    status,
  });
}

function endingTemplate(ending: RunOutcome['ending'], messages: Messages): string | undefined {
  return messages[ENDINGS[ending][0]] ?? (ending === 'detection' ? messages['run-failure'] : undefined);
}

/** The policy's line for what a receipt shows was created or pushed, whatever the agent had asked for. */
function resultLine(receipt: Receipt, run: Run, messages: Messages): string | undefined {
  const { type, kind, id, number, url, data, fallback } = receipt;
  if (!hasLanded(receipt) || !url) return undefined;
  const fill = (template: string | undefined, values: Record<string, string>): string | undefined =>
    template && fillTemplate(template, { ...runPlaceholders(run, run.repo), ...values });
  // With an id, the item became a comment on an existing issue.
  if ((kind === 'issue' || kind === 'pull-request') && id === undefined)
    return fill(messages[`${kind}-created`], { item_number: String(number), item_url: url });
  const sha = data?.commit;
  if (type !== 'push-to-pull-request-branch' || fallback || typeof sha !== 'string') return undefined;
  return fill(messages['commit-pushed'], { commit_sha: sha, short_sha: sha.slice(0, 7), commit_url: url });
}

/** How an item fell short of what was asked, if it did. The type of a rejected line is untrusted text from the agent. */
function describeProblem(receipt: Receipt): string | undefined {
  const { status, fallback, url } = receipt;
  const type = codeSpan(receipt.type ?? '');
  if (status === 'rejected') return 'A request was rejected';
  if (status === 'failed') return `${type} failed`;
  if (status === 'staged') return `${type} was only previewed`;
  if (isLeftToAnotherJob(receipt)) return `${type} has no receipt from the job that applies it`;
  return fallback && `${type} fell back to [this ${kindName(fallback)}](${url})`;
}

/** Lists what was not done, so that a success template cannot hide it. */
function listProblems(receipts: readonly Receipt[]): string | undefined {
  const all = receipts.flatMap((receipt) => describeProblem(receipt) ?? []);
  const lines = [...new Set(all)].map((text) => {
    const times = all.filter((other) => other === text).length;
    return `- ${text}${times > 1 ? ` (${times} times)` : ''}.`;
  });
  return lines.length > 0
    ? `Not all was done as asked. The run's summary has the details.\n\n${lines.join('\n')}`
    : undefined;
}

/** The final status text. `isRequested` is true if the policy has a template for any part of it. */
export function finalStatus(
  runOutcome: RunOutcome,
  run: Run,
  messages: Messages,
): { text: string; isRequested: boolean } {
  const { ending, receipts } = runOutcome;
  const lines = receipts.flatMap((receipt) => resultLine(receipt, run, messages) ?? []);
  return {
    text: paragraphs(endingText(runOutcome, run, messages), ...new Set(lines), listProblems(receipts)),
    isRequested: ending !== 'skipped' && (endingTemplate(ending, messages) !== undefined || lines.length > 0),
  };
}
