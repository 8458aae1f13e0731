import type { Field, Path } from '../../../lib/fields/field.js';
import { text } from '../../../lib/fields/scalars.js';
import { isObject } from '../../../lib/util/json.js';
import type { Policy } from '../../../policy/policy.js';
import { countOrExpression, oneOrMany, steps, variables } from '../../parse/fields.js';
import { allOf, DEFAULT_RUNNER, type Job, type Step, unlessEmpty, withEnv } from '../../parse/syntax.js';
import { type Build, DOWNLOAD, lockingEvents, NOT_CANCELLED, RECORDED, RECORDING, succeeded } from './build.js';
import { withoutCredentials } from './workspace.js';

export const JOB_NAMES: Field<string[], false> = oneOrMany(text());

/** Reads a part of the policy that the policy loader does not validate. */
export function readPart<T>(build: Build, field: Field<T>, value: unknown, path: Path): T | undefined {
  return value === undefined ? undefined : field.read(value, path, build.problems);
}

export function stepsAt(build: Build, value: unknown, path: Path): Step[] {
  return withoutCredentials(readPart(build, steps(), value, path));
}

/** The policy's settings that apply to all write jobs. */
export interface WriteSettings {
  readonly runner: unknown;
  readonly env: Readonly<Record<string, string>>;
  readonly steps: readonly Step[];
  /** The jobs that must have succeeded before anything is written. */
  readonly gates: readonly string[];
  /** What must hold before anything is written. */
  readonly conditions: readonly string[];
  /** The workflow's, for its secrets. The agent has already waited for its approval, so nothing is previewed for it. */
  readonly environment?: unknown;
  readonly timeout?: number | string;
  readonly detection?: Job;
}

/** The workflow's `environment` without its `url`, which may read the agent's steps. */
export function inheritedEnvironment({ frontmatter: { environment } }: Build): unknown {
  return typeof environment === 'object' ? { ...environment, url: undefined } : environment;
}

export function hasDetectionSteps({ settings: { 'threat-detection': given } }: Policy): boolean {
  return isObject(given) && given.enabled !== false && (given.steps ?? given['post-steps']) !== undefined;
}

function detectionJob(build: Build, runner: unknown): Job | undefined {
  const detection = build.policy.settings['threat-detection'];
  if (!isObject(detection) || !hasDetectionSteps(build.policy)) return undefined;
  const own = (['steps', 'post-steps'] as const)
    .flatMap((key) => stepsAt(build, detection[key], ['safe-outputs', 'threat-detection', key]))
    .map((step) => (detection['continue-on-error'] ? { 'continue-on-error': true, ...step } : step));
  return {
    needs: ['agent'],
    if: allOf(NOT_CANCELLED, RECORDED),
    'runs-on': detection['runs-on'] ?? runner,
    environment: detection.environment ?? inheritedEnvironment(build),
    permissions: { contents: 'read' },
    steps: [DOWNLOAD, ...withEnv(own, { SAFE_OUTPUTS_RECORDING: RECORDING })],
  };
}

export function writeSettings(build: Build): WriteSettings {
  const { settings } = build.policy;
  const runner = settings['runs-on'] ?? DEFAULT_RUNNER;
  const detection = detectionJob(build, runner);
  const needs = readPart(build, JOB_NAMES, settings.needs, ['safe-outputs', 'needs']) ?? [];
  const known = [...build.earlierJobs, 'agent', ...Object.keys(build.frontmatter.jobs ?? {})];
  for (const job of needs.filter((name) => !known.includes(name))) {
    build.problems.error(['safe-outputs', 'needs'], `There is no job "${job}" to wait for. Define it under "jobs".`);
  }
  const gates = [...(detection ? ['detection'] : []), ...needs];
  return {
    runner,
    detection,
    env: readPart(build, variables(), settings.env, ['safe-outputs', 'env']) ?? {},
    steps: stepsAt(build, settings.steps, ['safe-outputs', 'steps']),
    gates,
    environment: inheritedEnvironment(build),
    conditions: [...(settings['require-agent-success'] ? ['agent'] : []), ...gates].map(succeeded),
    timeout: readPart(build, countOrExpression(''), settings['timeout-minutes'], ['safe-outputs', 'timeout-minutes']),
  };
}

/** The `needs` and `env` of a job that runs after the agent and reads the policy. */
export function afterAgent(build: Build, needs: readonly string[], env: Readonly<Record<string, string>> = {}): Job {
  const unlock = lockingEvents(build).length > 0 ? ['unlock'] : [];
  return {
    needs: [...new Set(['agent', ...unlock, ...build.embedded.needs, ...needs])],
    env: unlessEmpty({ ...env, ...build.embedded.jobEnv }),
  };
}
