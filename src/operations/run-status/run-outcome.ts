import { UsageError } from '../../lib/util/errors.js';
import { asString, dig, isObject, parseJson } from '../../lib/util/json.js';
import { splitList } from '../../lib/util/names.js';
import { hasLanded, isLeftToAnotherJob, type Receipt, receiptsIn, type Status } from '../../outputs/receipt.js';
import { type Policy, ruleFor } from '../../policy/policy.js';

const ACTIVATION_JOB = 'activation';
const AGENT_JOB = 'agent';
const DETECTION_JOB = 'detection';
/** Each write job has a receipt for every line. The one whose status comes first here is used. */
const PRECEDENCE: readonly Status[] = ['applied', 'already-applied', 'failed', 'rejected', 'staged', 'skipped'];

/** How the run ended, by its jobs' results and receipts. */
export interface RunOutcome {
  readonly ending:
    | 'success'
    | 'failure'
    | 'detection'
    | 'incomplete'
    | 'empty'
    | 'unconfirmed'
    | 'cancelled'
    | 'skipped';
  readonly failedJobs: readonly string[];
  /** The agent was stopped at its time limit. */
  readonly timedOut: boolean;
  /** One for each line of the recording, from the jobs that have a `receipts` output. */
  readonly receipts: readonly Receipt[];
}

function mergeReceipts(lists: readonly unknown[][]): Receipt[] {
  const rank = (receipt: Receipt): number => PRECEDENCE.indexOf(receipt.status) + Number(isLeftToAnotherJob(receipt));
  const all = lists.flatMap(receiptsIn).sort((a, b) => a.line - b.line || rank(a) - rank(b));
  return all.filter(({ line }, index) => line !== all[index - 1]?.line);
}

/** Reads `toJSON(needs)`. A run that was never activated has no outcome. */
export function parseRunOutcome(json: string, policy: Policy | undefined): RunOutcome | undefined {
  const needs = parseJson(json);
  const jobs = Object.entries(isObject(needs) ? needs : {});
  if (jobs.length === 0 || jobs.some(([, job]) => !asString(dig(job, 'result')))) {
    throw new UsageError('The input "needs" must be the expression toJSON(needs), in a job that needs the others.');
  }
  if (jobs.some(([, job]) => dig(job, 'outputs', 'activated') === 'false' && dig(job, 'result') === 'success'))
    return undefined;
  const jobsWith = (result: string): string[] =>
    jobs.filter(([, job]) => dig(job, 'result') === result).map(([name]) => name);
  const failedJobs = jobsWith('failure');
  const lists = jobs
    .map(([, job]) => parseJson(asString(dig(job, 'outputs', 'receipts')) ?? ''))
    .filter((list) => Array.isArray(list));
  const receipts = mergeReceipts(lists);
  // A report that stays in the summary counts as applied too, but has no `repo`.
  const hasWritten = receipts.some((receipt) => hasLanded(receipt) && receipt.repo);
  const gaveUp = receipts.some(({ type, status }) => type === 'report-incomplete' && status !== 'rejected');
  const agentOutput = (name: string): string => asString(dig(needs, AGENT_JOB, 'outputs', name)) ?? '';
  // The runner drops an output that looks as if it held a secret. A custom job may be skipped by its own condition.
  const lacksReceipt = splitList(agentOutput('types')).some(
    (type) =>
      !(policy && ruleFor(policy, type)?.custom) &&
      !receipts.some((one) => one.type === type && !isLeftToAnotherJob(one)),
  );
  const endings: [RunOutcome['ending'], boolean][] = [
    ['detection', failedJobs.includes(DETECTION_JOB) && !hasWritten],
    // An agent that gave up fails the job that reports it.
    ['failure', failedJobs.length > Number(gaveUp)],
    ['cancelled', jobsWith('cancelled').length > 0],
    ['failure', receipts.some(({ status }) => status === 'failed')],
    ['incomplete', gaveUp],
    [
      'skipped',
      jobsWith('skipped').includes(AGENT_JOB) || jobsWith('success').every((name) => name === ACTIVATION_JOB),
    ],
    ['unconfirmed', lacksReceipt],
    ['empty', lists.length > 0 && receipts.length === 0],
  ];
  const ending = endings.find(([, matches]) => matches)?.[0] ?? 'success';
  return { ending, failedJobs, timedOut: agentOutput('timed-out') === 'true', receipts };
}
