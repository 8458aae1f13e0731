import { list, mapOf, object } from '../../lib/fields/composite.js';
import { required, type Shape, type Values } from '../../lib/fields/field.js';
import { integer, matching, text } from '../../lib/fields/scalars.js';
import { isForbidden, isNotFound } from '../../lib/github/errors.js';
import type { Run } from '../../lib/run-context/run.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import type { JsonObject } from '../../lib/util/json.js';
import { matchesAny } from '../../lib/util/names.js';
import { fullName, isRepoName, parseRepo, sameRepo } from '../../lib/util/repo.js';
import { count, joinWithOr, normalizeName, quote } from '../../lib/util/text.js';
import { defineType, type ToolVariant } from '../definition.js';
import { repository } from '../options.js';
import { asToolName, checkInputs, INPUTS_FIELD, INPUTS_OPTION, inputFacts } from '../shared/inputs.js';

/** GitHub allows ten top-level keys in a payload, and we use these two. */
const RESERVED_KEYS = ['workflow', 'aw_context'];
const MAX_INPUTS = 10 - RESERVED_KEYS.length;

const TOOL = {
  workflow: required(text('A name that is sent as `client_payload.workflow`.')),
  event_type: required(matching(/^.{1,100}$/, 'at most 100 characters', 'The type of the event.')),
  repository: repository('The repository that gets the event, unless the agent chooses one of `allowed_repositories`.'),
  allowed_repositories: list(
    matching((name) => name === '*' || isRepoName(name.replaceAll('*', 'x')), 'OWNER/NAME, in which * is a wildcard'),
    'The repositories that the agent may choose. `*` is a wildcard.',
  ),
  inputs: INPUTS_OPTION,
  description: text('The description of the tool, which the agent reads.'),
  max: integer('The maximum number of calls of this tool in one run. `-1` means no limit. Default: 1.', { min: -1 }),
};

// An option that is still an Actions expression is left out, even a required one.
type DispatchTool = Partial<Values<typeof TOOL>>;
type Options = { readonly tools?: Readonly<Record<string, DispatchTool>> };

function maxCalls({ max }: DispatchTool): number {
  return max === -1 ? Number.POSITIVE_INFINITY : max || 1;
}

function findTool(given: string, { tools = {} }: Options): [name: string, tool: DispatchTool] {
  const found = Object.entries(tools).find(([name]) => normalizeName(name) === normalizeName(given));
  if (found) return found;
  throw new Refusal(`The policy has no dispatch tool ${quote(given)}. Use ${joinWithOr(Object.keys(tools))}.`);
}

function allowedRepositories({ repository: defaultRepo, allowed_repositories: allowed = [] }: DispatchTool): string[] {
  return defaultRepo ? [defaultRepo, ...allowed] : allowed;
}

/** The repository for an item that names none. */
function defaultRepository(tool: DispatchTool): string | undefined {
  const all = allowedRepositories(tool);
  return tool.repository ?? (all.length === 1 ? all.find(parseRepo) : undefined);
}

function toolVariant(name: string, tool: DispatchTool, isOnlyTool: boolean): ToolVariant {
  const choice = repository(joinWithOr(allowedRepositories(tool)));
  const own: Shape = tool.allowed_repositories?.length
    ? { repository: defaultRepository(tool) ? choice : required(choice) }
    : {};
  const purpose =
    tool.description?.trim() ?? `Send the ${tool.event_type} event to ${joinWithOr(allowedRepositories(tool))}`;
  const limit =
    !isOnlyTool && Number.isFinite(maxCalls(tool))
      ? ` At most ${count(maxCalls(tool), 'call')} of this tool; the next limit is for all dispatch tools.`
      : '';
  return {
    name: asToolName(name),
    description: purpose.replace(/(?<![.!?])$/, '.') + limit,
    fields: { ...tool.inputs, ...own },
    item(args) {
      const { repository: named, ...inputs } = args;
      return { tool_name: name, ...(own.repository ? { repository: named, inputs } : { inputs: args }) };
    },
  };
}

function toolProblem(tool: DispatchTool): string | undefined {
  const names = Object.keys(tool.inputs ?? {});
  const taken = names.find((name) =>
    [...RESERVED_KEYS, tool.allowed_repositories?.length && 'repository'].includes(name),
  );
  if (allowedRepositories(tool).length === 0) return 'needs "repository" or "allowed_repositories".';
  if (taken) return `cannot have an input named "${taken}", which has another use. Rename it.`;
  return names.length > MAX_INPUTS ? `has ${names.length} inputs, and a payload holds ${MAX_INPUTS}.` : undefined;
}

/** What the receiver is told of the run that sent it. */
function senderContext({ repo, id, workflowId, event }: Run): JsonObject {
  const { kind, number } = event?.target ?? {};
  return {
    repo: repo && fullName(repo),
    run_id: id,
    workflow_id: workflowId,
    event_type: event?.name,
    item_type: kind?.replace('-', '_'),
    item_number: number?.toString(),
  };
}

export const dispatchRepository = defineType({
  name: 'dispatch-repository',
  description: 'Send a `repository_dispatch` event. The policy is a map of tool names, and the agent gets each tool.',
  action: 'Send an event to',
  max: ({ tools = {} }: Options) => Object.values(tools).reduce((sum, tool) => sum + maxCalls(tool), 0),
  resumable: false,
  fields: {
    tool_name: required(text("One of the policy's tools")),
    inputs: INPUTS_FIELD,
    repository: repository("One of the tool's repositories"),
  },
  options: {
    tools: mapOf(
      object(TOOL),
      'A map from the name of each tool to its settings. You can leave out the key `tools`, and write the names directly. Each tool needs `workflow`, `event_type`, and either `repository` or `allowed_repositories`, in which `*` is a wildcard. `workflow` is sent in the payload, together with the inputs. A tool can also have `description`, `max` (default 1) and `inputs`, which are declared like those of a custom job.',
    ),
  },
  shorthand: { rest: 'tools' },
  example: {
    item: { tool_name: 'rebuild', inputs: { reason: 'The guide changed.' } },
    options: {
      rebuild: { workflow: 'docs', event_type: 'rebuild-docs', repository: 'acme/shop', inputs: { reason: {} } },
    },
  },
  permissions: () => ({ contents: 'write' }),
  tools: ({ tools = {} }) =>
    Object.entries(tools).map(([name, tool], _index, all) => toolVariant(name, tool, all.length === 1)),
  quota: ({ tool_name: name }, options) => ({ name, max: maxCalls(findTool(name, options)[1]) }),

  checkOptions({ tools = {} }) {
    if (Object.keys(tools).length === 0)
      return 'It has no tool. Add one, such as "notify: { workflow: ci, event_type: notify, repository: OWNER/NAME }".';
    const invalid = Object.entries(tools).find(([, tool]) => toolProblem(tool));
    return invalid && `${quote(invalid[0])} ${toolProblem(invalid[1])}`;
  },

  check(item, options, context) {
    const [name, tool] = findTool(item.tool_name, options);
    const inputs = checkInputs(item.inputs ?? {}, tool.inputs ?? {}, context);
    const allowed = allowedRepositories(tool);
    // The repositories are still an unevaluated Actions expression, which the gate allows only in a preview.
    if (allowed.length === 0) return { tool_name: name, inputs, repository: item.repository ?? 'OWNER/REPO' };
    const to = item.repository ?? defaultRepository(tool);
    if (!to) throw new Refusal(`"repository" is required. Use ${joinWithOr(allowed)}.`);
    if (!matchesAny(to, allowed))
      throw new Refusal(`The repository ${to} is not allowed ("allowed_repositories"). Use ${joinWithOr(allowed)}.`);
    return { tool_name: name, inputs, repository: to };
  },

  async apply({ tool_name: name, inputs = {}, repository: to = '' }, options, { github, run, preview }) {
    const [, { workflow, event_type }] = findTool(name, options);
    const repo = parseRepo(to);
    preview({
      action: `Send an event to ${to}`,
      facts: { Event: event_type, Workflow: workflow, ...inputFacts(inputs) },
    });
    try {
      const client_payload = { workflow, ...inputs, aw_context: senderContext(run) };
      await github.write('POST /repos/{owner}/{repo}/dispatches', { ...repo, event_type, client_payload });
      return { repo: to, data: { event_type } };
    } catch (error) {
      if (sameRepo(repo, run.repo) || !(isForbidden(error) || isNotFound(error))) throw error;
      throw new Failure(
        `${error.message.replace(/\.?$/, '.')} Check that ${to} exists, and pass a token with "contents: write" there: GITHUB_TOKEN reaches only the workflow's own repository.`,
      );
    }
  },
});
