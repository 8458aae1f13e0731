import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../scripts/build.js';
import { against, inTurn, milliseconds, type Row, timeNode } from './measure.js';

/** Runs the run action on the command `true`, with and without the sandbox. */
export async function sandboxRow(folder: string): Promise<Row> {
  const [workspace, temp, home] = [join(folder, 'workspace'), join(folder, 'temp'), join(folder, 'home')];
  for (const path of [workspace, temp, home]) mkdirSync(path);
  const files = ['GITHUB_ENV', 'GITHUB_OUTPUT', 'GITHUB_STEP_SUMMARY'].map((name) => [name, join(temp, name)] as const);
  for (const [, file] of files) writeFileSync(file, '');
  const env = {
    ...Object.fromEntries(files),
    PATH: process.env.PATH,
    HOME: home,
    RUNNER_TEMP: temp,
    GITHUB_WORKSPACE: workspace,
    GITHUB_REPOSITORY: 'acme/shop',
    INPUT_COMMAND: 'true',
    INPUT_CONFIG: 'create-issue:',
  };
  execFileSync('git', ['init', '--quiet'], { cwd: workspace, env });
  const run = (sandbox: boolean) => async (): Promise<number> =>
    (await timeNode([join(ROOT, 'dist/run.js')], { env: { ...env, INPUT_SANDBOX: String(sandbox) } })).ms;
  const [inside, outside] = await inTurn(11, run(true), run(false));
  return {
    what: 'Time that the sandbox adds to a command',
    value: inside - outside,
    format: milliseconds,
    limit: 1000,
    aim: 300,
    detail: against(inside, outside),
  };
}
