import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import type { Environment } from '../../lib/run-context/environment.js';
import { readTextFile } from '../../lib/util/files.js';
import { asString, dig } from '../../lib/util/json.js';
import { policyPaths } from '../../policy/find.js';
import { readPolicyFile } from '../../policy/load.js';
import type { Policy } from '../../policy/policy.js';
import { type RunRecord, workflowFileOf } from './record.js';

/** A run's workflow, as a checkout has it now. */
export interface LocalWorkflow {
  readonly file: string;
  /** Absent where the checkout has no such file. */
  readonly value?: unknown;
}

export function readLocalWorkflow(record: RunRecord, root: string): LocalWorkflow | undefined {
  const path = workflowFileOf(record);
  if (!path) return undefined;
  const file = join(root, path);
  if (!existsSync(file)) return { file };
  return { file, value: parse(readTextFile(file, 'workflow'), { logLevel: 'silent' }) };
}

export function trackerIdOf(workflow: LocalWorkflow | undefined): string | undefined {
  const id = asString(dig(workflow?.value, 'env', 'SAFE_OUTPUTS_TRACKER_ID'));
  return id?.includes('${{') ? undefined : id;
}

/** The policy that the workflow applies under, or else that of the Markdown which it was compiled from. */
export function loadLocalPolicy(
  { file, value }: LocalWorkflow,
  variables: Environment,
): { file: string; policy: Policy } | undefined {
  if (policyPaths(value).length > 0) {
    const { fallback, ...found } = readPolicyFile(file, variables);
    // The user did not choose this file, so a replay never writes under a guess.
    if (fallback) throw fallback.error;
    return found;
  }
  const source = file.replace(/\.lock\.ya?ml$/, '.md');
  return source !== file && existsSync(source) ? readPolicyFile(source, variables) : undefined;
}
