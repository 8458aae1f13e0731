import type { Path } from '../../lib/fields/field.js';
import { didYouMean } from '../../lib/util/text.js';
import type { WorkflowProblems } from './problems.js';
import { expressionsIn, type Job, type Jobs } from './syntax.js';

/** gh-aw's one write job. In `needs`, it stands for all of ours. */
export const ALL_WRITES = 'safe_outputs';

export function needsOf({ needs }: Job): string[] {
  return [needs ?? []].flat().map(String);
}

/** All the jobs that one waits for, directly or not. */
function ancestors(name: string, jobs: Jobs): Set<string> {
  const found = new Set(needsOf(jobs[name] ?? {}));
  for (const other of found) for (const need of needsOf(jobs[other] ?? {})) found.add(need);
  return found;
}

/** The workflow's own jobs that run before the agent: those that wait for nothing but activation and each other. */
export function jobsBeforeAgent(jobs: Jobs): string[] {
  const isEarly = (name: string): boolean => name === 'activation' || Object.hasOwn(jobs, name);
  return Object.keys(jobs).filter((name) => [...ancestors(name, jobs)].every(isEarly));
}

/** @param declared where each job of the author's stands in the frontmatter. */
export function checkJobGraph(jobs: Jobs, declared: ReadonlyMap<string, Path>, problems: WorkflowProblems): void {
  const names = Object.keys(jobs);
  for (const [name, path] of declared) {
    for (const need of needsOf(jobs[name] ?? {}).filter((one) => !names.includes(one))) {
      problems.error([...path, 'needs'], `There is no job "${need}" to wait for.${didYouMean(need, names)}`);
    }
    if (ancestors(name, jobs).has(name)) {
      problems.error([...path, 'needs'], `The job "${name}" would wait for itself. Remove one of its "needs".`);
    }
  }
}

/** What is wrong with reading `needs.OTHER`, or an output of it, in a job. */
function problemWithReading(jobs: Jobs, reader: string, other: string, output: string | undefined): string | undefined {
  if (other === ALL_WRITES)
    return 'Each write job is named after its first type: read needs.create_issue, for example.';
  if (!needsOf(jobs[reader] ?? {}).includes(other)) {
    return reader === 'agent' ? 'That job does not run before the agent.' : `Add "${other}" to "needs".`;
  }
  const job = jobs[other];
  const outputs = Object.keys(job?.outputs ?? {});
  // A reusable workflow declares its outputs itself.
  if (!output || !job || job.uses || outputs.some((name) => name.toLowerCase() === output.toLowerCase()))
    return undefined;
  return `That job has no such output.${didYouMean(output, outputs)}`;
}

/** Actions gives an empty string, and no error, for a job that is not in `needs` or an output that it lacks. */
export function checkJobsRead(
  jobs: Jobs,
  declared: ReadonlyMap<string, Path>,
  frontmatter: object,
  problems: WorkflowProblems,
): void {
  const sources = (value: unknown, key?: string): string => expressionsIn(value, key).join(' ');
  for (const [name, job] of Object.entries(jobs)) {
    for (const term of new Set(sources(job).match(/(?<![\w.'-])needs\.[\w-]+(\.outputs\.[\w-]+)?/g))) {
      const [, other = '', , output] = term.split('.');
      const problem = problemWithReading(jobs, name, other, output);
      if (!problem) continue;
      const part = Object.entries(frontmatter).find(([key, one]) => key !== 'jobs' && sources(one, key).includes(term));
      problems.error(
        declared.get(name) ?? part?.slice(0, 1) ?? [],
        `The job "${name}" cannot read ${term}. ${problem}`,
      );
    }
  }
}
