/** The jobs that call the reusable workflows that the agent chose. */
import { mergePermissions, type Permissions } from '../../../lib/github/permissions.js';
import { dig, isObject, type JsonObject } from '../../../lib/util/json.js';
import { NAME } from '../../../lib/util/product.js';
import { toolName } from '../../../outputs/definition.js';
import { asToolName } from '../../../outputs/shared/inputs.js';
import { secretsIn } from '../../parse/expression-tree.js';
import { SCOPES } from '../../parse/permissions.js';
import { allOf, expression, type Job, type Jobs, type Step, unlessEmpty } from '../../parse/syntax.js';
import { ALL_INPUTS, ARTIFACT_SUFFIX, type Callee } from '../callees.js';
import { type Build, NOT_CANCELLED } from './build.js';
import type { Write } from './plan.js';

const OWN_SUFFIX = expression(`inputs.${ARTIFACT_SUFFIX}`);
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

function callJob(build: Build, callee: Callee, choosers: readonly Write[]): Job {
  const { name, file, rule, inputs, offered } = callee;
  const outputs = choosers.map((job) => `needs.${job.name}.outputs.${rule.type.calls?.output}`);
  const call = `fromJSON(${outputs.join(' || ')} || '{}')[${literal(name)}]`;
  const given = offered.map((input) => {
    const { type, default: fallback } = inputs[input] ?? {};
    // An input that the agent left out would be passed as empty, and so lose its default.
    const orDefault = type === 'string' && fallback ? ` || ${literal(String(fallback))}` : '';
    return [input, expression(`${call}.${input}${orDefault}`)];
  });
  const suffix = `${'workflow_call' in build.triggers.events ? OWN_SUFFIX : ''}-${asToolName(name)}`;
  return {
    needs: choosers.map((job) => job.name),
    if: allOf(NOT_CANCELLED, `${call} != null`),
    permissions: permissionsOf(callee),
    uses: `./.github/workflows/${file}`,
    with: unlessEmpty({
      ...Object.fromEntries(given),
      [ALL_INPUTS]: ALL_INPUTS in inputs ? expression(`toJSON(${call})`) : undefined,
      [ARTIFACT_SUFFIX]: ARTIFACT_SUFFIX in inputs ? suffix : undefined,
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
    return choosers.length > 0 ? [[name, callJob(build, callee, choosers)]] : [];
  });
  return Object.fromEntries(entries);
}

/**
 * A called workflow shares its run, and so the names of artifacts, with its caller. A lock that can be called takes a
 * suffix for the names of ours, so that neither applies the other's recording.
 */
export function madeCallable<Lock extends { on: JsonObject; jobs: Jobs }>(lock: Lock): Lock {
  if (!('workflow_call' in lock.on)) return lock;
  const trigger = isObject(lock.on.workflow_call) ? lock.on.workflow_call : {};
  const suffix = { description: 'Added to the names of artifacts.', type: 'string', default: '' };
  const renamed = (step: Step): Step => {
    const name = String(dig(step, 'with', 'name'));
    const isOurs = /^actions\/(up|down)load-artifact@/.test(String(step.uses)) && name.startsWith(NAME);
    return isOurs ? { ...step, with: { ...(step.with as JsonObject), name: name + OWN_SUFFIX } } : step;
  };
  const jobs = Object.entries(lock.jobs).map(([name, job]) => [
    name,
    { ...job, steps: (job.steps as Step[] | undefined)?.map(renamed) },
  ]);
  const inputs = { ...(trigger.inputs as JsonObject | undefined), [ARTIFACT_SUFFIX]: suffix };
  return { ...lock, on: { ...lock.on, workflow_call: { ...trigger, inputs } }, jobs: Object.fromEntries(jobs) };
}
