/** The workflows that a policy lists, by the names of their files. */
import { list, mapOf } from '../../lib/fields/composite.js';
import { type Field, required, type Shape } from '../../lib/fields/field.js';
import { matching } from '../../lib/fields/scalars.js';
import { Refusal } from '../../lib/util/errors.js';
import { joinWithOr, normalizeName, quote } from '../../lib/util/text.js';
import { INPUTS_OPTION } from '../shared/inputs.js';

/** An option that is still an Actions expression is left out, even a required one. */
interface Options {
  readonly workflows?: readonly string[];
  readonly inputs?: Readonly<Record<string, Shape>>;
}

export const EXTENSION = /(\.lock)?\.ya?ml$/;

export const WORKFLOWS_OPTION = required(
  list(
    matching(/^\w[\w. -]*$/, 'the name of a file in .github/workflows, such as deploy'),
    'The file names of the workflows that the agent may start, with or without `.lock.yml`, `.yml` or `.yaml`. You can also write this list directly under the name of the type.',
  ),
);

export function inputsByWorkflow(byDefault: string): Field<Record<string, Shape>, false> {
  return mapOf(
    { ...INPUTS_OPTION, whenNull: {} },
    `For each workflow, the only inputs that the agent may set. Declare them like the inputs of a custom job. Default: ${byDefault}.`,
  );
}

/** `deploy` for `deploy.lock.yml`. */
export function baseName(workflow: string): string {
  return workflow.replace(EXTENSION, '');
}

/** The names that a workflow's file may have, in order of preference. */
export function candidateFileNames(workflow: string): string[] {
  return EXTENSION.test(workflow)
    ? [workflow]
    : ['.lock.yml', '.yml', '.yaml'].map((extension) => workflow + extension);
}

export function declaredInputs(workflow: string, { inputs = {} }: Options): Shape | undefined {
  return Object.entries(inputs).find(([name]) => baseName(name) === baseName(workflow))?.[1];
}

export function allowedWorkflow(name: string, { workflows = [name] }: Options): string {
  const workflow = workflows.find((one) => normalizeName(baseName(one)) === normalizeName(baseName(name)));
  if (workflow) return workflow;
  throw new Refusal(`The workflow ${quote(name)} is not allowed ("workflows"). Use ${joinWithOr(workflows)}.`);
}

export function checkWorkflowOptions({ workflows = [], inputs = {} }: Options): string | undefined {
  if (workflows.length === 0) return '"workflows" is empty. Name the workflows that may be started.';
  const unlisted = Object.keys(inputs).find((name) => !workflows.map(baseName).includes(baseName(name)));
  return unlisted && `"inputs" names ${quote(unlisted)}, which "workflows" lacks.`;
}
