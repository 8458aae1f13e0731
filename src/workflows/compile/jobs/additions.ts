import { mergePermissions, type Permissions } from '../../../lib/github/permissions.js';
import type { JobPermissions } from '../../parse/fields.js';
import type { Addition } from '../../parse/job-additions.js';
import { needsOf } from '../../parse/job-graph.js';
import { allOf, type Job, type Step, unlessEmpty } from '../../parse/syntax.js';
import { succeeded } from './build.js';
import { withoutCredentials } from './workspace.js';

type Granted = Permissions | 'write-all';

/** The job's permissions, widened by those that the author asks for. */
export function widened(own: Granted, more: JobPermissions = {}): Granted {
  if (own === 'write-all' || more === 'write-all') return 'write-all';
  const scopes =
    'actions checks contents deployments discussions issues packages pull-requests security-events statuses';
  const asked =
    more === 'read-all'
      ? scopes.split(' ').map((scope) => [scope, 'read'])
      : Object.entries(more).filter(([, level]) => level !== 'none');
  return mergePermissions([own, Object.fromEntries(asked)]);
}

/** One of our jobs, with what the workflow adds to it. Its `if` is given as the conditions that are joined for it. */
export function withAddition(
  job: Job & { permissions: Granted; steps: readonly Step[] },
  conditions: readonly (string | false | undefined)[],
  addition: Addition = {},
): Job {
  const { needs: _needs, permissions, env, outputs, steps, ...rest } = job;
  const added = (key: 'setup-steps' | 'pre-steps' | 'steps'): Step[] => withoutCredentials(addition[key]);
  return {
    needs: unlessEmpty([...new Set([...needsOf(job), ...(addition.needs ?? [])])]),
    if: allOf(...conditions, addition.if),
    ...rest,
    'runs-on': addition['runs-on'] ?? job['runs-on'],
    'timeout-minutes': addition['timeout-minutes'] ?? job['timeout-minutes'],
    permissions: widened(permissions, addition.permissions),
    env: unlessEmpty({ ...addition.env, ...(env as object) }),
    outputs: unlessEmpty({ ...(outputs as object), ...addition.outputs }),
    steps: [...added('setup-steps'), ...added('pre-steps'), ...steps, ...added('steps')],
  };
}

export function firstSteps(addition: Addition = {}): Step[] {
  return [...(addition['setup-steps'] ?? []), ...(addition['pre-steps'] ?? [])];
}

/** The same for a job after the agent. It runs past skipped jobs, so it checks the results of the added `needs`. */
export function withLaterAddition(job: Job | undefined, addition: Addition | undefined): Job | undefined {
  if (!job || !addition) return job;
  const conditions = [String(job.if), ...(addition.needs ?? []).map(succeeded)];
  const { if: _if, ...rest } = job;
  return withAddition(rest as Parameters<typeof withAddition>[0], conditions, addition);
}
