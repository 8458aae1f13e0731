import { nameIn } from '../../lib/fields/composite.js';
import type { Path } from '../../lib/fields/field.js';
import { isObject, type JsonObject } from '../../lib/util/json.js';
import { normalizeName, quote } from '../../lib/util/text.js';
import { CI_TOKEN } from '../../outputs/options.js';
import { needsVerdict } from '../../pipeline/gate/verdicts.js';
import type { Policy } from '../../policy/policy.js';
import { holdsExpression } from '../../policy/problems.js';
import { JOB_SETTINGS } from '../../policy/settings.js';
import { READ_BY_APPLY, screeningOf, THREAT_DETECTION_KEYS } from '../../policy/threat-detection.js';
import { ANY_NAME, type ContextPath, embeddedExpressions, jobsReadBy, pathsReadBy } from '../parse/expression-tree.js';
import type { WorkflowProblems } from '../parse/problems.js';
import { EXPRESSION } from '../parse/syntax.js';
import { Variables } from '../parse/variables.js';
import type { Workflow } from '../parse/workflow.js';
import { toYaml } from './yaml.js';

const ROOT = 'safe-outputs';
/** The contexts that exist only inside a job, and so not in the workflow's `env`. */
const JOB_CONTEXTS = ['env', 'steps', 'job', 'runner', 'matrix', 'strategy'];
const TYPE_JOB_KEYS = ['github-token', 'github-app', CI_TOKEN, 'environment'];
const CUSTOM_JOB_KEYS = ['name', 'steps', 'runs-on', 'permissions', 'env', 'if', 'needs', 'timeout-minutes'];

/** The policy as the run gets it. */
export interface EmbeddedPolicy {
  /** For the workflow's `env`. */
  readonly env: Readonly<Record<string, string>>;
  /** The values that come from other jobs, which only a job's `env` can read. `needs` lists those jobs. */
  readonly jobEnv: Readonly<Record<string, string>>;
  readonly needs: readonly string[];
}

function without(value: unknown, keys: readonly string[]): unknown {
  if (!isObject(value)) return value;
  const kept = Object.entries(value).filter(
    ([key]) => !keys.some((name) => normalizeName(name) === normalizeName(key)),
  );
  return Object.fromEntries(kept);
}

function mapValues(map: unknown, change: (value: unknown, key: string) => unknown): JsonObject {
  return Object.fromEntries(Object.entries(isObject(map) ? map : {}).map(([key, one]) => [key, change(one, key)]));
}

/** The policy without its job settings, because they include tokens and the agent can read the embedded policy. */
function runtimeBlock({ block, rules }: Policy, withSamples: boolean): JsonObject {
  const dropped = withSamples ? TYPE_JOB_KEYS : [...TYPE_JOB_KEYS, 'samples'];
  return mapValues(without(block, Object.keys(JOB_SETTINGS)), (value, key) => {
    if (normalizeName(key) === 'jobs') return mapValues(value, (job) => without(job, [...dropped, ...CUSTOM_JOB_KEYS]));
    return rules.some(({ path }) => path?.[1] === key) ? without(value, dropped) : value;
  });
}

function mayBeSecret([context, property = ANY_NAME]: ContextPath): boolean {
  return context === 'secrets' || (context === 'github' && ['token', ANY_NAME].includes(property.toLowerCase()));
}

function problemWith(source: string, earlier: readonly string[]): string | undefined {
  const paths = pathsReadBy(source);
  if (paths.some(mayBeSecret)) {
    return 'could hold a secret, and the agent can read the policy. Use a variable under "vars"';
  }
  const late = paths.map(([context = '']) => context).find((context) => JOB_CONTEXTS.includes(context));
  const unknown = late ?? jobsReadBy(source).find((job) => !earlier.includes(job));
  return unknown && `reads "${unknown}". A policy can read github, vars, inputs, and jobs that run before the agent`;
}

function checkExpressions(value: unknown, path: Path, earlier: readonly string[], problems: WorkflowProblems): void {
  if (typeof value === 'string') {
    for (const source of embeddedExpressions(value)) {
      const problem = problemWith(source, earlier);
      if (problem) problems.error(path, `The expression ${quote(source)} ${problem}.`);
    }
    if (value.replace(EXPRESSION, '').includes('${{')) problems.error(path, 'This "${{" is never closed.');
  } else if (typeof value === 'object' && value !== null) {
    for (const [key, part] of Object.entries(value)) {
      if (key.includes('${{')) problems.error([...path, key], 'A key of the policy cannot hold an expression.');
      checkExpressions(part, [...path, key], earlier, problems);
    }
  }
}

/** What the jobs must know of screening by a model, if the run may have it. An expression is kept as it is written. */
export function screeningIn({ block, settings }: Policy, withSamples: boolean): JsonObject | undefined {
  const written = Object.entries(block).find(([key]) => nameIn(JOB_SETTINGS, key) === 'threat-detection')?.[1];
  if (withSamples) return undefined;
  if (settings['threat-detection'] === undefined) return holdsExpression(written) ? { enabled: written } : undefined;
  if (!screeningOf(settings)) return undefined;
  const kept = Object.entries(isObject(written) ? written : {}).filter(([key]) =>
    READ_BY_APPLY.includes(nameIn(THREAT_DETECTION_KEYS, key) ?? ''),
  );
  return {
    enabled: true,
    ...Object.fromEntries(kept.map(([key, value]) => [nameIn(THREAT_DETECTION_KEYS, key), value])),
  };
}

export function embedPolicy({ policy, earlierJobs, problems }: Workflow, withSamples: boolean): EmbeddedPolicy {
  const screening = policy.rules.some(needsVerdict) && screeningIn(policy, withSamples);
  const block = { ...runtimeBlock(policy, withSamples), ...(screening && { 'threat-detection': screening }) };
  checkExpressions(block, [ROOT], earlierJobs, problems);
  const variables = new Variables('SAFE_OUTPUTS_VAR_');
  const config = toYaml(variables.extract(block));
  problems.limitSize([ROOT], 'The policy', config, 'Shorten it.');
  const readsJobs = (source: string): boolean => jobsReadBy(source).length > 0;
  const jobEnv = variables.env(readsJobs);
  return {
    env: { SAFE_OUTPUTS_CONFIG: config, ...variables.env((source) => !readsJobs(source)) },
    jobEnv,
    needs: [...new Set(Object.values(jobEnv).flatMap(embeddedExpressions).flatMap(jobsReadBy))],
  };
}
