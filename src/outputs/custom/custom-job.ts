import type { Values } from '../../lib/fields/field.js';
import { text, verbatim } from '../../lib/fields/scalars.js';
import { defineType, type OutputType, toolName } from '../definition.js';
import { COMMON_OPTIONS } from '../options.js';
import { INPUTS_OPTION } from '../shared/inputs.js';

const { max, min, staged, samples, environment } = COMMON_OPTIONS;

/** The keys of one entry under the policy's `jobs`. */
export const CUSTOM_JOB = {
  description: text("The tool's description."),
  inputs: INPUTS_OPTION,
  output: text("The tool's reply to an accepted call."),
  max,
  min,
  staged,
  samples,
  environment,
  name: verbatim("For `compile`: the job's name."),
  steps: verbatim("For `compile`: the job's steps."),
  'runs-on': verbatim("For `compile`: the job's runner."),
  permissions: verbatim("For `compile`: the job's permissions."),
  env: verbatim("For `compile`: the job's variables."),
  if: verbatim('For `compile`: a further condition.'),
  needs: verbatim('For `compile`: further jobs to wait for.'),
  'timeout-minutes': verbatim("For `compile`: the job's time limit."),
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
        reason: `Passed the gate, and is left to the steps of the ${name} job.`,
        data: { handedOver: { type: toolName(name), ...item } },
      };
    },
  });
}
