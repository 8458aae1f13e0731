import { type Environment, ghAwVariable } from '../lib/run-context/environment.js';
import { asArray, asString, dig, isObject } from '../lib/util/json.js';
import { REGISTRY } from '../outputs/registry.js';
import { CONFIG_VARIABLE, type FoundPolicy, findPolicy, policyFileReader } from './find.js';
import { type Policy, unsetVariables } from './policy.js';
import { type PolicyOptions, readPolicy } from './read-policy.js';

/**
 * Reads a policy from YAML or JSON: the bare block, a file with a `safe-outputs` key, a Markdown workflow, or an
 * Actions workflow with `SAFE_OUTPUTS_CONFIG` in its `env` or a `config` input.
 * Throws a `UsageError` with each problem's position.
 */
export function loadPolicy(text: string, options: PolicyOptions & { readonly file?: string } = {}): Policy {
  return readFound(findPolicy(text, options.file ?? 'policy'), options);
}

function readFound({ source, root, fallback }: FoundPolicy, options: PolicyOptions, warnings: string[] = []): Policy {
  const policy = readPolicy(source, root, options);
  return { ...policy, warnings: [...warnings, ...(fallback ? [fallback.warning] : []), ...policy.warnings] };
}

/** Says what to set for a variable that the workflow's `env` defines, which only a run evaluates. */
function variableWarning(name: string, workflow: unknown): string[] {
  const jobs = dig(workflow, 'jobs');
  const inJobs = Object.values(isObject(jobs) ? jobs : {}).flatMap((job) => [job, ...asArray(dig(job, 'steps'))]);
  const definition = [workflow, ...inJobs].map((scope) => asString(dig(scope, 'env', name))).find(Boolean);
  if (!definition) return [];
  return [
    `The policy uses the variable ${name}, which is not set. In a run, it is the value of ${definition}. Put ${name}=VALUE before this command.`,
  ];
}

/** The policy that a file holds or refers to, the file that it was found in, and whether it is only a fallback. */
export function readPolicyFile(
  file: string,
  env: Environment,
): { file: string; policy: Policy } & Pick<FoundPolicy, 'fallback'> {
  const warnings: string[] = [];
  const readFile = policyFileReader((message) => warnings.push(message));
  const found = findPolicy(readFile(file), file, readFile);
  const policy = readFound(found, { variables: env }, warnings);
  const unset = unsetVariables(policy).flatMap((name) => variableWarning(name, found.workflow?.value));
  return {
    file: found.source.file,
    policy: { ...policy, warnings: [...policy.warnings, ...unset] },
    fallback: found.fallback,
  };
}

export function loadPolicyFile(file: string, env: Environment = {}): Policy {
  return readPolicyFile(file, env).policy;
}

/** The policy that the environment holds or points to, if any. */
export function policyInEnvironment(env: Environment): Policy | undefined {
  if (env[CONFIG_VARIABLE]?.trim()) return loadPolicy(env[CONFIG_VARIABLE], { file: CONFIG_VARIABLE, variables: env });
  const file = ghAwVariable(env, 'SAFE_OUTPUTS_CONFIG_PATH');
  if (file) return loadPolicyFile(file, env);
  const inline = ghAwVariable(env, CONFIG_VARIABLE);
  return inline ? loadPolicy(inline, { file: `GH_AW_${CONFIG_VARIABLE}` }) : undefined;
}

/** Every type that needs no options, with its default limit and any target. It is for previews only. */
export function previewPolicy(): Policy {
  const block = REGISTRY.flatMap(({ name, options }) => {
    const anyTarget = { ...(options.target && { target: '*' }) };
    try {
      loadPolicy(JSON.stringify({ [name]: anyTarget }));
      return [[name, anyTarget]];
    } catch {
      return [];
    }
  });
  return { ...loadPolicy(JSON.stringify(Object.fromEntries(block))), assumed: true };
}
