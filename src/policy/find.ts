/** Finds the policy in each kind of file that can hold one. */

import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Path } from '../lib/fields/field.js';
import { UsageError } from '../lib/util/errors.js';
import { readTextFile } from '../lib/util/files.js';
import { asString, dig, isObject, parseJson } from '../lib/util/json.js';
import { applySteps } from './apply-steps.js';
import { hasPolicy, policyInFrontmatter, policyKey } from './frontmatter.js';
import { withImportedPolicy } from './markdown/policy-keys.js';
import { located, normalizeYaml, parseSource, readMarkdown, type Source } from './source.js';

export const CONFIG_VARIABLE = 'SAFE_OUTPUTS_CONFIG';

export interface FoundPolicy {
  readonly source: Source;
  /** The path of the policy's block in `source`. */
  readonly root: Path;
  /** The Markdown or YAML workflow that the policy belongs to. */
  readonly workflow?: Source;
  /** Set where the policy cannot be read whole, so that the one in `env`, or the one without imports, is used. */
  readonly fallback?: { readonly error: UsageError; readonly warning: string };
}

/** Reads the policy file that a workflow's `config` input names. */
type FileReader = (file: string) => string;

function fileError(file: string, message: string): UsageError {
  return new UsageError(located(file, { line: 1, column: 1 }, message));
}

/** Whether a `config` input looks like the path of a policy file. */
export function isPolicyPath(config: string): boolean {
  return /^[^:{\n]+\.(ya?ml|json|md)$/.test(config.trim());
}

/** gh-aw's compiled JSON, which spells types with underscores, counts `expires` in hours where YAML counts days. */
function withCompiledUnits(source: Source, text: string): Source {
  if (!isObject(source.value) || parseJson(text) === undefined) return source;
  const entries = Object.entries(source.value).map(([key, options]) => {
    const inHours = key.includes('_') && isObject(options) && typeof options.expires === 'number';
    return [key, inHours ? { ...options, expires: `${options.expires}h` } : options];
  });
  return { ...source, value: Object.fromEntries(entries) };
}

/** A bare policy, or one under a `safe-outputs` key. */
function policyBlock(source: Source, text: string): FoundPolicy {
  const key = policyKey(source);
  return key ? { source, root: [key] } : { source: withCompiledUnits(source, text), root: [] };
}

/** Where the `env` of a YAML workflow, or of one of its jobs, first sets a policy. */
function envPolicyPath(workflow: unknown): Path | undefined {
  const jobs = dig(workflow, 'jobs');
  const jobScopes = Object.keys(isObject(jobs) ? jobs : {}).map((id) => ['jobs', id]);
  return [[], ...jobScopes]
    .map((scope) => [...scope, 'env', CONFIG_VARIABLE])
    .find((path) => asString(dig(workflow, ...path)));
}

/** Where a YAML workflow sets each of its distinct policies: for its apply steps or, failing that, in any `env`. */
export function policyPaths(workflow: unknown): Path[] {
  const textAt = (path: Path): string | undefined => asString(dig(workflow, ...path));
  const findInEnv = (name: string, scopes: Path[]): Path | undefined =>
    scopes.map((scope) => [...scope, 'env', name]).find(textAt);

  const paths = applySteps(workflow).flatMap(({ jobId, index }) => {
    const step = ['jobs', jobId, 'steps', index];
    const input = [...step, 'with', 'config'];
    const config = textAt(input)?.trim();
    const variable = config ? /^\$\{\{\s*env\.(\w+)\s*\}\}$/.exec(config)?.[1] : CONFIG_VARIABLE;
    const path = (variable && findInEnv(variable, [step, ['jobs', jobId], []])) || (config && input);
    return path ? [path] : [];
  });
  if (paths.length > 0) return [...new Map(paths.map((path) => [textAt(path), path])).values()];
  const path = envPolicyPath(workflow);
  return path ? [path] : [];
}

/** A step's paths are relative to the repository root. Outside `.github/workflows`, assume the working directory. */
function resolveFromRepository(workflowFile: string, path: string): string {
  const inRepository = resolve(dirname(workflowFile)).endsWith(join('/.github', 'workflows'));
  return inRepository ? join(dirname(workflowFile), '..', '..', path) : path;
}

/** The policy in the workflow's `env`, in place of one that cannot be read. Throws `error` if there is none. */
function fallBackToEnv(workflow: Source, text: string, error: UsageError): FoundPolicy {
  const path = envPolicyPath(workflow.value);
  if (!path || isExpression(String(dig(workflow.value, ...path)))) throw error;
  const warning = `${error.message} Meanwhile, ${CONFIG_VARIABLE} in the workflow's "env" is used.`;
  return { ...policyInWorkflow(workflow, text, path), fallback: { error, warning } };
}

function isExpression(config: string): boolean {
  return config.trim().startsWith('${{');
}

function policyInWorkflow(workflow: Source, text: string, path: Path, readFile?: FileReader): FoundPolicy {
  const config = String(dig(workflow.value, ...path));
  const key = workflow.locate(path);
  const unreadable = (message: string): FoundPolicy =>
    fallBackToEnv(workflow, text, new UsageError(located(workflow.file, key, message)));
  if (isExpression(config)) {
    return unreadable(
      'The policy is an Actions expression, which only a run knows. Pass it as a file: "check FILE" or --config FILE.',
    );
  }
  if (path.at(-1) !== CONFIG_VARIABLE && isPolicyPath(config)) {
    const file = resolveFromRepository(workflow.file, config.trim());
    if (!readFile) return unreadable(`The policy is in ${file}. Load that file.`);
    if (!existsSync(file)) return unreadable(`The policy file ${file} does not exist. Check the path.`);
    return { ...findPolicy(readFile(file), file, file.endsWith('.md') ? readFile : undefined), workflow };
  }
  const lines = text.split('\n');
  const isBlockScalar = /:\s+[|>]/.test(lines[key.line - 1] ?? '');
  const indent = Math.max(0, lines[key.line]?.search(/\S/) ?? 0);
  const origin = isBlockScalar ? { line: key.line + 1, column: indent + 1 } : key;
  return { ...policyBlock(parseSource(config, workflow.file, origin), config), workflow };
}

/** @param onDisk false where only the workflow's text was given, so that its imports cannot be found. */
function policyInMarkdown(own: Source, onDisk: boolean): FoundPolicy | undefined {
  try {
    if (!onDisk && dig(own.value, 'imports') != null) {
      const position = own.locate(['imports']);
      throw new UsageError(located(own.file, position, 'Imports are not read where a workflow is given as text.'));
    }
    const source = onDisk ? withImportedPolicy(own.file) : own;
    return hasPolicy(source) ? { ...policyInFrontmatter(source), workflow: source } : undefined;
  } catch (error) {
    if (!(error instanceof UsageError && policyKey(own))) throw error;
    const warning = `${error.message} Meanwhile, only the workflow's own "safe-outputs" is used.`;
    return { ...policyInFrontmatter(own), workflow: own, fallback: { error, warning } };
  }
}

/** The policies in a file: at least one, and more only where a YAML workflow's apply steps differ. */
export function findPolicies(contents: string, file: string, readFile?: FileReader): FoundPolicy[] {
  const text = normalizeYaml(contents);
  const unfenced = text.replace(/^(\s*)```\w*[ \t]*(\n[\s\S]*\n)```\s*$/, '$1$2');
  const markdown = readMarkdown(unfenced);
  if (!markdown.frontmatter && unfenced === text && file.endsWith('.md')) {
    throw fileError(file, 'It has no frontmatter. Start it with "---", a "safe-outputs:" block and "---".');
  }
  const yaml = markdown.frontmatter || unfenced;
  const source = parseSource(yaml, file);
  if (source.value === null) {
    throw fileError(file, 'The policy is empty. Name the types that it allows, such as "add-comment:".');
  }
  if (dig(source.value, 'on') === undefined) return [policyBlock(source, yaml)];
  const found = policyInMarkdown(source, Boolean(markdown.frontmatter && readFile));
  if (found) return [found];
  const paths = policyPaths(source.value);
  if (paths.length > 0) return paths.map((path) => policyInWorkflow(source, yaml, path, readFile));
  throw fileError(
    file,
    `This workflow has no policy. Add a "safe-outputs:" block to a Markdown workflow, or ${CONFIG_VARIABLE} to the "env" of a YAML one.`,
  );
}

export function findPolicy(contents: string, file: string, readFile?: FileReader): FoundPolicy {
  const [found, ...others] = findPolicies(contents, file, readFile);
  if (found && others.length === 0) return found;
  const error = fileError(file, 'This workflow has several policies. Save the one you mean, and pass --config FILE.');
  if (!found?.workflow) throw error;
  return fallBackToEnv(found.workflow, normalizeYaml(contents), error);
}

/** A reader for `findPolicies` that reports a guessed encoding to `warn`. */
export function policyFileReader(warn: (message: string) => void): FileReader {
  return (file) => readTextFile(file, 'policy', warn);
}
