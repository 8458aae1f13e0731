import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as core from '@actions/core';
import { openRecording } from '../lib/recording/open.js';
import { runFrom } from '../lib/run-context/environment.js';
import { UsageError } from '../lib/util/errors.js';
import { dig } from '../lib/util/json.js';
import { quote } from '../lib/util/text.js';
import { formatUsage, USAGE_FILE } from '../operations/run-status/usage.js';
import { encodeVerdicts } from '../pipeline/gate/verdicts.js';
import { screeningOf } from '../policy/threat-detection.js';
import { engineById } from '../workflows/engines/index.js';
import { runAgent } from '../workflows/runner/run-agent.js';
import { readTask } from '../workflows/runner/task-inputs.js';
import { screen } from '../workflows/screening/screen.js';
import { screeningSummary } from '../workflows/screening/summary.js';
import { createJobFolder, fail, log, policyInput, runAction, setOutput, warn, writeSummary } from './support/action.js';
import { interruption } from './support/interruption.js';

const input = (name: string): string => core.getInput(name, { trimWhitespace: false });

await runAction(async () => {
  const policy = policyInput();
  const screening = screeningOf(policy.settings);
  // An expression may turn screening off for a run, which is no mistake.
  if (dig(policy.settings, 'threat-detection', 'enabled') === false) return log('Screening is turned off.');
  if (!screening) return warn('Nothing was screened, because the policy does not have "threat-detection: true".');
  const engine = core.getInput('engine');
  if (!engineById(engine)?.package)
    throw new UsageError(`"engine" must be claude, codex or copilot, not ${quote(engine)}.`);
  const recording = await openRecording(core.getInput('path', { required: true }));
  if (recording.absent) throw new UsageError(`There is no recording at ${recording.path}. Check the input "path".`);

  // The prompt is only an addition here, and may be empty.
  const task = readTask((name) => (name === 'prompt' ? 'unused' : input(name)), process.env, warn);
  const machine = { dir: createJobFolder('screen'), hostEnv: process.env, install: true, signal: interruption() };
  const result = await screen(recording, policy, {
    run: runFrom(process.env),
    request: { ...task, ...machine, prompt: input('prompt') },
    start: runAgent,
  });

  const { verdicts, items, usage } = result;
  setOutput('verdicts', encodeVerdicts(verdicts), 'Lower "max" in the policy: no item is written without its verdict.');
  setOutput('passed', String(items.every(({ verdict }) => verdict?.threat === 'none')));
  if (usage) {
    const dir = createJobFolder('screening-usage');
    writeFileSync(join(dir, USAGE_FILE), formatUsage(usage));
    setOutput('usage-path', dir);
  }
  writeSummary(screeningSummary(result));
  for (const { item, verdict } of items) {
    if (!verdict) continue;
    const line = `Line ${item.line} (${item.rule.type.name})`;
    if (verdict.threat === 'none') log(`${line} passed: ${verdict.reason}`);
    else warn(`${line} is held back, for ${verdict.threat.replace('_', ' ')}: ${verdict.reason}`);
  }
  if (verdicts.failure) (screening.continueOnError ? warn : fail)(`Screening did not finish. ${verdicts.failure}`);
});
