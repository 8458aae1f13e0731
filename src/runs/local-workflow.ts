import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readTextFile } from '../base/files.js';
import { type RunRecord, workflowFileOf } from './record.js';

/** The file in a checkout that holds a run's policy: its workflow, or else the Markdown that this was compiled from. */
export function localPolicyFile(record: RunRecord, root: string): string | undefined {
  const path = workflowFileOf(record);
  if (!path) return undefined;
  const file = join(root, path);
  if (existsSync(file) && /\bSAFE_OUTPUTS_CONFIG["']?:/.test(readTextFile(file, 'workflow'))) return file;
  const source = file.replace(/\.lock\.ya?ml$/, '.md');
  return source !== file && existsSync(source) ? source : undefined;
}
