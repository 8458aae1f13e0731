import type { Command } from 'commander';
import { permissionsYaml } from '../../lib/github/permissions.js';
import { runFrom } from '../../lib/run-context/environment.js';
import { workspaceAt } from '../../lib/run-context/workspace.js';
import { UsageError } from '../../lib/util/errors.js';
import { dig } from '../../lib/util/json.js';
import { count } from '../../lib/util/text.js';
import { COPILOT_PERMISSIONS } from '../../outputs/issues/coding-agent.js';
import { refusedSamples, samplesOf } from '../../pipeline/gate/samples.js';
import { printable } from '../../pipeline/render/printable.js';
import { permissionWarnings } from '../../policy/apply-steps.js';
import { type FoundPolicy, findPolicies, policyFileReader } from '../../policy/find.js';
import { type Policy, permissionsFor, type Rule } from '../../policy/policy.js';
import { readPolicy } from '../../policy/read-policy.js';
import { located, type Source } from '../../policy/source.js';
import { type Io, say } from './io.js';
import { withExamples } from './options.js';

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
  return [
    `${file}: valid${samples > 0 ? `, with ${count(samples, 'sample')}` : ''}`,
    `  types: ${types.join(', ') || 'only the reporting ones'}`,
    `  ${permissionsYaml(permissionsFor(policy.rules))}`,
    ...policy.rules.flatMap(tokenNotes),
  ].join('\n');
}

/** The events that start a workflow. Undefined for a file that holds only a policy. */
async function readEvents(source: Source): Promise<string[] | undefined> {
  if (dig(source.value, 'on') == null) return undefined;
  const { eventNames } = await import('../../workflows/parse/triggers.js');
  return eventNames(source);
}

async function checkPolicy(file: string, found: FoundPolicy, io: Io, isOnlyPolicy: boolean): Promise<void> {
  const { source, root, workflow, fallback } = found;
  if (fallback) say(io, `warning: ${fallback.warning}`);
  const policy = readPolicy(source, root, { variables: io.env }, await readEvents(workflow ?? source));
  // The environment is left out, so that the result does not depend on the event of the job that runs `check`.
  const refused = await refusedSamples(policy, runFrom({}), workspaceAt(io.cwd, io.env));
  if (refused.length > 0) {
    throw new UsageError(
      refused
        .map(({ path, reason }) => located(source.file, source.locate(path), `This sample would be refused: ${reason}`))
        .join('\n'),
    );
  }
  // With several policies, a job would be blamed for the permissions of another job's policy.
  const missingPermissions = workflow && isOnlyPolicy && !fallback ? permissionWarnings(workflow, policy) : [];
  for (const warning of [...policy.warnings, ...missingPermissions]) say(io, `warning: ${warning}`);
  io.stdout.write(`${printable(describe(file, policy))}\n`);
}

async function checkFile(file: string, io: Io): Promise<void> {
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
    .summary('validate policies, and print the permissions they need')
    .description('Validates policies and their samples, and prints the permissions that the write job needs.')
    .argument('<files...>', 'policies: YAML, JSON or workflows')
    .action((files: string[]) => check(files, io));
  withExamples(command, 'check policy.yml .github/workflows/triage.md');
}
