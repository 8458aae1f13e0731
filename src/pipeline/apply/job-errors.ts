import { excerpt } from '../../lib/util/text.js';
import type { Receipt } from '../../outputs/receipt.js';
import { type Policy, type Rule, ruleFor } from '../../policy/policy.js';
import { type Admitted, unmetMinimums } from '../gate/recording-validator.js';

interface FinishedJob {
  readonly policy: Policy;
  /** The rules that this job applies. */
  readonly rules: readonly Rule[];
  readonly items: readonly Admitted[];
  readonly receipts: readonly Receipt[];
  /** The collector refused a call, and the agent never made it again. */
  readonly hasRefusedCalls: boolean;
  /** The digests of the items whose request is fulfilled. */
  readonly delivered: ReadonlySet<string>;
}

/**
 * Whether a request was lost and no other was delivered. Reports such as `noop` do not count as delivered. A line of
 * an unknown type belongs to no job, so it counts as lost only if the recording has no valid request.
 */
function deliveredNothing({ policy, rules, items, receipts, hasRefusedCalls, delivered }: FinishedJob): boolean {
  if (hasRefusedCalls && items.every(({ rule }) => rule.type.keepsFolders)) return true;
  const isRequest = ({ rule }: Admitted): boolean => !rule.type.reporting && !rule.type.keepsFolders;
  const isLost = ({ type = '', item, status }: Receipt): boolean => {
    if (status !== 'rejected' && !(status === 'skipped' && item)) return false;
    const rule = ruleFor(policy, type);
    if (!rule) return !items.some(isRequest);
    return rules.includes(rule) && (!rule.type.reporting || items.length === 0);
  };
  const lost = receipts.filter(isLost);
  // A saved memory makes up for no request of the agent's, only for another memory.
  const counts = (item: Admitted): boolean =>
    isRequest(item) || (!item.rule.type.reporting && lost.every(({ type }) => type === item.rule.type.name));
  return lost.length > 0 && !items.some((item) => counts(item) && delivered.has(item.digest));
}

/** Why the job fails, besides its failed items. */
export function jobErrors(job: FinishedJob): string[] {
  const { rules, items, delivered } = job;
  const done = items.filter(({ digest }) => delivered.has(digest));
  const unmet = unmetMinimums(rules, (rule) => done.filter((item) => item.rule === rule).length, 'the job delivered');
  const agentFailures = items.flatMap(({ rule, fields }) =>
    rules.includes(rule) && rule.type.failsJob ? excerpt(rule.type.failsJob(fields), 2000) : [],
  );
  const nothing = deliveredNothing(job) ? ['Nothing that the agent asked for was delivered.'] : [];
  return [...unmet, ...agentFailures, ...nothing];
}
