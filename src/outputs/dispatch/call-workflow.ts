import { required, type Values } from '../../lib/fields/field.js';
import { text } from '../../lib/fields/scalars.js';
import type { JsonObject } from '../../lib/util/json.js';
import { defineType, type StepOutput, type ToolVariant } from '../definition.js';
import { asToolName, checkInputs, INPUTS_FIELD, inputFacts } from '../shared/inputs.js';
import {
  allowedWorkflow,
  baseName,
  checkWorkflowOptions,
  declaredInputs,
  inputsByWorkflow,
  WORKFLOWS_OPTION,
} from './workflow-names.js';

const OPTIONS = {
  workflows: WORKFLOWS_OPTION,
  inputs: inputsByWorkflow(
    'in a Markdown workflow, the inputs that the called workflow declares. Otherwise the agent may set any input',
  ),
};

type Options = Partial<Values<typeof OPTIONS>>;

function toolFor(workflow: string, options: Options): ToolVariant {
  const declared = declaredInputs(workflow, options);
  return {
    name: asToolName(baseName(workflow)),
    description: `Run the ${baseName(workflow)} workflow as a part of this run.`,
    fields: declared ?? { inputs: INPUTS_FIELD },
    item: (args) => ({ workflow_name: workflow, ...(declared ? { inputs: args } : args) }),
  };
}

/** An output that is computed from the accepted calls: each is a workflow's name and its inputs. */
function fromCalls(description: string, pick: (calls: [string, unknown][]) => string | undefined): StepOutput {
  return {
    description,
    value(receipts) {
      const calls = receipts.flatMap(({ data }) => Object.entries((data?.call ?? {}) as JsonObject));
      return calls.length > 0 ? pick(calls) : undefined;
    },
  };
}

export const callWorkflow = defineType({
  name: 'call-workflow',
  description: 'Choose a reusable workflow, which a later job of the run calls. There is one tool for each workflow.',
  action: 'Call a workflow of',
  max: 1,
  resumable: true,
  runsLast: true,
  calls: { output: 'call_workflow_calls' },
  fields: { workflow_name: required(text("One of the policy's `workflows`")), inputs: INPUTS_FIELD },
  options: OPTIONS,
  shorthand: { list: 'workflows' },
  example: { item: { workflow_name: 'release', inputs: { channel: 'beta' } }, options: { workflows: ['release'] } },
  outputs: {
    call_workflow_name: fromCalls(
      'The name of the first reusable workflow that the agent chose, without the file extension.',
      (calls) => calls[0]?.[0],
    ),
    call_workflow_payload: fromCalls(
      'The inputs for the first reusable workflow that the agent chose, as JSON.',
      (calls) => JSON.stringify(calls[0]?.[1]),
    ),
    call_workflow_calls: fromCalls(
      'A JSON map from the name of each chosen reusable workflow to its inputs.',
      (calls) => JSON.stringify(Object.fromEntries(calls)),
    ),
  },
  permissions: () => ({}),
  tools: (options: Options) => (options.workflows ?? []).map((workflow) => toolFor(workflow, options)),
  // A job runs once.
  quota: (item) => ({ name: baseName(item.workflow_name), max: 1 }),
  checkOptions: checkWorkflowOptions,

  check(item, options: Options, context) {
    const workflow = allowedWorkflow(item.workflow_name, options);
    const inputs = checkInputs(item.inputs ?? {}, declaredInputs(workflow, options), context);
    return { ...item, workflow_name: workflow, inputs };
  },

  async apply({ workflow_name: workflow, inputs = {} }, _options, context) {
    context.preview({ facts: { Workflow: workflow, ...inputFacts(inputs) } });
    if (context.staged) return {};
    return {
      status: 'skipped',
      reason: `The policy allows it, and it is left to the job that calls ${baseName(workflow)}.`,
      data: { call: { [baseName(workflow)]: inputs } },
    };
  },
});
