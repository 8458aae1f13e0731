import { ghAwVariable } from '../../lib/run-context/environment.js';
import type { Run } from '../../lib/run-context/run.js';
import { FAILURE_ISSUE } from '../../operations/run-status/failure-issue.js';
import { asItems, type Notice } from '../../operations/run-status/notices.js';
import { hasLanded } from '../../outputs/receipt.js';
import { apply } from '../../pipeline/apply/apply.js';
import type { Policy } from '../../policy/policy.js';
import { fail, log, warn } from './action.js';
import { connectionInput, runnerFetch } from './github.js';
import { interruption } from './interruption.js';

/** Whether the run as a whole only previews. */
export function isStaged(policy: Policy | undefined): boolean {
  return policy?.settings.staged === true || ghAwVariable(process.env, 'SAFE_OUTPUTS_STAGED') === 'true';
}

/** An unwritten status comment is a warning. An unwritten failure issue fails the step, or nobody would notice. */
export async function publishNotices(notices: readonly Notice[], policy: Policy, run: Run): Promise<void> {
  if (notices.length === 0) return;
  if (isStaged(policy)) return log('The run is staged, so no status comment or failure issue is written.');
  const settings = { run, connection: connectionInput(), fetch: runnerFetch, signal: interruption(), log };
  for (const receipt of (await apply(...asItems(notices, policy), settings)).receipts) {
    const { type = '', reason, url, warnings = [] } = receipt;
    const what = type.replace('-', ' ');
    if (hasLanded(receipt)) log(`The ${what} is at ${url}`);
    else if (reason) (type === FAILURE_ISSUE ? fail : warn)(`The ${what} was not written. ${reason}`);
    for (const warning of warnings) warn(warning);
  }
}
