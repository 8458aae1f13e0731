import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as core from '@actions/core';
import { runFrom } from '../lib/run-context/environment.js';
import { UsageError } from '../lib/util/errors.js';
import { readTextFile } from '../lib/util/files.js';
import { joinWithOr, quote } from '../lib/util/text.js';
import { failureIssue } from '../operations/run-status/failure-issue.js';
import { parseRunOutcome } from '../operations/run-status/run-outcome.js';
import { endComment } from '../operations/run-status/status-comment.js';
import { USAGE_FILE, USAGE_VERSION } from '../operations/run-status/usage.js';
import { engineProblems, engineWarnings, redactUsage, usageSummary } from '../operations/run-status/usage-summary.js';
import { ENGINES, engineById } from '../workflows/engines/index.js';
import {
  fail,
  log,
  optionalPolicyInput,
  policyInput,
  runAction,
  secretsInput,
  warn,
  writeSummary,
} from './support/action.js';
import { isStaged, publishNotices, statusSettings } from './support/notices.js';

/** A custom engine's log has no known format, so it is not read. */
function readEngineLog(engine: string): string {
  if (engine === 'custom') return '';
  const file = core.getInput('log');
  if (!file) throw new UsageError(`Set "log" to the file that holds the output of ${engine}.`);
  if (existsSync(file)) return readTextFile(file, "engine's log");
  warn(`There is no log at ${file}. Check the path.`);
  return '';
}

function reportUsage(id: string): void {
  const engine = engineById(id);
  if (!engine) throw new UsageError(`"engine" must be ${joinWithOr(ENGINES.map((one) => one.id))}, not ${quote(id)}.`);
  const parsed = redactUsage(engine.parseLog(readEngineLog(id)), secretsInput());
  const usage = { engine: id, staged: isStaged(optionalPolicyInput()), ...parsed };
  writeSummary(usageSummary(usage));
  for (const problem of engineProblems(usage)) fail(problem);
  for (const warning of engineWarnings(usage)) warn(warning);
  const dir = core.getInput('path');
  if (!dir) return;
  mkdirSync(dir, { recursive: true });
  writeFileSync(join(dir, USAGE_FILE), `${JSON.stringify({ version: USAGE_VERSION, ...usage }, null, 2)}\n`);
}

async function reportEnding(needs: string): Promise<void> {
  const runOutcome = parseRunOutcome(needs, optionalPolicyInput());
  if (!runOutcome) return log('The run was not activated, so there is nothing to report.');
  const policy = policyInput();
  const run = runFrom(process.env);
  log(`The run's outcome: ${runOutcome.ending}.`);
  const notices = [...endComment(statusSettings(policy), run, runOutcome), ...failureIssue(policy, runOutcome)];
  await publishNotices(notices, policy, run);
}

await runAction(() => {
  const [engine, needs] = [core.getInput('engine'), core.getInput('needs')];
  if (engine && !needs) return reportUsage(engine);
  if (needs && !['engine', 'log', 'path', 'redact'].some((name) => core.getInput(name))) return reportEnding(needs);
  throw new UsageError('Set "engine", "log", "path" and "redact" in the agent\'s job, or else "needs" in a last job.');
});
