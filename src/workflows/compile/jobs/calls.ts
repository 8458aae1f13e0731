/** The jobs that call the reusable workflows that the agent chose. */
import { mergePermissions, type Permissions } from '../../../lib/github/permissions.js';
import { dig, isObject, type JsonObject } from '../../../lib/util/json.js';
import { toolName } from '../../../outputs/definition.js';
import { asToolName } from '../../../outputs/shared/inputs.js';
import { secretsIn } from '../../parse/expression-tree.js';
import { SCOPES } from '../../parse/permissions.js';
import { allOf, expression, type Job, type Jobs, unlessEmpty } from '../../parse/syntax.js';
import { ALL_INPUTS, type Callee } from '../callees.js';
import { type Build, NOT_CANCELLED } from './build.js';
import type { Write } from './plan.js';

const HAS_NO_READ = ['id-token', 'copilot-requests'];

const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** GitHub refuses to start a run in which a called workflow asks for more than its calling job has. */
function permissionsOf({ workflow }: Callee): Permissions | 'write-all' {
  const jobs = Object.values(isObject(workflow.jobs) ? workflow.jobs : {});
  const asked = [
    workflow.permissions ?? {},
    ...jobs.map((job) => dig(job, 'permissions') ?? workflow.permissions ?? { contents: 'read' }),
  ];
  if (asked.includes('write-all')) return 'write-all';
  const readAll = SCOPES.flatMap((scope) => (HAS_NO_READ.includes(scope) ? [] : [[scope, 'read']]));
  const granted = (one: unknown): unknown[][] =>
    isObject(one) ? Object.entries(one).filter(([, level]) => level !== 'none') : readAll;
  return mergePermissions(asked.map((one) => Object.fromEntries(granted(one))));
}

/** A workflow can be given by name only the secrets that it declares. */
function secretsOf({ workflow }: Callee): JsonObject | 'inherit' | undefined {
  const declared = Object.keys(dig(workflow, 'on', 'workflow_call', 'secrets') ?? {});
  const known = ['GITHUB_TOKEN', ...declared.map((name) => name.toUpperCase().replaceAll('-', '_'))];
  const passesOn = Object.values(workflow.jobs ?? {}).some((job) => dig(job, 'secrets') === 'inherit');
  if (passesOn || secretsIn(workflow).some((name) => !known.includes(name))) return 'inherit';
  return unlessEmpty(
    Object.fromEntries(declared.map((name) => [name, expression(`secrets.${name.replaceAll('-', '_')}`)])),
  );
}

function callJob(callee: Callee, choosers: readonly Write[]): Job {
  const { name, file, rule, inputs, offered } = callee;
  const outputs = choosers.map((job) => `needs.${job.name}.outputs.${rule.type.calls?.output}`);
  const call = `fromJSON(${outputs.join(' || ')} || '{}')[${literal(name)}]`;
  const given = offered.map((input) => {
    const { type, default: fallback } = inputs[input] ?? {};
    // An input that the agent left out would be passed as empty, and so lose its default.
    const orDefault = type === 'string' && fallback ? ` || ${literal(String(fallback))}` : '';
    return [input, expression(`${call}.${input}${orDefault}`)];
  });
  return {
    needs: choosers.map((job) => job.name),
    if: allOf(NOT_CANCELLED, `${call} != null`),
    permissions: permissionsOf(callee),
    uses: `./.github/workflows/${file}`,
    with: unlessEmpty({
      ...Object.fromEntries(given),
      [ALL_INPUTS]: ALL_INPUTS in inputs ? expression(`toJSON(${call})`) : undefined,
    }),
    secrets: secretsOf(callee),
  };
}

/** One job for each workflow that may be called. It runs if the job that applied the item names it in an output. */
export function callJobs(build: Build, planned: readonly Write[]): Jobs {
  const entries = build.callees.flatMap((callee) => {
    const choosers = planned.filter(({ rules }) => rules.includes(callee.rule));
    const name = `${toolName(callee.rule.type.name)}_${asToolName(callee.name)}`;
    // A staged type has no job that applies it.
    return choosers.length > 0 ? [[name, callJob(callee, choosers)]] : [];
  });
  return Object.fromEntries(entries);
}
