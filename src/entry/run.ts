import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as core from '@actions/core';
import { ITEMS_FILE } from '../lib/recording/manifest.js';
import { type Environment, recordingInEnvironment } from '../lib/run-context/environment.js';
import { messageOf, UsageError } from '../lib/util/errors.js';
import { renderTemplate } from '../workflows/agent-setup/template.js';
import { withBaseSettings } from '../workflows/runner/base-settings.js';
import { policyJson, recordingVariables, withCollector } from '../workflows/runner/collector.js';
import { networkHosts } from '../workflows/runner/network-hosts.js';
import { type AgentRequest, type AgentResult, runAgent } from '../workflows/runner/run-agent.js';
import { runSummary } from '../workflows/runner/run-summary.js';
import { isWithin, realPath } from '../workflows/runner/sandbox/paths.js';
import { readTask } from '../workflows/runner/task-inputs.js';
import {
  createJobFolder,
  fail,
  policyInput,
  runAction,
  setOutput,
  warn,
  workspaceDir,
  writeSummary,
} from './support/action.js';
import { interruption } from './support/interruption.js';
import { restoreMemories } from './support/memory.js';
import { filesOfRun } from './support/template.js';

const bundled = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** Workflow commands are off meanwhile, so that the agent's output cannot run one. */
async function runQuoted(request: AgentRequest): Promise<AgentResult> {
  const pause = randomUUID();
  core.info(`::stop-commands::${pause}`);
  try {
    return await runAgent({ ...request, onLine: core.info });
  } finally {
    core.info(`::${pause}::`);
  }
}

/** The agent may write to the whole folder, so it must hold nothing but the recording. */
function earlierRecording(env: Environment): string | undefined {
  const file = recordingInEnvironment(env);
  if (!file) return undefined;
  const folder = realPath(dirname(file));
  const isShared = [env.RUNNER_TEMP, env.HOME, tmpdir()].some((path) => path && isWithin(realPath(path), folder));
  if (basename(file) === ITEMS_FILE && !isShared) return resolve(dirname(file));
  throw new UsageError(
    `SAFE_OUTPUTS names ${file}, and must name ${ITEMS_FILE} in a folder of its own. Leave the variable out, and this action or the setup action sets it.`,
  );
}

await runAction(async () => {
  const hostEnv = process.env;
  const given = readTask((name) => core.getInput(name, { trimWhitespace: false }), hostEnv, warn);
  const task = await renderTemplate(given, hostEnv, filesOfRun(given.template));
  const policy = policyInput();
  const earlier = earlierRecording(hostEnv);
  const recording = earlier ?? join(createJobFolder('setup'), 'recording');
  // What the setup action exports, so that a workflow needs it only for steps that record before the agent.
  for (const [name, value] of Object.entries(recordingVariables(recording))) core.exportVariable(name, value);
  if (core.getInput('config')) core.exportVariable('SAFE_OUTPUTS_CONFIG', policyJson(policy));

  const machine = {
    workspace: workspaceDir(),
    dir: createJobFolder('run'),
    hostEnv,
    hook: [process.execPath, bundled('network-hook.js')],
    install: true,
    signal: interruption(),
  };
  // This tells ingest to read the agent's files only in the sandbox. It is set now, since this step may be killed.
  if (task.sandbox) core.exportVariable('SAFE_OUTPUTS_SANDBOX_DIR', machine.dir);
  const request = withCollector({ ...task, ...machine }, { policy, dir: recording, cli: bundled('cli.js') });
  if (!earlier) await restoreMemories(policy, recording);
  const hosts = networkHosts(task.network, hostEnv);
  const result = await withBaseSettings(request, { token: core.getInput('github-token'), warn }, runQuoted).catch(
    (error) => {
      writeSummary(runSummary({ problems: [messageOf(error)] }, hosts));
      throw error;
    },
  );

  setOutput('log', result.log);
  setOutput('timed-out', result.endedBy === 'timeout');
  setOutput('refused-hosts', result.refusedHosts.join(','));
  writeSummary(runSummary(result, hosts));
  for (const warning of result.warnings) warn(warning);
  if (result.refusedHosts.length > 0)
    warn(`The sandbox refused ${result.refusedHosts.join(', ')}. The summary says how to allow a host.`);
  for (const problem of result.problems) fail(problem);
});
