import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { Refusal } from '../../lib/util/errors.js';
import { readTextFile } from '../../lib/util/files.js';
import { asArray, dig, isObject, type JsonObject } from '../../lib/util/json.js';
import { joinWithOr, quote } from '../../lib/util/text.js';

/** GitHub runs no workflow whose file is larger. */
const MAX_FILE_BYTES = 512 * 1024;

function readWorkflow(dir: string, files: readonly string[]): unknown {
  const path = files.map((file) => join(dir, '.github', 'workflows', file)).find(existsSync);
  try {
    if (!path || !statSync(path).isFile() || statSync(path).size > MAX_FILE_BYTES) return undefined;
    return parse(readTextFile(path, 'workflow'), { logLevel: 'silent' });
  } catch {
    // The dispatch runs GitHub's copy of the file, so a broken one in the checkout proves nothing.
    return undefined;
  }
}

function problemWith(name: string, declaration: unknown, value: unknown): string | undefined {
  const choices = asArray(dig(declaration, 'options')).map(String);
  if (value === undefined || value === '') {
    const isNeeded = dig(declaration, 'required') === true && (dig(declaration, 'default') ?? '') === '';
    return isNeeded
      ? `needs the input ${quote(name)}${choices.length > 0 ? ` (${joinWithOr(choices)})` : ''}`
      : undefined;
  }
  if (dig(declaration, 'type') !== 'choice' || choices.includes(String(value))) return undefined;
  return `takes only ${joinWithOr(choices)} as ${quote(name)}`;
}

/**
 * Refuses inputs that GitHub would refuse, going by the first of `files` that the checkout has.
 * https://docs.github.com/en/actions/reference/workflows-and-actions/workflow-syntax#onworkflow_dispatchinputs
 */
export function checkAgainstFile(inputs: JsonObject, dir: string, files: readonly string[]): void {
  const on = dig(readWorkflow(dir, files), 'on');
  if (on === undefined) return;
  if (!(isObject(on) ? Object.keys(on) : [on].flat()).includes('workflow_dispatch'))
    throw new Refusal('The workflow has no workflow_dispatch trigger, so it cannot be started. Report that instead.');
  const found = dig(on, 'workflow_dispatch', 'inputs');
  const declared = isObject(found) ? found : {};
  const problems = [
    ...Object.keys(inputs).flatMap((name) => (Object.hasOwn(declared, name) ? [] : `has no input ${quote(name)}`)),
    ...Object.entries(declared).flatMap(([name, one]) => problemWith(name, one, dig(inputs, name)) ?? []),
  ];
  if (problems.length === 0) return;
  const names = Object.keys(declared).map(quote).join(', ') || 'none';
  throw new Refusal(`The workflow ${problems.join(', and ')}. Its inputs are: ${names}. Correct the call.`);
}
