import * as core from '@actions/core';
import { ghAwVariable } from '../../lib/run-context/environment.js';
import type { Run } from '../../lib/run-context/run.js';
import { FAILURE_ISSUE } from '../../operations/run-status/failure-issue.js';
import { asItems, type Notice } from '../../operations/run-status/notices.js';
import { withStatusComment } from '../../operations/run-status/status-comment.js';
import { hasLanded, type Receipt } from '../../outputs/receipt.js';
import { apply } from '../../pipeline/apply/apply.js';
import type { Policy } from '../../policy/policy.js';
import type { Settings } from '../../policy/settings.js';
import { fail, flagInput, log, warn } from './action.js';
import { connectionInput, runnerFetch } from './github.js';
import { interruption } from './interruption.js';

/** Whether the run as a whole only previews. */
export function isStaged(policy: Policy | undefined): boolean {
  return policy?.settings.staged === true || ghAwVariable(process.env, 'SAFE_OUTPUTS_STAGED') === 'true';
}

/** The policy's settings, under the input `status-comment`. */
export function statusSettings({ settings }: Policy): Settings {
  return withStatusComment(settings, core.getInput('status-comment') ? flagInput('status-comment') : undefined);
}

/**
 * Returns the receipts of the notices that were written. An unwritten status comment is a warning. An unwritten failure
 * issue fails the step, or nobody would notice.
 */
export async function publishNotices(notices: readonly Notice[], policy: Policy, run: Run): Promise<Receipt[]> {
  if (notices.length === 0) return [];
  if (isStaged(policy)) {
    log('The run is staged, so no status comment or failure issue is written.');
    return [];
  }
  const settings = { run, connection: connectionInput(), fetch: runnerFetch, signal: interruption(), log };
  const { receipts } = await apply(...asItems(notices, policy), settings);
  for (const receipt of receipts) {
    const { type = '', reason, url, warnings = [] } = receipt;
    const what = type.replace('-', ' ');
    if (hasLanded(receipt)) log(`The ${what} is at ${url}`);
    else if (reason) (type === FAILURE_ISSUE ? fail : warn)(`The ${what} was not written. ${reason}`);
    for (const warning of warnings) warn(warning);
  }
  return receipts.filter(hasLanded);
}
