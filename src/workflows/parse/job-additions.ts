/** What a workflow adds to the jobs around the agent, under `jobs.NAME`. */

import { mapOf, object, schemaOf } from '../../lib/fields/composite.js';
import type { Field, Values } from '../../lib/fields/field.js';
import { unsupported } from '../../lib/fields/gh-aw.js';
import { text, verbatim } from '../../lib/fields/scalars.js';
import { isObject, type JsonObject } from '../../lib/util/json.js';
import { condition, countOrExpression, JOB, oneOrMany, orNull, permissions, steps, variables } from './fields.js';
import type { WorkflowProblems } from './problems.js';
import type { Jobs } from './syntax.js';

const ADDITION = {
  needs: oneOrMany(text(), 'Other jobs that this job waits for.'),
  if: condition('An extra condition that must be true for the job to run.'),
  'setup-steps': steps('Steps that run first in the job.'),
  'pre-steps': steps('Steps that run after `setup-steps`, and before the generated steps.'),
  steps: steps('Steps that run after the generated steps.'),
  outputs: mapOf(text(), 'Extra outputs of the job.'),
  permissions: permissions('Extra permissions for the job.'),
  env: variables('Environment variables for the job.'),
  'runs-on': verbatim('The runner of the job.'),
  'timeout-minutes': countOrExpression('The time limit of the job, in minutes.'),
};

export type Addition = Values<typeof ADDITION>;

/** The ids of the steps that an addition has. */
export function addedStepIds(added: Addition = {}): unknown[] {
  return [added['setup-steps'], added['pre-steps'], added.steps].flatMap((list) => list ?? []).map(({ id }) => id);
}

function addition(job: string): Field<Addition, false> {
  return orNull(object(ADDITION, `Additions to the job \`${job}\`.`), {});
}

/** They would get past the check of what the agent's job may write. */
const AGENT_ADDITION = { ...ADDITION, permissions: unsupported('Use the top-level "permissions".') };

/** With `steps` or `uses`, these names are a job of the workflow's own. */
const LATER_ADDITIONS = {
  agent: orNull(object(AGENT_ADDITION, 'Additions to the job `agent`.'), {}),
  detection: addition('detection'),
  summary: addition('summary'),
  safe_outputs: orNull(object(ADDITION, 'Additions to each write job.'), {}),
};

const JOB_ADDITIONS = {
  ...LATER_ADDITIONS,
  'pre-activation': addition('pre_activation'),
  pre_activation: { ...addition('pre_activation'), hidden: true },
  activation: addition('activation'),
  conclusion: addition('conclusion'),
};

export type Additions = Values<typeof JOB_ADDITIONS>;

function isAdditionTo(name: string, job: unknown): boolean {
  const isWhole = isObject(job) && Boolean(job.steps ?? job.uses);
  return Object.hasOwn(JOB_ADDITIONS, name) && !(isWhole && Object.hasOwn(LATER_ADDITIONS, name));
}

function partition(jobs: JsonObject): [own: JsonObject, additions: JsonObject] {
  const having = (isAddition: boolean): JsonObject =>
    Object.fromEntries(Object.entries(jobs).filter(([name, job]) => isAdditionTo(name, job) === isAddition));
  return [having(false), having(true)];
}

const OWN_JOBS = mapOf(
  JOB,
  'Your own jobs, which have no permissions by default. An entry with the name of a generated job adds to that job.',
);

export const JOBS: Field<Jobs, false> = {
  ...OWN_JOBS,
  schema: { ...OWN_JOBS.schema, properties: schemaOf(JOB_ADDITIONS).properties },
  read(value, ...rest) {
    if (!isObject(value)) return OWN_JOBS.read(value, ...rest);
    const [own, additions] = partition(value);
    return { ...OWN_JOBS.read(own, ...rest), ...object(JOB_ADDITIONS).read(additions, ...rest) };
  },
};

/** Separates what `JOBS` has read into the workflow's own jobs, and its additions to ours. */
export function splitJobs(all: Jobs, problems: WorkflowProblems): { jobs: Jobs; additions: Additions } {
  const [jobs, additions] = partition(all) as [Jobs, Additions];
  const { 'pre-activation': dashed, pre_activation: plain } = additions;
  if (dashed && plain)
    problems.error(['jobs', 'pre_activation'], 'This is another name for "pre-activation". Keep one.');
  return { jobs, additions: { ...additions, pre_activation: dashed ?? plain } };
}
