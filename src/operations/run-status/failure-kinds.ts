import { toolName } from '../../outputs/definition.js';
import type { Receipt } from '../../outputs/receipt.js';
import { type FailureKind, selectsKind } from '../../policy/failure-kinds.js';
import type { Policy } from '../../policy/policy.js';
import { reportedFailures } from '../../policy/settings.js';
import type { RunOutcome } from './run-outcome.js';

const GENERATED_JOBS = ['pre_activation', 'activation', 'agent', 'unlock', 'detection', 'screening', 'summary'];

const OF_ENDING: Partial<Record<RunOutcome['ending'], FailureKind>> = {
  detection: 'threat_detection',
  empty: 'missing_safe_outputs',
  unconfirmed: 'other_failure',
};

const OF_FAILED_ITEM: Readonly<Record<string, FailureKind>> = {
  'create-pull-request': 'code_push_failures',
  'push-to-pull-request-branch': 'code_push_failures',
  'create-discussion': 'create_discussion_errors',
  'assign-to-agent': 'assignment_errors',
};

const OF_REPORT: Readonly<Record<string, FailureKind>> = {
  'report-incomplete': 'report_incomplete',
  'missing-tool': 'missing_tool',
  'missing-data': 'missing_data',
};

function kindOf({ type = '', status }: Receipt): FailureKind | undefined {
  if (status === 'failed') return OF_FAILED_ITEM[type] ?? 'other_failure';
  return status === 'rejected' ? undefined : OF_REPORT[type];
}

function isGenerated(job: string, { rules }: Policy): boolean {
  const name = job.replace(/_after_approval$/, '');
  return GENERATED_JOBS.includes(name) || rules.some(({ type, custom }) => !custom && toolName(type.name) === name);
}

/** Whether something went wrong that the policy wants an issue for. */
export function isReported(policy: Policy, { ending, failedJobs, receipts, timedOut }: RunOutcome): boolean {
  if (ending === 'cancelled' || ending === 'skipped') return false;
  const selection = reportedFailures(policy.settings);
  const ofItems = receipts.flatMap((receipt) => kindOf(receipt) ?? []);
  const failed = ending === 'failure' ? failedJobs.filter((job) => job !== 'agent') : [];
  const generated = failed.filter((job) => isGenerated(job, policy));
  // A failed item fails its job, and so does an agent that gave up. Those jobs are no further kind of failure.
  const explained = ofItems.filter((kind) => !kind.startsWith('missing_')).length;
  const kinds: (FailureKind | false | undefined)[] = [
    OF_ENDING[ending],
    failedJobs.includes('agent') && (timedOut ? 'timed_out' : 'agent_failure'),
    generated.length > explained && 'other_failure',
    ...ofItems,
  ];
  const ownJobs = policy.settings['report-failed-jobs'] ?? selectsKind(selection, 'other_failure');
  return (ownJobs && failed.length > generated.length) || kinds.some((kind) => kind && selectsKind(selection, kind));
}
