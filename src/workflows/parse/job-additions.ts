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
  needs: oneOrMany(text(), 'Further jobs that it waits for.'),
  if: condition('A further condition.'),
  'setup-steps': steps('Steps that run first.'),
  'pre-steps': steps('Steps that run next, before its own.'),
  steps: steps('Steps that run after its own.'),
  outputs: mapOf(text(), 'Further outputs.'),
  permissions: permissions('Further permissions.'),
  env: variables('Its variables.'),
  'runs-on': verbatim('Its runner.'),
  'timeout-minutes': countOrExpression('Its time limit.'),
};

export type Addition = Values<typeof ADDITION>;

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

const OWN_JOBS = mapOf(JOB, 'Jobs of your own, with no permissions unless they name some, and additions to ours.');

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
