import type { Path } from '../lib/fields/field.js';
import { type Environment, ghAwVariable } from '../lib/run-context/environment.js';
import { UsageError } from '../lib/util/errors.js';
import { readTextFile } from '../lib/util/files.js';
import { dig, isObject, parseJson } from '../lib/util/json.js';
import { REGISTRY } from '../outputs/registry.js';
import type { Policy } from './policy.js';
import { type PolicyOptions, readPolicy } from './read-policy.js';
import { asTyped, located, parseSource, type Source, splitFrontmatter } from './source.js';

const VARIABLE = 'SAFE_OUTPUTS_CONFIG';
const START = { line: 1, column: 1 };

/** gh-aw's compiled JSON, which spells types with underscores, counts `expires` in hours where YAML counts days. */
function withCompiledUnits(source: Source, text: string): Source {
  if (!isObject(source.value) || parseJson(text) === undefined) return source;
  const entries = Object.entries(source.value).map(([key, options]) => {
    const inHours = key.includes('_') && isObject(options) && typeof options.expires === 'number';
    return [key, inHours ? { ...options, expires: `${options.expires}h` } : options];
  });
  return { ...source, value: Object.fromEntries(entries) };
}

/** The policy that an Actions workflow keeps in an `env`, with the positions of the workflow's file. */
function blockInWorkflow(workflow: Source, text: string): Source | undefined {
  const jobs = dig(workflow.value, 'jobs');
  const paths = [
    ['env', VARIABLE],
    ...Object.keys(isObject(jobs) ? jobs : {}).map((job) => ['jobs', job, 'env', VARIABLE]),
  ];
  for (const path of paths) {
    const block = dig(workflow.value, ...path);
    if (typeof block !== 'string') continue;
    const { line } = workflow.locate(path);
    return parseSource(block, workflow.file, {
      line: line + 1,
      column: Math.max(0, text.split('\n')[line]?.search(/\S/) ?? 0) + 1,
    });
  }
  return undefined;
}

/** Finds the policy's block in a file of any accepted form. */
export function findPolicy(saved: string, file: string): { source: Source; root: Path; workflow?: Source } {
  const text = asTyped(saved);
  const unfenced = text.replace(/^(\s*)```\w*[ \t]*(\r?\n[\s\S]*\n)```\s*$/, '$1$2');
  const yaml = splitFrontmatter(unfenced)?.frontmatter ?? unfenced;
  if (yaml === text && file.endsWith('.md')) {
    throw new UsageError(
      located(file, START, 'It has no frontmatter. Start it with "---", a "safe-outputs:" block and "---".'),
    );
  }
  const source = parseSource(yaml, file);
  if (source.value === null) {
    throw new UsageError(
      located(file, START, 'The policy is empty. Name the types that it allows, such as "add-comment:".'),
    );
  }
  const keys = isObject(source.value) ? Object.keys(source.value) : [];
  const key = keys.find((name) => /^safe[-_]outputs$/.test(name));
  if (key) return { source, root: [key] };
  if (!keys.includes('on')) return { source: withCompiledUnits(source, yaml), root: [] };
  const block = blockInWorkflow(source, yaml);
  if (block) return { source: block, root: [], workflow: source };
  throw new UsageError(
    located(
      file,
      START,
      `This workflow has no policy. Add a "safe-outputs:" block to a Markdown workflow, or ${VARIABLE} to the "env" of a YAML one.`,
    ),
  );
}

/**
 * Reads a policy from YAML or JSON: the bare block, a file with a `safe-outputs` key, a Markdown workflow, or an
 * Actions workflow with `SAFE_OUTPUTS_CONFIG` in its `env`. Throws a `UsageError` with each problem's position.
 */
export function loadPolicy(text: string, options: PolicyOptions & { readonly file?: string } = {}): Policy {
  const { source, root } = findPolicy(text, options.file ?? 'policy');
  return readPolicy(source, root, options);
}

export function loadPolicyFile(file: string, env: Environment = {}): Policy {
  const warnings: string[] = [];
  const text = readTextFile(file, 'policy', (message) => warnings.push(message));
  const policy = loadPolicy(text, { file, variables: env });
  return { ...policy, warnings: [...warnings, ...policy.warnings] };
}

/** The policy that the environment holds or points to, if any. */
export function policyInEnvironment(env: Environment): Policy | undefined {
  if (env[VARIABLE]?.trim()) return loadPolicy(env[VARIABLE], { file: VARIABLE, variables: env });
  const file = ghAwVariable(env, 'SAFE_OUTPUTS_CONFIG_PATH');
  if (file) return loadPolicyFile(file, env);
  const inline = ghAwVariable(env, VARIABLE);
  return inline ? loadPolicy(inline, { file: `GH_AW_${VARIABLE}` }) : undefined;
}

/** Every type that needs no options, with its default limit and any target. It is for previews only. */
export function previewPolicy(): Policy {
  const block = REGISTRY.flatMap(({ name, options }) => {
    const open = { ...(options.target && { target: '*' }) };
    try {
      loadPolicy(JSON.stringify({ [name]: open }));
      return [[name, open]];
    } catch {
      return [];
    }
  });
  return { ...loadPolicy(JSON.stringify(Object.fromEntries(block))), assumed: true };
}
