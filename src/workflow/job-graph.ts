import { didYouMean } from '../base/words.js';
import type { Path } from '../schema/field.js';
import type { WorkflowProblems } from './problems.js';
import type { Job, Jobs } from './syntax.js';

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
