import { toolName } from '../../../outputs/definition.js';
import type { Rule } from '../../../policy/policy.js';
import { condition, countOrExpression, permissions, variables } from '../../parse/fields.js';
import { ALL_WRITES } from '../../parse/job-graph.js';
import { allOf, type Job } from '../../parse/syntax.js';
import { anyRecorded, type Build, DOWNLOAD, NOT_CANCELLED, notFailed, succeeded } from './build.js';
import { environmentOf, ungatedCreators, type Write } from './plan.js';
import { SCREENING, screenedRules } from './screening.js';
import { afterAgent, hasDetectionSteps, JOB_NAMES, readPart, stepsAt, type WriteSettings } from './settings.js';
import { applyOutputs, applyStep, SUMMARY } from './writes.js';

/** Maps `needs` to the lock's job names: `safe_outputs` means all write jobs, and a custom job's name has underscores. */
export function resolveNeeds(needs: readonly string[], build: Build, planned: readonly Write[]): string[] {
  const { policy } = build;
  return needs.flatMap((name) => {
    if (name === ALL_WRITES) return ['agent', ...planned.map((write) => write.name)];
    if (name === 'detection' && !hasDetectionSteps(policy) && screenedRules(build).length > 0) return SCREENING;
    const custom = policy.rules.find((rule) => rule.custom && rule.path?.at(-1) === name);
    return custom ? toolName(custom.type.name) : name;
  });
}

/** One of the policy's `jobs`. Its items pass the gate again before its own steps see them. */
export function customJob(build: Build, settings: WriteSettings, rule: Rule, planned: readonly Write[]): Job {
  const { options, path = [] } = rule;
  const named = resolveNeeds(readPart(build, JOB_NAMES, options.needs, [...path, 'needs']) ?? [], build, planned);
  const after = planned.filter((write) => named.includes(write.name) || ungatedCreators(planned).includes(write));
  const environment = environmentOf(rule, build.policy);
  const steps = stepsAt(build, options.steps, [...path, 'steps']);
  if (steps.length === 0) build.problems.invalid(path, 'needs "steps"');
  // A generated job is skipped when the agent did not use its types, which must not block this job.
  const isUserJob = (job: string): boolean => Object.hasOwn(build.frontmatter.jobs ?? {}, job);
  const resultCondition = (job: string): string => (isUserJob(job) ? succeeded(job) : notFailed(job));
  const { needs, env } = afterAgent(
    build,
    [...settings.gates, ...(environment ? [SUMMARY] : []), ...after.map(({ name }) => name), ...named],
    { ...settings.env, ...readPart(build, variables(), options.env, [...path, 'env']) },
  );
  return {
    name: options.name,
    needs,
    if: allOf(
      NOT_CANCELLED,
      ...settings.conditions,
      ...named.map(resultCondition),
      anyRecorded([rule.type.name]),
      readPart(build, condition(''), options.if, [...path, 'if']),
    ),
    'runs-on': options['runs-on'] ?? settings.runner,
    'timeout-minutes':
      readPart(build, countOrExpression(''), options['timeout-minutes'], [...path, 'timeout-minutes']) ??
      settings.timeout,
    environment: environment ?? settings.environment,
    permissions: readPart(build, permissions(), options.permissions, [...path, 'permissions']) ?? {},
    env,
    outputs: applyOutputs([]),
    steps: [DOWNLOAD, applyStep(build, [rule], after), ...steps],
  };
}
