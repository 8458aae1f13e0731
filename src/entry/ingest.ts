import { randomBytes } from 'node:crypto';
import { basename, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as core from '@actions/core';
import { ITEMS_FILE } from '../lib/recording/manifest.js';
import { openRecording, type Recording, recordingOf } from '../lib/recording/open.js';
import { recordingInEnvironment, runFrom } from '../lib/run-context/environment.js';
import { type Workspace, workspaceAt } from '../lib/run-context/workspace.js';
import { redactSecrets } from '../lib/sanitize/secrets.js';
import { UsageError } from '../lib/util/errors.js';
import { NAME } from '../lib/util/product.js';
import { samplesOf } from '../pipeline/gate/samples.js';
import { ingest } from '../pipeline/ingest.js';
import { ingestHeadline, ingestSummary } from '../pipeline/render/ingest-summary.js';
import { printableJson } from '../pipeline/render/printable.js';
import type { Policy } from '../policy/policy.js';
import {
  createJobFolder,
  fail,
  flagInput,
  log,
  policyInput,
  runAction,
  secretsInput,
  setOutput,
  warn,
  workspaceDir,
  writeSummary,
} from './support/action.js';

/** The runner shows ten annotations of a kind for a step. */
const MAX_ANNOTATIONS = 10;

/** The folder of the run action, if that started an agent in the sandbox. */
const sandboxDir = process.env.SAFE_OUTPUTS_SANDBOX_DIR;

async function recordingInput(policy: Policy): Promise<Recording> {
  if (flagInput('samples')) return recordingOf(samplesOf(policy).map(({ item }) => item));
  const path = core.getInput('path') || recordingInEnvironment(process.env);
  if (!path)
    throw new UsageError('There is no recording to read. Run the setup action first, or set the "path" input.');
  // A path that is named is followed, but in a folder only a plain file counts. The agent may have left a link.
  return openRecording(sandboxDir && basename(path) === ITEMS_FILE ? dirname(path) : path);
}

/** After an agent in the sandbox, its files are read only in there, and so the workspace is left out. */
async function sourcesOf(recording: Recording, policy: Policy): Promise<[Recording, Workspace?]> {
  if (!sandboxDir || !recording.path) return [recording, workspaceAt(workspaceDir(), process.env, recording.path)];
  const { captureInSandbox } = await import('../workflows/runner/capture-in-sandbox.js');
  const cli = fileURLToPath(new URL('cli.js', import.meta.url));
  const run = { workspace: workspaceDir(), dir: sandboxDir, hostEnv: process.env, policy, cli };
  return [await captureInSandbox(recording, run)];
}

await runAction(async () => {
  const policy = policyInput();
  const secrets = secretsInput();
  const recording = await recordingInput(policy);
  const out = createJobFolder('clean');
  const [captured, workspace] = await sourcesOf(recording, policy);
  const { result, failed, citations } = await ingest(captured, policy, {
    run: runFrom(process.env),
    workspace,
    secrets,
    out,
    strict: flagInput('strict'),
  });

  const advice = 'Read the recording in the folder that the output "path" names.';
  setOutput('path', out);
  setOutput('artifact-name', `${NAME}-${randomBytes(6).toString('hex')}`);
  setOutput('output', printableJson(result), advice);
  if (recording.raw !== undefined) setOutput('raw_output', redactSecrets(recording.raw, secrets), advice);
  else if (recording.path) warn(`The output "raw_output" is left out, since it is too large. ${advice}`);
  setOutput('output_types', [...new Set(result.items.map(({ type }) => type))].join(','));
  setOutput('citations', citations().join(','));
  setOutput(
    'has_patch',
    result.items.some(({ change }) => change !== undefined),
  );
  writeSummary(ingestSummary(result));

  for (const warning of result.warnings) log(warning);
  for (const [index, error] of result.errors.entries()) (index < MAX_ANNOTATIONS ? warn : log)(error);
  (failed ? fail : log)(ingestHeadline(result));
});
