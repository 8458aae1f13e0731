import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import type { Environment } from '../../lib/run-context/environment.js';
import { UsageError } from '../../lib/util/errors.js';
import { readTextFile } from '../../lib/util/files.js';
import { asString, dig, isObject } from '../../lib/util/json.js';
import { applySteps } from '../../policy/apply-steps.js';
import { loadPolicy, loadPolicyFile } from '../../policy/load.js';
import type { Policy } from '../../policy/policy.js';
import { type RunRecord, workflowFileOf } from './record.js';

const VARIABLE = 'SAFE_OUTPUTS_CONFIG';

/** A run's workflow, as a checkout has it now. */
export interface LocalWorkflow {
  readonly root: string;
  readonly file: string;
  /** Absent where the checkout has no such file. */
  readonly value?: unknown;
}

export function readLocalWorkflow(record: RunRecord, root: string): LocalWorkflow | undefined {
  const path = workflowFileOf(record);
  if (!path) return undefined;
  const file = join(root, path);
  if (!existsSync(file)) return { root, file };
  return { root, file, value: parse(readTextFile(file, 'workflow'), { logLevel: 'silent' }) };
}

export function trackerIdOf(workflow: LocalWorkflow | undefined): string | undefined {
  const id = asString(dig(workflow?.value, 'env', 'SAFE_OUTPUTS_TRACKER_ID'));
  return id?.includes('${{') ? undefined : id;
}

/** The different policies that a workflow's apply steps are given or, where it has no such step, its jobs. */
function policiesIn(workflow: unknown): string[] {
  const byName = dig(workflow, 'jobs');
  const jobs = Object.values(isObject(byName) ? byName : {});
  const appliers = applySteps(workflow);
  const inEnv = (...scopes: unknown[]): unknown => scopes.map((scope) => dig(scope, 'env', VARIABLE)).find(Boolean);
  const given =
    appliers.length > 0
      ? appliers.map(({ step, job }) => dig(step, 'with', 'config') || inEnv(step, job, workflow))
      : [inEnv(workflow, ...jobs)];
  return [...new Set(given.filter((text) => typeof text === 'string'))];
}

/** The policy that the workflow applies under, or else that of the Markdown which it was compiled from. */
export function loadLocalPolicy(
  { root, file, value }: LocalWorkflow,
  variables: Environment,
): { file: string; policy: Policy } | undefined {
  const inFile = (path: string) => ({ file: path, policy: loadPolicyFile(path, variables) });
  const [text, ...others] = policiesIn(value);
  if (text === undefined) {
    const source = file.replace(/\.lock\.ya?ml$/, '.md');
    return source !== file && existsSync(source) ? inFile(source) : undefined;
  }
  if (others.length > 0) throw new UsageError(`${file} applies under several policies. Pass --config FILE.`);
  if (text.trim().startsWith('${{'))
    throw new UsageError(`The policy in ${file} is an Actions expression, which only a run knows. Pass --config FILE.`);
  if (/^[^:{\n]+\.(ya?ml|json|md)$/.test(text.trim())) return inFile(join(root, text.trim()));
  // Read as part of its file, a policy has that file's line numbers in its errors.
  if (text === dig(value, 'env', VARIABLE)) return inFile(file);
  return { file, policy: loadPolicy(text, { file: `${file} (its policy)`, variables }) };
}
