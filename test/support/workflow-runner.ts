/**
 * Executes an Actions workflow against the fake GitHub, job by job:
 *
 *     const { results, jobs } = await runWorkflow(lock, { fake, event: { name: 'issues', payload } });
 *
 * `if`, `needs` and every `${{ }}` are evaluated by GitHub's own library. Each job has a workspace of its own, and a
 * token that holds only its `permissions`. Our actions run from the bundle, and `run` steps in bash.
 */
import { delimiter } from 'node:path';
import { parse } from 'yaml';
import type { FakeGitHub } from './fake-github/index.js';
import { runnerEnvironment } from './run-action.js';
import type { CacheEntry, Shared } from './workflow-runner-actions.js';
import { type Contexts, holds, interpolate, interpolateAll } from './workflow-runner-expressions.js';
import { runStep, type Step } from './workflow-runner-steps.js';

interface Job {
  needs?: string | string[];
  if?: unknown;
  environment?: string | { name: string };
  'timeout-minutes'?: number | string;
  'cache-mode'?: string;
  'runs-on'?: unknown;
  concurrency?: string | { group: string };
  permissions?: Record<string, string>;
  env?: object;
  outputs?: object;
  steps: Step[];
  uses?: string;
  with?: object;
  secrets?: object | 'inherit';
}

export interface RunOptions {
  fake: FakeGitHub;
  event: { name: string; payload: { inputs?: object } & Record<string, unknown> };
  actor?: string;
  attempt?: number;
  secrets?: Record<string, string>;
  /** A folder of stand-in executables, which comes first on the path. */
  bin?: string;
  runId?: string;
  /** The workflows that a job may call, by file name. */
  files?: Record<string, string>;
  /** The artifacts that the run already has, as when it calls a reusable workflow more than once. */
  artifacts?: Shared['artifacts'];
  /** The repository's cache, to share between runs. */
  caches?: CacheEntry[];
  /** How long a step is said to take, for the time limits. Nothing waits for that long. Default: no time. */
  minutes?: (step: Step) => number;
  /** The labels of the repository's runners. A job that asks for another never starts. Default: any label. */
  runners?: string[];
  /** The concurrency groups in which a job of another run is in progress. A job of such a group keeps waiting. */
  busyGroups?: string[];
  /** The person's answer for an environment. It is asked only when no other job can run. Default: yes. */
  approve?: (environment: string, ended: Readonly<Record<string, JobRun>>) => boolean;
}

export interface JobRun {
  result: 'success' | 'failure' | 'cancelled' | 'skipped' | 'waiting';
  outputs: Record<string, string>;
  token?: string;
  log: string;
  summary: string;
  /** The variables and inputs of every step that ran. */
  seen: object[];
}

/** The events on which GitHub lets a job write the default branch's cache. */
const CACHE_WRITERS = /^(push|schedule|workflow_dispatch|repository_dispatch|delete|registry_package|page_build)$/;
const DEFAULT_LIMIT = 360;

const environmentOf = ({ environment }: Job) => (typeof environment === 'object' ? environment.name : environment);
/** Patterns that GitHub sends to the runner beside the secrets. They are not documented, so this is a selection. */
const MASKS = [/\bBearer\s+[^\s'"]+/, /\b(Password|Pwd)=[^\s;'"]+/i, /:\/\/[^\s:/@]+:[^\s/@]+@/, /\beyJ[\w-]{7,}/];

const notRun = (result: JobRun['result']): JobRun => ({ result, outputs: {}, log: '', summary: '', seen: [] });

function mustWait({ concurrency, 'runs-on': runner }: Job, contexts: Contexts, { runners, busyGroups }: RunOptions) {
  const group = typeof concurrency === 'object' ? concurrency.group : concurrency;
  const hasRunner = !runners || [runner].flat().every((label) => runners.includes(interpolate(label, contexts)));
  return !hasRunner || (group !== undefined && busyGroups?.includes(interpolate(group, contexts)));
}

async function runJob(
  job: Job,
  workflow: Job & { name: string },
  outer: Contexts,
  options: RunOptions,
  shared: Shared,
) {
  const { fake, event, secrets: given = {}, bin } = options;
  const token = fake.token({ permissions: job.permissions ?? workflow.permissions });
  const github = { ...(outer.github as { actor: string; repository: string }), token };
  const secrets = { ...given, GITHUB_TOKEN: token };
  const machine = {
    ...runnerEnvironment(fake, event),
    GITHUB_ACTOR: github.actor,
    GITHUB_SHA: fake.repo(github.repository).git.tip('main') ?? '',
    GITHUB_RUN_ID: options.runId ?? '500',
    GITHUB_WORKFLOW: workflow.name,
    GITHUB_RUN_ATTEMPT: String(options.attempt ?? 1),
    PATH: [bin, process.env.PATH].filter(Boolean).join(delimiter),
  };
  const env = {
    ...interpolateAll(workflow.env, { github, secrets, inputs: outer.inputs, vars: outer.vars }),
    ...interpolateAll(job.env, { ...outer, github, secrets }),
  };
  const steps: Record<string, object> = {};
  const contexts = { ...outer, github, env, steps, runner: { temp: machine.RUNNER_TEMP } };
  const run: JobRun = { ...notRun('success'), token };

  const limitOf = (part: Job | Step) => Number(interpolate(part['timeout-minutes'] ?? DEFAULT_LIMIT, contexts));
  let minutesLeft = limitOf(job);
  const saves: (() => void)[] = [];

  for (const step of job.steps) {
    const success = run.result === 'success';
    if (
      !holds(step.if, contexts, { success, failure: run.result === 'failure', cancelled: run.result === 'cancelled' })
    ) {
      if (step.id) steps[step.id] = { outcome: 'skipped', outputs: {} };
      continue;
    }
    const stepEnv = { ...env, ...interpolateAll(step.env, { ...contexts, secrets }) };
    const ended = await runStep(step, { ...stepEnv, ...machine }, { ...contexts, secrets, env: stepEnv }, shared);
    // A step that passes its own limit fails. A job that passes its limit is cancelled.
    const minutes = options.minutes?.(step) ?? 0;
    const isCancelled = run.result !== 'cancelled' && Math.min(minutes, limitOf(step)) >= minutesLeft;
    minutesLeft -= Math.min(minutes, limitOf(step));
    const outcome = isCancelled ? 'cancelled' : ended.code === 0 && minutes <= limitOf(step) ? 'success' : 'failure';
    if (step.id) steps[step.id] = { outcome, outputs: ended.outputs ?? {} };
    if (isCancelled || (success && outcome === 'failure' && !step['continue-on-error'])) run.result = outcome;
    if (ended.save) saves.push(ended.save);
    Object.assign(env, ended.exported);
    run.log += ended.log ?? '';
    run.summary += ended.summary ?? '';
    run.seen.push({ uses: step.uses, env: stepEnv, inputs: ended.inputs });
  }
  if (run.result === 'success' && CACHE_WRITERS.test(event.name) && job['cache-mode'] !== 'read') {
    for (const save of saves) save();
  }
  // The runner drops a job's output that holds a secret, or a text that looks like one.
  const isClean = ([, value]: [string, string]) =>
    !Object.values(secrets).some((secret) => value.includes(secret)) && !MASKS.some((mask) => mask.test(value));
  run.outputs = Object.fromEntries(Object.entries(interpolateAll(job.outputs, contexts)).filter(isClean));
  return run;
}

/** Runs a reusable workflow, after the checks that GitHub makes of its inputs and its permissions. */
async function runCall(job: Job, contexts: Contexts, options: RunOptions): Promise<JobRun> {
  const text = options.files[job.uses.replace('./.github/workflows/', '')];
  const called = parse(text);
  const declared = called.on.workflow_call?.inputs ?? {};
  const inputs = Object.fromEntries(Object.keys(declared).map((name) => [name, declared[name].default]));
  for (const [name, value] of Object.entries(interpolateAll(job.with, contexts))) {
    // This throws for an input that is not declared, and for an empty number or boolean.
    inputs[name] = declared[name].type === 'string' ? value : JSON.parse(value);
  }
  for (const { permissions = {} } of Object.values<Job>(called.jobs)) {
    for (const [scope, level] of Object.entries(permissions))
      if (!['write', level].includes(job.permissions?.[scope]))
        throw new Error(`${job.uses} asks for ${scope}: ${level}`);
  }
  const secrets =
    job.secrets === 'inherit' ? options.secrets : interpolateAll(job.secrets, { secrets: options.secrets ?? {} });
  const event = { ...options.event, payload: { ...options.event.payload, inputs } };
  const { results, log } = await runWorkflow(text, { ...options, event, secrets });
  return { ...notRun(Object.values(results).includes('failure') ? 'failure' : 'success'), log };
}

export async function runWorkflow(text: string, options: RunOptions) {
  const { fake, event, actor = 'maintainer', approve = () => true } = options;
  const workflow = parse(text);
  // A reusable workflow gets its caller's event.
  if (!(event.name in workflow.on || 'workflow_call' in workflow.on))
    throw new Error(`The workflow does not start on ${event.name}`);
  const all: Record<string, Job> = workflow.jobs;
  const jobs: Record<string, JobRun> = {};
  const shared: Shared = { fake, artifacts: options.artifacts ?? new Map(), caches: options.caches ?? [] };
  const needsOf = (name: string): string[] => [all[name].needs ?? []].flat();
  const ancestors = (name: string): string[] => needsOf(name).flatMap((need) => [need, ...ancestors(need)]);
  const github = {
    actor,
    event: event.payload,
    event_name: event.name,
    repository: 'acme/shop',
    repository_owner: 'acme',
    ref: 'refs/heads/main',
    run_id: options.runId ?? '500',
    ref_name: 'main',
    server_url: fake.serverUrl,
    workflow: workflow.name,
  };

  while (Object.keys(jobs).length < Object.keys(all).length) {
    const ready = Object.keys(all).filter((name) => !jobs[name] && needsOf(name).every((need) => jobs[need]));
    const name = ready.find((one) => !all[one].environment) ?? ready[0];
    if (!name) throw new Error('The jobs that are left wait for each other');
    const job = all[name];
    const needs = needsOf(name).map((need) => [need, { result: jobs[need].result, outputs: jobs[need].outputs }]);
    const contexts = { github, needs: Object.fromEntries(needs), inputs: event.payload.inputs ?? {}, vars: {} };
    // A status function looks at the whole chain of `needs`, not only at the jobs that are named.
    const above = ancestors(name).map((one) => jobs[one].result);
    const status = { success: above.every((result) => result === 'success'), failure: above.includes('failure') };
    if (above.includes('waiting')) jobs[name] = notRun('waiting');
    else if (!holds(job.if, contexts, status)) jobs[name] = notRun('skipped');
    else if (mustWait(job, contexts, options)) jobs[name] = notRun('waiting');
    else if (job.environment && !approve(interpolate(environmentOf(job), contexts), jobs))
      jobs[name] = notRun('failure');
    else if (job.uses) jobs[name] = await runCall(job, contexts, { ...options, artifacts: shared.artifacts });
    else jobs[name] = await runJob(job, workflow, contexts, options, shared);
  }
  const results = Object.fromEntries(Object.entries(jobs).map(([name, { result }]) => [name, result]));
  const log = Object.entries(jobs).map(([name, job]) => `--- ${name}: ${job.result}\n${job.log}`);
  return { jobs, results, artifacts: shared.artifacts, log: log.join('') };
}
