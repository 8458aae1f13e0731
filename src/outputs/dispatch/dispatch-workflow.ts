import { list } from '../../lib/fields/composite.js';
import { required, type Shape, type Values } from '../../lib/fields/field.js';
import { matching, text } from '../../lib/fields/scalars.js';
import { fetchDefaultBranch } from '../../lib/github/branch-rules.js';
import { isNotFound, isNotLookedUp, isStatus, orUndefined } from '../../lib/github/errors.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import type { Run } from '../../lib/run-context/run.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import type { JsonObject } from '../../lib/util/json.js';
import { matchesAny } from '../../lib/util/names.js';
import { fullName, parseRepo, type Repo, sameRepo } from '../../lib/util/repo.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import type { ApplyContext, Outcome } from '../context.js';
import { defineType, type ToolVariant } from '../definition.js';
import { REPO_OPTIONS } from '../options.js';
import { asToolName, checkInputs, INPUTS_FIELD, inputFacts } from '../shared/inputs.js';
import {
  allowedWorkflow,
  baseName,
  candidateFileNames,
  checkWorkflowOptions,
  declaredInputs,
  EXTENSION,
  inputsByWorkflow,
  WORKFLOWS_OPTION,
} from './workflow-names.js';

const MAX_INPUTS = 25;
const REF_FIELD = matching(/^[^\s~^:?*[\\]{1,255}$/, 'a branch, or a tag as refs/tags/NAME', 'The branch to run on');

const OPTIONS = {
  ...REPO_OPTIONS,
  workflows: WORKFLOWS_OPTION,
  'target-ref': text(
    'The branch or tag on which the workflow runs. Default: the branch or tag of this run. For a pull request event or another repository, the default branch is used.',
  ),
  'allowed-refs': list(
    text(),
    'The branches and tags that the agent must choose from, with the field `ref`. Write a tag as `refs/tags/NAME`. `*` is a wildcard.',
  ),
  inputs: inputsByWorkflow('the agent may set any input'),
};

// An option that is still an Actions expression is left out, even a required one.
type Options = Partial<Values<typeof OPTIONS>>;

/** The fields of a tool that are not the workflow's inputs. */
function ownFields(options: Options): Shape {
  const offersRepo = options['target-repo'] === '*' || Boolean(options['allowed-repos']?.length);
  return {
    ...(offersRepo && { repo: text('owner/name') }),
    ...(Boolean(options['allowed-refs']?.length) && { ref: required(REF_FIELD) }),
  };
}

function toolFor(workflow: string, options: Options): ToolVariant {
  const declared = declaredInputs(workflow, options);
  const own = ownFields(options);
  return {
    name: asToolName(baseName(workflow)),
    description: `Start the ${baseName(workflow)} workflow.`,
    fields: { ...(declared ?? { inputs: INPUTS_FIELD }), ...own },
    item(args) {
      if (!declared) return { workflow_name: workflow, ...args };
      const isOwn = ([name]: [string, unknown]): boolean => Object.hasOwn(own, name);
      const inputs = Object.fromEntries(Object.entries(args).filter((entry) => !isOwn(entry)));
      return { workflow_name: workflow, ...Object.fromEntries(Object.entries(args).filter(isOwn)), inputs };
    },
  };
}

const DEFAULT_BRANCH = 'the default branch';

function fullRef(ref: string): string {
  return ref.startsWith('refs/') ? ref : `refs/heads/${ref}`;
}

/** The run's own branch or tag. Never a pull request's head, where its author decides what the workflow does. */
function runRef(run: Run, repo: Repo | undefined): string | undefined {
  return sameRepo(repo, run.repo) && /^refs\/(heads|tags)\//.test(run.ref ?? '') ? run.ref : undefined;
}

function isAboutPullRequest({ event }: Run): boolean {
  return event?.target?.kind === 'pull-request';
}

/** Tells the agent which ref the workflow runs on if the item names none. */
function describeDefaultRef(options: Options, run: Run): string {
  const chosen = options['target-ref'];
  const ref = chosen ?? runRef(run, parseRepo(options['target-repo'] ?? '') ?? run.repo) ?? DEFAULT_BRANCH;
  const elsewhere = !chosen && ownFields(options).repo ? ' (in another repository, on its default branch)' : '';
  return `It runs on ${ref}${elsewhere}${!chosen && isAboutPullRequest(run) ? ", without the pull request's changes" : ''}.`;
}

function checkRef(ref: string | undefined, { 'allowed-refs': allowed = [] }: Options, duringToolCall: boolean): void {
  if (ref === undefined) {
    // A recording by gh-aw may leave it out, and then gets the default.
    if (duringToolCall && allowed.length > 0) throw new Refusal(`"ref" is required. Use ${joinWithOr(allowed)}.`);
    return;
  }
  if (allowed.length === 0) throw new Refusal('The policy has no "allowed-refs", so leave "ref" out.');
  // Git tells refs apart by their case, so `Main` is not the branch that `main` allows.
  const isAllowed = allowed.map(fullRef).some((pattern) => {
    const [start = ''] = pattern.split('*');
    return matchesAny(fullRef(ref), [pattern]) && fullRef(ref).startsWith(start);
  });
  if (!isAllowed || !/^refs\/(heads|tags)\//.test(fullRef(ref)) || ref.includes('..'))
    throw new Refusal(`The ref ${quote(ref)} is not allowed ("allowed-refs"). Use ${joinWithOr(allowed)}.`);
}

/** The file of a workflow that the policy names with or without its extension. */
async function fetchWorkflowFile({ github, repo }: ApplyContext, workflow: string): Promise<string> {
  if (EXTENSION.test(workflow)) return workflow;
  const files = candidateFileNames(workflow);
  const paths = new Set<string>();
  const route = 'GET /repos/{owner}/{repo}/actions/workflows';
  for await (const { path } of github.list<{ path: string }>(route, repo, { key: 'workflows' })) paths.add(path);
  const file = files.find((one) => paths.has(`.github/workflows/${one}`));
  if (file) return file;
  throw new Failure(
    `${fullName(repo)} has no workflow ${joinWithOr(files)}. Check "workflows", and that the file is on the default branch.`,
  );
}

async function fetchRunCreatedAt({ github, run }: ApplyContext): Promise<string | undefined> {
  if (run.replayedFrom || !run.id) return run.replayedFrom;
  const route = 'GET /repos/{owner}/{repo}/actions/runs/{run_id}';
  return (await orUndefined(github.read<{ created_at: string }>(route, { ...run.repo, run_id: run.id }), isNotFound))
    ?.created_at;
}

/** Whether nobody has dispatched a workflow since this run was created, or ever where that time is unknown. */
async function neverDispatched(context: ApplyContext, workflow: string): Promise<boolean> {
  // Shared, so that this attempt's first dispatch is not mistaken for an earlier attempt's by its second.
  const { data } = await context.shared(`dispatches of ${workflow}`, async () => {
    const since = await fetchRunCreatedAt(context);
    const { workflow_runs: runs } = await context.github.read<{ workflow_runs: unknown[] }>(
      'GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}/runs',
      {
        ...context.repo,
        workflow_id: await fetchWorkflowFile(context, workflow),
        event: 'workflow_dispatch',
        created: since && `>=${since}`,
        per_page: 1,
      },
    );
    return { data: { none: runs.length === 0 } };
  });
  return data?.none === true;
}

async function sendDispatch(
  { github, repo }: ApplyContext,
  file: string,
  ref: string,
  given: JsonObject,
): Promise<Outcome> {
  type Started = { workflow_run_id?: number; html_url?: string } | undefined;
  const route = 'POST /repos/{owner}/{repo}/actions/workflows/{workflow_id}/dispatches';
  const inputs = Object.fromEntries(Object.entries(given).map(([name, value]) => [name, String(value)]));
  const params = { ...repo, workflow_id: file, ref, inputs };
  try {
    const started = await github
      .write<Started>(route, { ...params, return_run_details: true })
      .catch((error: unknown) =>
        // An older Enterprise server refuses the key, and so has started nothing.
        isKnownError(error, 'runDetailsUnsupported') ? github.write<Started>(route, params) : Promise.reject(error),
      );
    return { id: started?.workflow_run_id, url: started?.html_url, data: { workflow: file, ref } };
  } catch (error) {
    if (!isStatus(error, 422)) throw error;
    const { message } = error;
    const hint = isKnownError(error, 'dispatchRefMissing')
      ? 'Set "target-ref" to a branch or tag that exists.'
      : `Check that ${file} is enabled, and has a workflow_dispatch trigger with these inputs.`;
    throw new Failure(`${message.replace(/\.?$/, '.')} ${hint}`);
  }
}

export const dispatchWorkflow = defineType({
  name: 'dispatch-workflow',
  description: 'Start a workflow that has a `workflow_dispatch` trigger. The agent gets one tool for each workflow.',
  action: 'Start a workflow in',
  max: 1,
  crossRepo: true,
  resumable: false,
  fields: { workflow_name: required(text("One of the policy's `workflows`")), inputs: INPUTS_FIELD, ref: REF_FIELD },
  options: OPTIONS,
  shorthand: { list: 'workflows' },
  example: {
    item: { workflow_name: 'deploy', inputs: { environment: 'staging' } },
    options: { workflows: ['deploy'] },
  },
  permissions: () => ({ actions: 'write' }),
  tools: (options: Options) => (options.workflows ?? []).map((workflow) => toolFor(workflow, options)),
  limits: (options: Options, run) => [
    options['allowed-refs']?.length ? `Refs: ${options['allowed-refs'].join(', ')}.` : describeDefaultRef(options, run),
  ],
  reply: (item, options: Options, run) => (item.ref ? `It runs on ${item.ref}.` : describeDefaultRef(options, run)),

  checkOptions(options) {
    const { inputs = {}, 'target-ref': ref = '' } = options;
    if (/^[0-9a-f]{40}$/i.test(ref)) return '"target-ref" is a commit, and GitHub takes only a branch or a tag.';
    for (const [name, declared] of Object.entries(inputs)) {
      const taken = Object.keys(ownFields(options)).find((field) => field in declared);
      if (taken)
        return `The input "${taken}" of ${quote(name)} has the name of one of the tool's own fields. Rename it.`;
    }
    return checkWorkflowOptions(options);
  },

  async capture(item, options: Options, context) {
    const { run, repo, workspace } = context;
    const ref = item.ref ?? options['target-ref'];
    // The checkout says nothing of another repository's file, or another branch's.
    if ((repo && run.repo && !sameRepo(repo, run.repo)) || (ref && fullRef(ref) !== run.ref)) return item;
    const workflow = allowedWorkflow(item.workflow_name, options);
    const declared = declaredInputs(workflow, options);
    const inputs = checkInputs(item.inputs ?? {}, declared, { ...context, warn() {} });
    const { checkAgainstFile } = await import('./workflow-file.js');
    checkAgainstFile(inputs, workspace.dir, candidateFileNames(workflow));
    return item;
  },

  check(item, options: Options, context) {
    const workflow = allowedWorkflow(item.workflow_name, options);
    checkRef(item.ref, options, context.duringToolCall);
    const inputs = checkInputs(item.inputs ?? {}, declaredInputs(workflow, options), context);
    if (Object.keys(inputs).length > MAX_INPUTS)
      throw new Refusal(`GitHub takes at most ${MAX_INPUTS} inputs. Send fewer.`);
    return { ...item, workflow_name: workflow, inputs };
  },

  neverSent: ({ workflow_name: workflow }, _options, context) => neverDispatched(context, workflow),

  async apply({ workflow_name: workflow, inputs = {}, ref: named }, options, context) {
    const show = (ref?: string): void =>
      context.preview({ facts: { Workflow: workflow, On: ref, ...inputFacts(inputs) } });
    show();
    const chosen = named ? fullRef(named) : options['target-ref'];
    const ref =
      chosen ??
      runRef(context.run, context.repo) ??
      (await orUndefined(fetchDefaultBranch(context.github, context.repo), isNotLookedUp)) ??
      DEFAULT_BRANCH;
    show(ref);
    if (!chosen && isAboutPullRequest(context.run))
      context.warn(
        `The workflow runs on ${ref}, without the pull request's changes. To offer its branch, set "allowed-refs".`,
      );
    return sendDispatch(
      context,
      (await orUndefined(fetchWorkflowFile(context, workflow), isNotLookedUp)) ?? workflow,
      ref,
      inputs,
    );
  },
});
