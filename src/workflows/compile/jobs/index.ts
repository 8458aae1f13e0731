import type { Path } from '../../../lib/fields/field.js';
import type { JsonObject } from '../../../lib/util/json.js';
import { toolName } from '../../../outputs/definition.js';
import { ANY_NAME, type ContextPath, callsStatusFunction, pathsReadIn } from '../../parse/expression-tree.js';
import {
  ALL_WRITES,
  ancestors,
  checkCallOutputs,
  checkJobGraph,
  checkJobsRead,
  needsOf,
  PRE_ACTIVATION,
} from '../../parse/job-graph.js';
import { allOf, DEFAULT_RUNNER, type Job, type Jobs, unlessEmpty, unwrapCondition } from '../../parse/syntax.js';
import { startsOn } from '../../parse/triggers.js';
import { activationJob, preActivationJob, unlockJob } from './activation.js';
import { withActivationSteps } from './activation-steps.js';
import { withLaterAddition } from './additions.js';
import { agentJob } from './agent.js';
import { withRecordingPerCall } from './artifacts.js';
import { ACTIVATED, type Build, NOT_CANCELLED, notFailed, PRE_ACTIVATED, succeeded } from './build.js';
import { callJobs } from './calls.js';
import { conclusionJob } from './conclusion.js';
import { customJob, resolveNeeds } from './custom.js';
import { eventConditions } from './event-conditions.js';
import { withOwnEventText } from './event-text.js';
import { type Counterparts, withCounterparts } from './gh-aw-jobs.js';
import { planWrites, type Write } from './plan.js';
import { SCREENING, screeningJob } from './screening.js';
import { afterAgent, stepsAt, writeSettings } from './settings.js';
import { checkTokens } from './tokens.js';
import { SUMMARY, summaryJob, writeJob } from './writes.js';

/**
 * Actions skips a job if any job upstream was skipped, and a write job with nothing to write is skipped. So a user's
 * job that runs after ours checks only the jobs that it names, unless its own condition calls a status function.
 */
function conditionAfterAgent(build: Build, job: Job, planned: readonly Write[]): unknown {
  const own = job.if === undefined ? undefined : String(job.if);
  if (callsStatusFunction(unwrapCondition(own ?? ''))) return job.if;
  const results = needsOf(job).flatMap((name) =>
    name === ALL_WRITES
      ? [succeeded('agent'), ...planned.map((write) => notFailed(write.name))]
      : resolveNeeds([name], build, planned).map(succeeded),
  );
  return allOf(NOT_CANCELLED, ...new Set(results), own);
}

/** What a job before the agent waits for, and the conditions that keep it from running for a start that is refused. */
function gateOf({ jobOrder, triggers }: Build, name: string): [needs: string[], ...(string | false | undefined)[]] {
  if (jobOrder.beforeChecks.includes(name)) return [[], ...eventConditions(triggers)];
  return jobOrder.beforeActivation.includes(name) ? [[PRE_ACTIVATION], PRE_ACTIVATED] : [['activation'], ACTIVATED];
}

/** A job from the frontmatter. */
function userJob(build: Build, name: string, job: Job, planned: readonly Write[]): Job {
  const isEarly = build.earlierJobs.includes(name);
  const { needs: _needs, if: own, 'setup-steps': _setup, 'pre-steps': _pre, ...rest } = job;
  const steps = ['setup-steps', 'pre-steps', 'steps'].flatMap((key) => stepsAt(build, job[key], ['jobs', name, key]));
  const [gates, ...conditions] = gateOf(build, name);
  return {
    needs: unlessEmpty([...new Set([...(isEarly ? gates : []), ...resolveNeeds(needsOf(job), build, planned)])]),
    if: isEarly
      ? allOf(...conditions, own === undefined ? undefined : String(own))
      : conditionAfterAgent(build, job, planned),
    ...(job.steps ? { 'runs-on': DEFAULT_RUNNER } : {}),
    ...rest,
    steps: steps.length > 0 ? steps : undefined,
  };
}

/** Whether a read such as `toJSON(needs)` or `needs.agent.outputs[name]` could reach an output without naming it. */
function readsAnyOutput([context, job = ANY_NAME, property = ANY_NAME, output = ANY_NAME]: ContextPath): boolean {
  if (context !== 'needs' && context !== 'jobs') return false;
  return job === ANY_NAME || property === ANY_NAME || (property !== 'result' && output === ANY_NAME);
}

const READ_BY_REPORT = ['receipts', 'types', 'timed-out'];

/** Our jobs keep only the outputs that something reads, so that the lock stays short. */
function withoutUnreadOutputs(jobs: Jobs, events: JsonObject, { frontmatter, additions }: Build): Jobs {
  if (pathsReadIn([frontmatter, additions]).some(readsAnyOutput)) return jobs;
  const read = new Set(pathsReadIn([jobs, events]).map((path) => path.slice(1, 4).join('.').toLowerCase()));
  const entries = Object.entries(jobs).map(([name, job]) => {
    const isRead = ([output]: [string, unknown]): boolean =>
      read.has(`${name}.outputs.${output}`.toLowerCase()) || (READ_BY_REPORT.includes(output) && 'conclusion' in jobs);
    const outputs = unlessEmpty(Object.fromEntries(Object.entries(job.outputs ?? {}).filter(isRead)));
    return [name, Object.hasOwn(frontmatter.jobs ?? {}, name) ? job : { ...job, outputs }];
  });
  return Object.fromEntries(entries);
}

/** Adds to a job's `needs` each of these jobs that it reads. */
function withNeedsRead(job: Job, readable: readonly string[]): Job {
  const read = pathsReadIn(job).flatMap(([context, name = '']) => (context === 'needs' ? name : []));
  const missing = readable.filter((name) => read.includes(name) && !needsOf(job).includes(name));
  return missing.length > 0 ? { ...job, needs: [...needsOf(job), ...missing] } : job;
}

/**
 * Lets the jobs after the agent read what came before them. The author cannot edit the `needs` of a job that we add,
 * and a value such as `environment` or `engine.env` is copied into several.
 */
function withReadsResolved(jobs: Jobs, counterparts: Counterparts, { frontmatter, earlierJobs }: Build): Jobs {
  const { scans } = counterparts;
  const entries = Object.entries(jobs).map(([name, job]) => {
    if (name === 'agent' || earlierJobs.includes(name)) return [name, job];
    const isOurs = !Object.hasOwn(frontmatter.jobs ?? {}, name);
    const seesScans = isOurs ? !scans.includes(name) : needsOf(job).some((need) => scans.includes(need));
    const readable = [...(isOurs ? earlierJobs : []), ...(seesScans ? scans : [])];
    return [name, withNeedsRead(withCounterparts(job, counterparts), readable)];
  });
  return Object.fromEntries(entries);
}

/** The lock's `jobs`, and its `on`, where the outputs of a reusable workflow read them. */
export function buildJobs(build: Build): { jobs: Jobs; events: JsonObject } {
  const { frontmatter, policy, problems } = build;
  const settings = writeSettings(build);
  const planned = planWrites(policy);
  const agent = withOwnEventText(agentJob(build));
  const unlock = unlockJob(build);
  const screening = screeningJob(build, settings.runner, afterAgent(build, []));
  checkTokens(build, agent);

  const jobs: Jobs = {};
  const declared = new Map<string, Path>();
  const reserved = ['activation', 'agent', 'detection', SUMMARY, 'conclusion', ...planned.map(({ name }) => name)];
  reserved.push(PRE_ACTIVATION, ...(unlock ? ['unlock'] : []), ...(screening ? [SCREENING] : []));
  const add = (name: string, job: Job | undefined, path?: Path): void => {
    if (path && [...reserved, ...declared.keys()].some((other) => other.toLowerCase() === name.toLowerCase())) {
      problems.error(path, `The name "${name}" is taken by another job of the lock file. Rename this one.`);
    } else if (job) {
      jobs[name] = job;
      if (path) declared.set(name, path);
    }
  };
  const added = new Set<string>();
  const addUserJobs = (isWanted: (name: string) => boolean): void => {
    for (const [name, job] of Object.entries(frontmatter.jobs ?? {})) {
      if (!added.has(name) && isWanted(name)) {
        added.add(name);
        add(name, userJob(build, name, job, planned), ['jobs', name]);
      }
    }
  };

  addUserJobs((name) => build.jobOrder.beforeChecks.includes(name));
  add(PRE_ACTIVATION, preActivationJob(build));
  addUserJobs((name) => build.jobOrder.beforeActivation.includes(name));
  add('activation', activationJob(build));
  addUserJobs((name) => build.earlierJobs.includes(name));
  add('agent', agent);
  add('unlock', unlock);
  if (build.additions.agent) declared.set('agent', ['jobs', 'agent']);
  const addLater = (key: 'detection' | typeof SUMMARY | typeof ALL_WRITES, name: string, job?: Job): void => {
    add(name, withLaterAddition(job, build.additions[key]));
    if (!build.additions[key]) return;
    if (job) declared.set(name, ['jobs', key]);
    else problems.error(['jobs', key], `The lock file has no job "${key}" to add to. Remove this entry.`);
  };
  // gh-aw has one job for both, so what is added to `detection` goes to whichever the lock has.
  if (screening) addLater('detection', SCREENING, screening);
  if (settings.detection || !screening) addLater('detection', 'detection', settings.detection);
  addLater(SUMMARY, SUMMARY, summaryJob(build, settings));
  for (const write of planned) addLater(ALL_WRITES, write.name, writeJob(build, settings, write, planned));
  if (planned.length === 0 && build.additions[ALL_WRITES]) {
    problems.warn(['jobs', ALL_WRITES], 'The policy writes nothing, so these additions have no effect.');
  }
  for (const rule of policy.rules.filter(({ custom }) => custom)) {
    add(toolName(rule.type.name), customJob(build, settings, rule, planned), rule.path);
  }
  for (const [name, job] of Object.entries(callJobs(build, planned))) add(name, job, ['safe-outputs']);
  if (policy.settings['report-failed-jobs']) {
    addUserJobs((name) => !ancestors(name, frontmatter.jobs ?? {}).has('conclusion'));
  }
  add('conclusion', conclusionJob(build, settings, Object.keys(jobs)));
  addUserJobs(() => true);
  if (build.additions.conclusion) declared.set('conclusion', ['jobs', 'conclusion']);
  const writeJobs = planned.map(({ name }) => name);
  const counterparts = {
    scans: [...(settings.detection ? ['detection'] : []), ...(screening ? [SCREENING] : [])],
    writes: Object.fromEntries(writeJobs.map((name) => [name, Object.keys(jobs[name]?.outputs ?? {})])),
    conditions: settings.conditions,
  };
  const resolved = withReadsResolved(withActivationSteps(jobs, build), counterparts, build);
  const events = withCounterparts(build.triggers.events, counterparts);
  checkJobGraph(resolved, declared, problems);
  checkJobsRead(resolved, declared, frontmatter, writeJobs, problems);
  checkCallOutputs(events, resolved, problems);
  const linked = startsOn(build.triggers, 'workflow_call') ? withRecordingPerCall(resolved) : resolved;
  return { jobs: withoutUnreadOutputs(linked, events, build), events };
}
