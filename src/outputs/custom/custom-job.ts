import type { Values } from '../../lib/fields/field.js';
import { text, verbatim } from '../../lib/fields/scalars.js';
import { defineType, type OutputType, toolName } from '../definition.js';
import { COMMON_OPTIONS } from '../options.js';
import { INPUTS_OPTION } from '../shared/inputs.js';

const { max, min, staged, samples, environment } = COMMON_OPTIONS;

/** The keys of one entry under the policy's `jobs`. */
export const CUSTOM_JOB = {
  description: text('The description of the tool, which the agent reads.'),
  inputs: INPUTS_OPTION,
  output: text('The reply that the agent gets when its call is accepted.'),
  max,
  min,
  staged,
  samples,
  environment,
  name: verbatim('The name of the job. Only for Markdown workflows.'),
  steps: verbatim('The steps of the job. Only for Markdown workflows.'),
  'runs-on': verbatim('The runner of the job. Only for Markdown workflows.'),
  permissions: verbatim('The permissions of the job. Only for Markdown workflows.'),
  env: verbatim('The environment variables of the job. Only for Markdown workflows.'),
  if: verbatim('An extra condition that must be true for the job to run. Only for Markdown workflows.'),
  needs: verbatim('Other jobs that this job waits for. Only for Markdown workflows.'),
  'timeout-minutes': verbatim('The time limit of the job, in minutes. Only for Markdown workflows.'),
};

type CustomJob = Values<typeof CUSTOM_JOB>;

/** The type of a job of the user's own. It writes nothing: its items pass the gate and are handed to that job's steps. */
export function customJobType(name: string, job: CustomJob): OutputType {
  return defineType({
    name,
    description: job.description?.trim() ?? `Ask for the ${name} job to run.`,
    action: `Hand to the ${name} job`,
    max: 1,
    resumable: true,
    fields: job.inputs ?? {},
    example: { item: {} },
    permissions: () => ({}),
    reply: () => job.output,
    async apply(item) {
      return {
        status: 'skipped',
        reason: `The policy allows it, and it is left to the steps of the ${name} job.`,
        data: { handedOver: { type: toolName(name), ...item } },
      };
    },
  });
}
