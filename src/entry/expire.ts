import * as core from '@actions/core';
import { runFrom } from '../lib/run-context/environment.js';
import { expire } from '../operations/expire/expire.js';
import { closedCount, expireHeadline, expireSummary, expiryLine } from '../operations/expire/report.js';
import { fail, flagInput, log, runAction, setOutput, warn, writeSummary } from './support/action.js';
import { connectionInput, runnerFetch } from './support/github.js';
import { interruption } from './support/interruption.js';

await runAction(async () => {
  const result = await expire({
    run: runFrom({ ...process.env, GITHUB_REPOSITORY: core.getInput('repo') || process.env.GITHUB_REPOSITORY }),
    connection: connectionInput(),
    staged: flagInput('staged'),
    fetch: runnerFetch,
    signal: interruption(),
    log,
  });

  setOutput('closed-count', closedCount(result));
  writeSummary(expireSummary(result));
  for (const receipt of result.receipts) (receipt.status === 'failed' ? fail : log)(expiryLine(receipt));
  for (const warning of result.warnings) warn(warning);
  for (const error of result.errors) fail(error);
  log(expireHeadline(result));
});
