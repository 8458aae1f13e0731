import { Failure, Refusal } from '../../base/errors.js';
import type { JsonObject } from '../../base/json.js';
import { sameRepo } from '../../base/repo.js';
import { either, fold, quote } from '../../base/words.js';
import { isStatus } from '../../github/errors.js';
import { list, mapOf } from '../../schema/compounds.js';
import { required, type Shape, type Values } from '../../schema/field.js';
import { matching, text } from '../../schema/scalars.js';
import type { ApplyContext, Outcome } from '../context.js';
import { INPUTS_OPTION } from '../custom/inputs.js';
import { defineType, type ToolVariant } from '../definition.js';
import { defaultBranch, ifLookedUp } from '../look-ups.js';
import { REPO_OPTIONS } from '../options.js';
import { asToolName, checkInputs, INPUTS_FIELD, inputFacts } from './inputs.js';
import { fileOf, neverDispatched, stemOf } from './workflows.js';

const MAX_INPUTS = 25;

const OPTIONS = {
  ...REPO_OPTIONS,
  workflows: required(
    list(
      matching(/^\w[\w. -]*$/, 'the name of a file in .github/workflows, such as deploy'),
      'The workflows that may be started, by file name, with or without `.lock.yml`, `.yml` or `.yaml`. Each becomes a tool. A bare list stands for this option.',
    ),
  ),
  'target-ref': text("The branch or tag to run on. Default: this run's, or else the default branch."),
  inputs: mapOf(
    { ...INPUTS_OPTION, whenNull: {} },
    "By workflow, the only inputs that the agent may set, declared as a custom job's. Default: any, in one `inputs` map.",
  ),
};

// An option that is still an Actions expression is left out, even a required one.
type Options = Partial<Values<typeof OPTIONS>>;

function declaredFor(workflow: string, { inputs = {} }: Options): Shape | undefined {
  return Object.entries(inputs).find(([name]) => stemOf(name) === stemOf(workflow))?.[1];
}

function offersRepo(options: Options): boolean {
  return options['target-repo'] === '*' || Boolean(options['allowed-repos']?.length);
}

function toolFor(workflow: string, options: Options): ToolVariant {
  const declared = declaredFor(workflow, options);
  const own: Shape = offersRepo(options) ? { repo: text('owner/name') } : {};
  return {
    name: asToolName(stemOf(workflow)),
    description: `Start the ${stemOf(workflow)} workflow.`,
    fields: { ...(declared ?? { inputs: INPUTS_FIELD }), ...own },
    item(args) {
      if (!declared) return { workflow_name: workflow, ...args };
      const { repo, ...inputs } = args;
      return { workflow_name: workflow, ...(own.repo ? { repo, inputs } : { inputs: args }) };
    },
  };
}

/** Never a pull request's head, where its author decides what the workflow does. */
async function refFor(context: ApplyContext): Promise<string> {
  const { run, repo } = context;
  if (sameRepo(repo, run.repo) && run.ref && /^refs\/(heads|tags)\//.test(run.ref)) return run.ref;
  return (await ifLookedUp(defaultBranch(context))) ?? 'the default branch';
}

async function send({ github, repo }: ApplyContext, file: string, ref: string, given: JsonObject): Promise<Outcome> {
  type Started = { workflow_run_id?: number; html_url?: string } | undefined;
  const route = 'POST /repos/{owner}/{repo}/actions/workflows/{workflow_id}/dispatches';
  const inputs = Object.fromEntries(Object.entries(given).map(([name, value]) => [name, String(value)]));
  const params = { ...repo, workflow_id: file, ref, inputs };
  try {
    const started = await github
      .write<Started>(route, { ...params, return_run_details: true })
      .catch((error: unknown) =>
        // An older Enterprise server refuses the key, and so has started nothing.
        isStatus(error, 422, 'return_run_details') ? github.write<Started>(route, params) : Promise.reject(error),
      );
    return { id: started?.workflow_run_id, url: started?.html_url, data: { workflow: file, ref } };
  } catch (error) {
    if (!isStatus(error, 422)) throw error;
    const remedy = /no ref/i.test(error.message)
      ? 'Set "target-ref" to a branch or tag that exists.'
      : `Check that ${file} is enabled, and has a workflow_dispatch trigger with these inputs.`;
    throw new Failure(`${error.message.replace(/\.?$/, '.')} ${remedy}`);
  }
}

export const dispatchWorkflow = defineType({
  name: 'dispatch-workflow',
  description: 'Start a workflow that has a `workflow_dispatch` trigger. The agent gets one tool for each workflow.',
  action: 'Start a workflow in',
  max: 1,
  crossRepo: true,
  resumable: false,
  fields: { workflow_name: required(text("One of the policy's `workflows`")), inputs: INPUTS_FIELD },
  options: OPTIONS,
  shorthand: { list: 'workflows' },
  example: {
    item: { workflow_name: 'deploy', inputs: { environment: 'staging' } },
    options: { workflows: ['deploy'] },
  },
  permissions: () => ({ actions: 'write' }),
  tools: (options: Options) => (options.workflows ?? []).map((workflow) => toolFor(workflow, options)),

  checkOptions(options) {
    const { workflows, inputs = {}, 'target-ref': ref = '' } = options;
    if (!workflows?.length) return '"workflows" is empty. Name the workflows that may be started.';
    if (/^[0-9a-f]{40}$/i.test(ref)) return '"target-ref" is a commit, and GitHub takes only a branch or a tag.';
    for (const [name, declared] of Object.entries(inputs)) {
      if (!workflows.map(stemOf).includes(stemOf(name)))
        return `"inputs" names ${quote(name)}, which "workflows" lacks.`;
      if (offersRepo(options) && 'repo' in declared)
        return `The input "repo" of ${quote(name)} has the name of the field that chooses the repository. Rename it.`;
    }
    return undefined;
  },

  check(item, options: Options, context) {
    const { workflows = [item.workflow_name] } = options;
    const workflow = workflows.find((one) => fold(stemOf(one)) === fold(stemOf(item.workflow_name)));
    if (!workflow)
      throw new Refusal(
        `The workflow ${quote(item.workflow_name)} is not allowed ("workflows"). Use ${either(workflows)}.`,
      );
    const inputs = checkInputs(item.inputs ?? {}, declaredFor(workflow, options), context);
    if (Object.keys(inputs).length > MAX_INPUTS)
      throw new Refusal(`GitHub takes at most ${MAX_INPUTS} inputs. Send fewer.`);
    return { ...item, workflow_name: workflow, inputs };
  },

  neverSent: ({ workflow_name: workflow }, _options, context) => neverDispatched(context, workflow),

  async apply({ workflow_name: workflow, inputs = {} }, options, context) {
    const show = (ref?: string): void =>
      context.preview({ facts: { Workflow: workflow, On: ref, ...inputFacts(inputs) } });
    show();
    const ref = options['target-ref'] ?? (await refFor(context));
    show(ref);
    return send(context, (await ifLookedUp(fileOf(context, workflow))) ?? workflow, ref, inputs);
  },
});
