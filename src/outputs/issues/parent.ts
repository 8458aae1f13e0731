import type { Run } from '../../lib/run-context/run.js';
import { type Repo, sameRepo } from '../../lib/util/repo.js';
import { type TargetOption, targetOptions } from '../options.js';

export const PARENT_OPTION = {
  'parent-target': {
    ...targetOptions().target,
    description: 'What an item may name as `parent`, besides an issue of this run: `triggering`, a number, or `"*"`.',
  },
};

/** Why the policy does not allow a parent, if so. Gaining a sub-issue changes it, so it is a target like any other. */
export function parentProblem(
  parent: number | string | undefined,
  allowed: TargetOption,
  { run, repo }: { readonly run: Run; readonly repo?: Repo },
): string | undefined {
  if (typeof parent !== 'number' || allowed === '*') return undefined;
  const trigger = run.event?.target;
  const isHome = !repo || !run.repo || sameRepo(repo, run.repo);
  const number = allowed === 'triggering' ? isHome && trigger?.kind === 'issue' && trigger.number : allowed;
  if (parent === number) return undefined;
  const choices = `${number ? `#${number} or ` : ''}the temporary id of an issue that this run creates`;
  return `#${parent} is not allowed as "parent" ("parent-target"), which must be ${choices}.`;
}
