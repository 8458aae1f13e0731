import type { Path } from '../../lib/fields/field.js';
import { dig } from '../../lib/util/json.js';
import { didYouMean } from '../../lib/util/text.js';
import { ANY_NAME, pathsReadIn } from './expression-tree.js';
import type { Additions } from './job-additions.js';
import type { WorkflowProblems } from './problems.js';
import type { Job, Jobs } from './syntax.js';
import type { On } from './trigger-keys.js';

/** The name of gh-aw's single write job. In `needs`, it means all of our write jobs. */
export const ALL_WRITES = 'safe_outputs';

export const PRE_ACTIVATION = 'pre_activation';

export function needsOf({ needs }: Job): string[] {
  return [needs ?? []].flat().map(String);
}

/** All the jobs that one waits for, directly or not. */
export function ancestors(name: string, jobs: Jobs): Set<string> {
  const found = new Set(needsOf(jobs[name] ?? {}));
  for (const other of found) for (const need of needsOf(jobs[other] ?? {})) found.add(need);
  return found;
}

/** The workflow's own jobs that run before the agent: those that wait for nothing but activation and each other. */
export function jobsBeforeAgent(jobs: Jobs): string[] {
  const isEarly = (name: string): boolean => ['activation', PRE_ACTIVATION].includes(name) || Object.hasOwn(jobs, name);
  return Object.keys(jobs).filter((name) => [...ancestors(name, jobs)].every(isEarly));
}

/** Where the workflow's own jobs stand among the two that come before the agent. The others follow `activation`. */
export interface JobOrder {
  /** The checks have a job of their own, because something must run between them and the reaction. */
  readonly hasPreActivation: boolean;
  readonly beforeChecks: readonly string[];
  readonly beforeActivation: readonly string[];
}

/** @param readers all that may hold an expression: the frontmatter and the prompt. */
export function orderJobs(
  on: On,
  jobs: Jobs,
  additions: Additions,
  readers: unknown,
  problems: WorkflowProblems,
): JobOrder {
  const early = jobsBeforeAgent(jobs);
  const withAncestors = (names: readonly string[]): string[] =>
    early.filter((job) => names.some((name) => name === job || ancestors(name, jobs).has(job)));
  const awaited = (path: Path, names: readonly string[] = [], tooLate = ['activation']): string[] => {
    for (const name of names.filter((one) => one !== PRE_ACTIVATION || tooLate.includes(one))) {
      const last =
        tooLate.find((job) => ancestors(name, jobs).has(job)) ?? (early.includes(name) ? undefined : 'agent');
      if (!Object.hasOwn(jobs, name)) {
        problems.error(path, `There is no job "${name}" under "jobs" to wait for.${didYouMean(name, early)}`);
      } else if (last)
        problems.error(path, `The job "${name}" runs after "${last}", so it cannot come first. Change its "needs".`);
    }
    return withAncestors(names);
  };
  const both = [PRE_ACTIVATION, 'activation'];
  const beforeChecks = [
    ...awaited(['on', 'needs'], on.needs, both),
    ...awaited(['jobs', 'pre-activation', 'needs'], additions.pre_activation?.needs, both),
  ];
  const afterChecks = early.filter((name) => ancestors(name, jobs).has(PRE_ACTIVATION));
  const between = [
    ...awaited(['jobs', 'activation', 'needs'], additions.activation?.needs),
    ...withAncestors(afterChecks.filter((name) => !ancestors(name, jobs).has('activation'))),
  ];
  const reasons = [
    on.steps?.length,
    on.needs?.length,
    on['manual-approval'],
    additions.pre_activation,
    additions.activation,
    Object.values(jobs).some((job) => needsOf(job).includes(PRE_ACTIVATION)),
    pathsReadIn(readers).some(([context, job]) => context === 'needs' && job === PRE_ACTIVATION),
  ];
  return {
    hasPreActivation: reasons.some(Boolean),
    beforeChecks: [...new Set(beforeChecks)],
    beforeActivation: [...new Set(between)].filter((name) => !beforeChecks.includes(name)),
  };
}

/** gh-aw screens by default, and so has jobs that a lock here has only if the workflow asks for them. */
function adviceOnMissingJob(name: string, names: readonly string[]): string {
  if (name === 'detection') return ' To have one, set "threat-detection: true" under "safe-outputs".';
  if (name === 'conclusion') return ' To have one, set "report-failure-as-issue: true" under "safe-outputs".';
  return didYouMean(name, names);
}

/** @param declared the frontmatter path of each user-defined job. */
export function checkJobGraph(jobs: Jobs, declared: ReadonlyMap<string, Path>, problems: WorkflowProblems): void {
  const names = Object.keys(jobs);
  for (const [name, path] of declared) {
    for (const need of needsOf(jobs[name] ?? {}).filter((one) => !names.includes(one))) {
      problems.error([...path, 'needs'], `There is no job "${need}" to wait for.${adviceOnMissingJob(need, names)}`);
    }
    if (ancestors(name, jobs).has(name)) {
      problems.error([...path, 'needs'], `The job "${name}" would wait for itself. Remove one of its "needs".`);
    }
  }
}

/** What is wrong with reading `needs.OTHER`, or an output of it, in a job. */
function problemWithReading(jobs: Jobs, reader: string, other: string, output: string | undefined): string | undefined {
  if (!needsOf(jobs[reader] ?? {}).includes(other)) {
    if (reader === 'agent') return 'That job does not run before the agent.';
    if (Object.hasOwn(jobs, other)) return `Add "${other}" to "needs".`;
    if (other === 'detection' && 'screening' in jobs) return 'Read its result, or its output "detection_success".';
    return `There is no such job.${adviceOnMissingJob(other, Object.keys(jobs))}`;
  }
  return problemWithOutput(jobs[other], output);
}

function problemWithOutput(job: Job | undefined, output: string | undefined): string | undefined {
  const outputs = Object.keys(job?.outputs ?? {});
  // A reusable workflow declares its outputs itself.
  if (!output || !job || job.uses || outputs.some((name) => name.toLowerCase() === output.toLowerCase()))
    return undefined;
  return `That job has no such output.${didYouMean(output, outputs)}`;
}

/** Each `needs.JOB` and `needs.JOB.outputs.NAME` that a value reads, by that text. */
function jobReads(value: unknown, key?: string): Map<string, { job: string; output?: string }> {
  const reads = new Map<string, { job: string; output?: string }>();
  for (const [context, job = ANY_NAME, property, name = ANY_NAME] of pathsReadIn(value, key)) {
    if (context !== 'needs' || job === ANY_NAME) continue;
    const output = property === 'outputs' && name !== ANY_NAME ? name : undefined;
    reads.set(output ? `needs.${job}.outputs.${output}` : `needs.${job}`, { job, output });
  }
  return reads;
}

/** Actions gives an empty string, and no error, for a job that is not in `needs` or an output that it lacks. */
export function checkJobsRead(
  jobs: Jobs,
  declared: ReadonlyMap<string, Path>,
  frontmatter: object,
  writeJobs: readonly string[],
  problems: WorkflowProblems,
): void {
  const example = writeJobs[0] ? `, such as ${writeJobs[0]}` : ', and this workflow has none';
  for (const [name, job] of Object.entries(jobs)) {
    for (const [term, { job: other, output }] of jobReads(job)) {
      const problem =
        other === ALL_WRITES
          ? `No write job has that value. Each is named after its first type${example}.`
          : problemWithReading(jobs, name, other, output);
      if (!problem) continue;
      const part = Object.entries(frontmatter).find(([key, one]) => key !== 'jobs' && jobReads(one, key).has(term));
      problems.error(
        declared.get(name) ?? part?.slice(0, 1) ?? [],
        `The job "${name}" cannot read ${term}. ${problem}`,
      );
    }
  }
}

/** The same for the outputs of a reusable workflow. They only report, so the workflow still compiles. */
export function checkCallOutputs(events: object, jobs: Jobs, problems: WorkflowProblems): void {
  const path = ['workflow_call', 'outputs'];
  for (const [name, value] of Object.entries(dig(events, ...path) ?? {})) {
    for (const [context, job = ANY_NAME, property, output = ANY_NAME] of pathsReadIn(value)) {
      if (context !== 'jobs' || job === ANY_NAME) continue;
      const named = property === 'outputs' && output !== ANY_NAME ? output : undefined;
      const problem = Object.hasOwn(jobs, job)
        ? problemWithOutput(jobs[job], named)
        : 'No job of the lock file has it.';
      const term = named ? `jobs.${job}.outputs.${named}` : `jobs.${job}`;
      if (problem) problems.warn(['on', ...path, name], `${term} is always empty. ${problem}`);
    }
  }
}
