import { found, refuse } from '../errors.js';
import type { Workflow } from '../model.js';
import type { FakeRepo } from '../repo.js';
import { type Call, type Json, ok, page, route } from '../route.js';

type WorkflowDispatch = { ref: string; inputs?: Json; return_run_details?: boolean };

const WORKFLOWS = '/repos/{owner}/{repo}/actions/workflows';

export function findWorkflow({ repo, param }: Call): Workflow {
  return found(repo.workflows.find(({ id, file }) => [String(id), file].includes(param('workflow_id'))));
}

function showWorkflow(repo: FakeRepo, { id, nodeId, name, file }: Workflow): Json {
  const html_url = `${repo.htmlUrl}/actions/workflows/${file}`;
  return { id, node_id: nodeId, name, path: `.github/workflows/${file}`, state: 'active', html_url };
}

function checkInputs(workflow: Workflow, inputs: Json): void {
  const declared = workflow.inputs ?? refuse(422, "Workflow does not have 'workflow_dispatch' trigger");
  const unexpected = Object.keys(inputs).filter((name) => !Object.hasOwn(declared, name));
  if (unexpected.length > 0) refuse(422, `Unexpected inputs provided: ${JSON.stringify(unexpected)}`);
  for (const [name, { required }] of Object.entries(declared)) {
    if (required && inputs[name] === undefined) refuse(422, `Required input '${name}' not provided`);
  }
}

export const workflowRoutes = [
  route(`GET ${WORKFLOWS}`, 'actions', (call) =>
    page(call, call.repo.workflows, (workflow) => showWorkflow(call.repo, workflow), 'workflows'),
  ),
  route(`GET ${WORKFLOWS}/{workflow_id}`, 'actions', (call) => ok(showWorkflow(call.repo, findWorkflow(call)))),
  route<WorkflowDispatch>(`POST ${WORKFLOWS}/{workflow_id}/dispatches`, 'actions', (call) => {
    const { repo, caller } = call;
    const { ref, inputs = {}, return_run_details } = call.body;
    const workflow = findWorkflow(call);
    const branch = ref.replace(/^refs\/(heads|tags)\//, '');
    const exists =
      branch === repo.settings.defaultBranch || repo.git.tip(branch) || repo.git.refs().has(`refs/tags/${branch}`);
    if (!exists) refuse(422, `No ref found for: ${ref}`);
    checkInputs(workflow, inputs);
    repo.dispatches.push({ kind: 'workflow', workflow: workflow.file, ref, inputs });
    const cause = { workflow: workflow.file, event: 'workflow_dispatch', branch, actor: caller.login };
    const { id } = repo.addRun({ ...cause, status: 'queued', conclusion: null });
    if (!return_run_details) return { status: 204 };
    return ok({
      workflow_run_id: id,
      run_url: `${repo.apiUrl}/actions/runs/${id}`,
      html_url: `${repo.htmlUrl}/actions/runs/${id}`,
    });
  }),
  route<{ event_type: string; client_payload?: Json }>(
    'POST /repos/{owner}/{repo}/dispatches',
    'contents',
    ({ repo, body }) => {
      repo.dispatches.push({ kind: 'repository', eventType: body.event_type, payload: body.client_payload ?? {} });
      return { status: 204 };
    },
  ),
];
