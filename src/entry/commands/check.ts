import type { Command } from 'commander';
import { permissionsYaml } from '../../lib/github/permissions.js';
import { UsageError } from '../../lib/util/errors.js';
import { readTextFile } from '../../lib/util/files.js';
import { dig } from '../../lib/util/json.js';
import { NAME } from '../../lib/util/product.js';
import { count } from '../../lib/util/text.js';
import { COPILOT_PERMISSIONS } from '../../outputs/issues/coding-agent.js';
import { samplesOf } from '../../pipeline/gate/samples.js';
import { printable } from '../../pipeline/render/printable.js';
import { permissionWarnings } from '../../policy/apply-steps.js';
import { type FoundPolicy, findPolicies, policyFileReader } from '../../policy/find.js';
import { isFile } from '../../policy/markdown/import-paths.js';
import { livePermissionsFor, type Policy, permissionsFor, type Rule } from '../../policy/policy.js';
import { readPolicy } from '../../policy/read-policy.js';
import { parseSource, readMarkdown, type Source } from '../../policy/source.js';
import { type Io, say } from './io.js';
import { withExamples } from './options.js';
import { sampleProblems } from './samples.js';

/** Notes on access that a type needs and that a `permissions:` block cannot grant. */
function tokenNotes({ type, options }: Rule): string[] {
  const scopes = Object.entries(type.appPermissions?.(options) ?? {}).map(([scope, level]) => `${scope}: ${level}`);
  if (scopes.length > 0 && type.assignsCopilot?.(options))
    return [`  ${type.name} needs a user's token with ${scopes.join(' and ')}`];
  return [
    scopes.length > 0 && `also needs ${scopes.join(' and ')}, which only an app's token or a personal one can have`,
    type.assignsCopilot?.(options) &&
      `needs a user's token to assign Copilot; a fine-grained one must have write access to ${Object.keys(COPILOT_PERMISSIONS).join(', ')}`,
  ].flatMap((note) => (note ? `  ${type.name} ${note}` : []));
}

function describe(file: string, policy: Policy): string {
  const samples = samplesOf(policy).length;
  const types = policy.rules
    .filter(({ path }) => path)
    .map(
      ({ type, max, options }) =>
        `${type.name} (${Number.isFinite(max) ? `max ${max}` : 'no limit'}${options.staged ? ', staged' : ''})`,
    );
  const needed = permissionsYaml(permissionsFor(policy.rules));
  const live = permissionsYaml(livePermissionsFor(policy.rules));
  return [
    `${file}: valid${samples > 0 ? `, with ${count(samples, 'sample')}` : ''}`,
    `  types: ${types.join(', ') || 'only the reporting ones'}`,
    `  ${needed}`,
    ...(live === needed ? [] : [`  without "staged", it will need ${live}`]),
    ...policy.rules.flatMap(tokenNotes),
  ].join('\n');
}

/** The events that start a workflow. Undefined for a file that holds only a policy. */
async function readEvents(source: Source): Promise<string[] | undefined> {
  if (dig(source.value, 'on') == null) return undefined;
  const { eventNames } = await import('../../workflows/parse/triggers.js');
  return eventNames(source);
}

async function checkSamples(policy: Policy, source: Source, io: Io): Promise<void> {
  const problems = await sampleProblems(policy, source, io);
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
}

/** A Markdown workflow is valid if it compiles, so the two commands cannot disagree. */
async function checkWorkflow(file: string, io: Io): Promise<void> {
  const { compileWorkflow } = await import('../../workflows/compile/compile.js');
  const { lockPathOf, readLock } = await import('../../workflows/compile/lock.js');
  const { runtime = `any/${NAME}@v1`, stopAfter, unconfined } = readLock(lockPathOf(file)) ?? {};
  const { warnings, workflow } = compileWorkflow(file, { runtime, stopAfter, unconfined });
  await checkSamples(workflow.policy, workflow.problems.source, io);
  for (const warning of warnings) say(io, `warning: ${warning}`);
  io.stdout.write(`${printable(describe(file, workflow.policy))}\n`);
}

/** A name with no extension is a workflow's, as for `compile`. */
async function findFile(name: string): Promise<string> {
  if (isFile(name) || !/^[^/\\]+$/.test(name) || /\.(ya?ml|json)$/.test(name)) return name;
  const { findWorkflow } = await import('../../workflows/parse/folder.js');
  return findWorkflow(name);
}

function isMarkdownWorkflow(file: string): boolean {
  if (!file.endsWith('.md')) return false;
  const { frontmatter } = readMarkdown(readTextFile(file, 'policy'));
  return dig(parseSource(frontmatter, file).value, 'on') !== undefined;
}

async function checkPolicy(file: string, found: FoundPolicy, io: Io, isOnlyPolicy: boolean): Promise<void> {
  const { source, root, workflow, fallback } = found;
  if (fallback) say(io, `warning: ${fallback.warning}`);
  const policy = readPolicy(source, root, { variables: io.env }, await readEvents(workflow ?? source));
  await checkSamples(policy, source, io);
  // With several policies, a job would be blamed for the permissions of another job's policy.
  const missingPermissions = workflow && isOnlyPolicy && !fallback ? permissionWarnings(workflow, policy) : [];
  for (const warning of [...policy.warnings, ...missingPermissions]) say(io, `warning: ${warning}`);
  io.stdout.write(`${printable(describe(file, policy))}\n`);
}

async function checkFile(name: string, io: Io): Promise<void> {
  const file = await findFile(name);
  if (isMarkdownWorkflow(file)) return checkWorkflow(file, io);
  const readFile = policyFileReader((warning) => say(io, `warning: ${warning}`));
  const policies = findPolicies(readFile(file), file, readFile);
  for (const found of policies) await checkPolicy(file, found, io, policies.length === 1);
}

async function check(files: readonly string[], io: Io): Promise<void> {
  const problems: string[] = [];
  for (const file of files) {
    await checkFile(file, io).catch((error: unknown) => {
      if (!(error instanceof UsageError)) throw error;
      problems.push(error.message);
    });
  }
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
}

export function define(command: Command, io: Io): void {
  command
    .summary('validate a policy or a workflow')
    .description(
      'Validates each policy and its samples, and prints the permissions that the job which writes to GitHub needs. For a Markdown workflow, it also checks that the workflow compiles.',
    )
    .argument(
      '<files...>',
      'policy files (YAML or JSON) or workflow files; a Markdown workflow can also be given by name',
    )
    .action((files: string[]) => check(files, io));
  withExamples(command, 'check policy.yml', 'check .github/workflows/triage.md');
}
