import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { parse } from 'yaml';
import type { FakeGitHub } from './fake-github/index.js';
import { readCommandFile, runAction } from './run-action.js';
import { scratch } from './scratch.js';
import { shipped } from './shipped.js';
import { type Contexts, interpolate, interpolateAll } from './workflow-runner-expressions.js';

export const RUNTIME = 'OWNER/safe-outputs@v1';

export interface Step {
  id?: string;
  if?: unknown;
  uses?: string;
  run?: string;
  shell?: string;
  with?: object;
  env?: object;
  'continue-on-error'?: boolean;
}

/** What the jobs of one run share. */
export interface Shared {
  fake: FakeGitHub;
  /** The folder of each artifact, by its name. */
  artifacts: Map<string, string>;
}

interface Ended {
  code: number | null;
  log?: string;
  outputs?: Record<string, string>;
  exported?: Record<string, string>;
  summary?: string;
}

type Env = Record<string, string>;

/** The folder of the action of ours that a step uses, if it uses one. */
export function ownAction(uses = ''): string | undefined {
  return /^OWNER\/safe-outputs\/?(.*)@v1$/.exec(uses)?.[1];
}

/** GitHub's own actions, as far as a lock relies on them. */
const STAND_INS: Record<string, (inputs: Env, env: Env, shared: Shared) => Env | undefined> = {
  'actions/setup-node': () => undefined,
  'actions/checkout': ({ ref }, env, { fake }) => {
    const git = (...args: string[]) => execFileSync('git', args, { cwd: env.GITHUB_WORKSPACE, stdio: 'pipe' });
    const wanted = ref || env.GITHUB_REF;
    const branch = /^refs\/heads\/(.+)/.exec(wanted)?.[1];
    git('init');
    git('remote', 'add', 'origin', `file://${fake.repo(env.GITHUB_REPOSITORY).gitDir}`);
    git('fetch', '--depth=1', 'origin', `+${wanted}:refs/remotes/${branch ? `origin/${branch}` : wanted.slice(5)}`);
    git('checkout', ...(branch ? ['-B', branch] : ['--detach']), 'FETCH_HEAD');
    return undefined;
  },
  'actions/upload-artifact': ({ name, path }, _env, { artifacts }) => {
    const folder = scratch();
    cpSync(path, folder, { recursive: true });
    artifacts.set(name, folder);
    return undefined;
  },
  'actions/download-artifact': ({ name, path }, _env, { artifacts }) => {
    const folder = artifacts.get(name);
    if (!folder) throw new Error(`There is no artifact ${name}`);
    cpSync(folder, path, { recursive: true });
    return undefined;
  },
  'actions/create-github-app-token': (inputs, _env, { fake }) => {
    if (!inputs['client-id'] || !inputs['private-key']) throw new Error('The app has no client id or no key');
    const scopes = Object.entries(inputs).filter(([name]) => name.startsWith('permission-'));
    const permissions = Object.fromEntries(scopes.map(([name, level]) => [name.slice('permission-'.length), level]));
    return { token: fake.token({ permissions, login: `${inputs['client-id']}[bot]` }) };
  },
};

async function runScript(script: string, shell: string | undefined, env: Env): Promise<Ended> {
  const dir = scratch({ 'step.sh': script });
  const files = Object.fromEntries(['GITHUB_OUTPUT', 'GITHUB_ENV'].map((name) => [name, join(dir, name)]));
  for (const file of Object.values(files)) writeFileSync(file, '');
  const flags = shell === 'bash' ? ['-eo', 'pipefail'] : ['-e'];
  const child = spawn('bash', ['--noprofile', '--norc', ...flags, join(dir, 'step.sh')], {
    cwd: env.GITHUB_WORKSPACE,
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
  if (step.run !== undefined) return runScript(interpolate(step.run, contexts), step.shell, env);
  const action = ownAction(step.uses);
  if (action === undefined) {
    const standIn = STAND_INS[String(step.uses).split('@')[0]];
    if (!standIn) throw new Error(`The runner has no stand-in for ${step.uses}`);
    const inputs = interpolateAll(step.with, contexts);
    return { code: 0, inputs, outputs: standIn(inputs, env, shared) };
  }
  const metadata = parse(readFileSync(join(await shipped(), action, 'action.yml'), 'utf8'));
  const defaults = Object.entries<{ default?: string }>(metadata.inputs).map(([name, input]) => [name, input.default]);
  const inputs = interpolateAll({ ...Object.fromEntries(defaults), ...step.with }, contexts);
  // Only `npm run test:engines` may need bubblewrap.
  if (action === 'actions/run' && !process.env.TEST_ENGINES_DIR) inputs.sandbox = 'false';
  const ended = await runAction(action, inputs, { env });
  return { ...ended, inputs, log: ended.stdout + ended.stderr };
}
