import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { parse } from 'yaml';
import { readCommandFile, runAction } from './run-action.js';
import { scratch } from './scratch.js';
import { shipped } from './shipped.js';
import { type Shared, type StandInResult, standInFor } from './workflow-runner-actions.js';
import { type Contexts, interpolate, interpolateAll } from './workflow-runner-expressions.js';

export const RUNTIME = 'OWNER/safe-outputs@v1';

export interface Step {
  id?: string;
  name?: string;
  if?: unknown;
  uses?: string;
  run?: string;
  shell?: string;
  with?: object;
  env?: object;
  'continue-on-error'?: boolean;
  'timeout-minutes'?: number | string;
  'working-directory'?: string;
}

interface Ended extends StandInResult {
  code: number | null;
  log?: string;
  exported?: Record<string, string>;
  summary?: string;
}

type Env = Record<string, string>;

/** The folder of the action of ours that a step uses, if it uses one. */
export function ownAction(uses = ''): string | undefined {
  return /^OWNER\/safe-outputs\/?(.*)@v1$/.exec(uses)?.[1];
}

async function runScript(script: string, { shell, 'working-directory': cwd = '' }: Step, env: Env): Promise<Ended> {
  const dir = scratch({ 'step.sh': script });
  const files = Object.fromEntries(['GITHUB_OUTPUT', 'GITHUB_ENV'].map((name) => [name, join(dir, name)]));
  for (const file of Object.values(files)) writeFileSync(file, '');
  const flags = shell === 'bash' ? ['-eo', 'pipefail'] : ['-e'];
  const child = spawn('bash', ['--noprofile', '--norc', ...flags, join(dir, 'step.sh')], {
    cwd: resolve(env.GITHUB_WORKSPACE, cwd),
    env: { ...env, ...files },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  const [outputs, exported] = Object.values(files).map(readCommandFile);
  return { code, log: stdout + stderr, outputs, exported };
}

/** Runs one step, and gives the inputs that it had along with how it ended. */
export async function runStep(
  step: Step,
  env: Env,
  contexts: Contexts,
  shared: Shared,
): Promise<Ended & { inputs?: Env }> {
  if (step.run !== undefined) return runScript(interpolate(step.run, contexts), step, env);
  const action = ownAction(step.uses);
  if (action === undefined) {
    const inputs = interpolateAll(step.with, contexts);
    return { code: 0, inputs, ...standInFor(String(step.uses))(inputs, env, shared) };
  }
  const metadata = parse(readFileSync(join(await shipped(), action, 'action.yml'), 'utf8'));
  const defaults = Object.entries<{ default?: string }>(metadata.inputs).map(([name, input]) => [name, input.default]);
  const inputs = interpolateAll({ ...Object.fromEntries(defaults), ...step.with }, contexts);
  // Only `npm run test:engines` may need bubblewrap.
  if (action === 'actions/run' && !process.env.TEST_ENGINES_DIR) inputs.sandbox = 'false';
  const ended = await runAction(action, inputs, { env });
  return { ...ended, inputs, log: ended.stdout + ended.stderr };
}
