import { appendFileSync, existsSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as core from '@actions/core';
import { toBoolean } from '../../lib/fields/scalars.js';
import { messageOf, UsageError } from '../../lib/util/errors.js';
import { quote } from '../../lib/util/text.js';
import { printable } from '../../pipeline/render/printable.js';
import { isPolicyPath } from '../../policy/find.js';
import { loadPolicy, loadPolicyFile, policyInEnvironment } from '../../policy/load.js';
import type { Policy } from '../../policy/policy.js';

/** A job's outputs may total 1 MB, counted in UTF-16, and one that is passed on through `env` 128 KiB. */
const MAX_OUTPUT_BYTES = 120 * 1024;

/** Runs an action. An error fails the step with its message, and no stack trace. */
export async function runAction(main: () => Promise<void> | void): Promise<void> {
  try {
    await main();
  } catch (error) {
    fail(messageOf(error));
  }
}

// Messages may quote untrusted text, which must not be read as a workflow command.
export const log = (message: string): void => core.info(printable(message));
export const warn = (message: string): void => core.warning(printable(message));
export const fail = (message: string): void => core.setFailed(printable(message));

export function flagInput(name: string): boolean {
  const given = core.getInput(name);
  const flag = toBoolean(given || false);
  if (flag === undefined) throw new UsageError(`The input "${name}" must be true or false, not ${quote(given)}.`);
  return flag;
}

/** The values of the `redact` input. */
export function secretsInput(): string[] {
  return core.getMultilineInput('redact').filter(Boolean);
}

/** The policy from the `config` input (inline, or a file's path), or else from the environment. */
export function optionalPolicyInput(): Policy | undefined {
  const config = core.getInput('config', { trimWhitespace: false });
  const path = config.trim();
  const isPath = !path.includes('\n') && (isPolicyPath(path) || existsSync(path));
  if (path === '') return policyInEnvironment(process.env);
  if (isPath && !existsSync(path) && !existsSync(join(workspaceDir(), '.git'))) {
    throw new UsageError(
      `Cannot read the policy ${path}: this job has not checked out the repository. Before this step, add actions/checkout with "ref" set to the default branch and "persist-credentials: false". Or put the policy's text in SAFE_OUTPUTS_CONFIG.`,
    );
  }
  return isPath ? loadPolicyFile(path, process.env) : loadPolicy(config, { file: 'config', variables: process.env });
}

export function policyInput(): Policy {
  const policy = optionalPolicyInput();
  if (!policy)
    throw new UsageError(
      'There is no policy. Set SAFE_OUTPUTS_CONFIG in the workflow\'s "env", or the "config" input.',
    );
  for (const warning of policy.warnings) warn(warning);
  return policy;
}

/** Sets a step output. One that is too large for the runner is left out with a warning, never cut. */
export function setOutput(name: string, value: string | number | boolean | undefined, advice = ''): void {
  if (value === undefined) return;
  if (Buffer.byteLength(String(value)) <= MAX_OUTPUT_BYTES) core.setOutput(name, String(value));
  else warn(`The output "${name}" is left out, since it is over 120 KiB. ${advice}`.trim());
}

export function writeSummary(markdown: string): void {
  const file = process.env.GITHUB_STEP_SUMMARY;
  if (file) appendFileSync(file, markdown);
}

/** A new folder that lasts as long as the job. */
export function createJobFolder(purpose: string): string {
  return mkdtempSync(join(process.env.RUNNER_TEMP || tmpdir(), `safe-outputs-${purpose}-`));
}

export function workspaceDir(): string {
  return process.env.GITHUB_WORKSPACE || process.cwd();
}
