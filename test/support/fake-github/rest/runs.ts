import { found, refuse } from '../errors.js';
import type { Artifact, Run } from '../model.js';
import type { FakeRepo } from '../repo.js';
import { byTime, type Call, type Json, ok, page, type Reply, route } from '../route.js';
import { showRepo, showUser } from './shapes.js';
import { findWorkflow } from './workflows.js';

const ACTIONS = '/repos/{owner}/{repo}/actions';
const RUN = `${ACTIONS}/runs/{run_id}`;

function showPull(repo: FakeRepo, number: number): Json {
  const { id, head, base } = repo.pull(number);
  const side = (ref: string): Json => ({ ref, repo: showRepo(repo) });
  return { id, number, head: side(head), base: side(base) };
}

function showRun(repo: FakeRepo, run: Run): Json {
  const workflow = repo.workflows.find(({ file }) => file === run.workflow);
  return {
    id: run.id,
    node_id: run.nodeId,
    name: run.runName ?? workflow?.name,
    workflow_id: workflow?.id,
    path: `.github/workflows/${run.workflow}`,
    display_title: run.title,
    run_number: repo.runs.findIndex(({ id }) => id === run.id) + 1,
    run_attempt: run.attempt,
    event: run.event,
    status: run.status,
    conclusion: run.conclusion,
    head_branch: run.branch,
    head_sha: run.sha,
    actor: showUser(run.actor),
    triggering_actor: showUser(run.actor),
    created_at: run.createdAt,
    run_started_at: run.attemptsStartedAt?.[run.attempt - 1] ?? run.createdAt,
    updated_at: run.updatedAt,
    url: `${repo.apiUrl}/actions/runs/${run.id}`,
    html_url: `${repo.htmlUrl}/actions/runs/${run.id}`,
    pull_requests: (run.pulls ?? []).map((number) => showPull(repo, number)),
    repository: showRepo(repo),
    head_repository: showRepo(repo),
  };
}

function showJob(repo: FakeRepo, run: Run, { id, name, conclusion = run.conclusion }: Run['jobs'][number]): Json {
  const html_url = `${repo.htmlUrl}/actions/runs/${run.id}/job/${id}`;
  const progress = { status: conclusion ? 'completed' : 'in_progress', conclusion, started_at: run.createdAt };
  return { id, name, run_id: run.id, run_attempt: run.attempt, head_sha: run.sha, html_url, ...progress };
}

function showArtifact(repo: FakeRepo, { id, nodeId, name, zip, expired, createdAt, runId }: Artifact): Json {
  const url = `${repo.apiUrl}/actions/artifacts/${id}`;
  const file = { size_in_bytes: zip.length, archive_download_url: `${url}/zip`, expired };
  return { id, node_id: nodeId, name, url, ...file, created_at: createdAt, workflow_run: { id: runId } };
}

/** GitHub's search syntax: `>=A`, `<A`, `A..B`, `A..*` or one day. A date without a time covers the whole day. */
function inRange(time: string, range: string): boolean {
  const compare = (bound: string): number => {
    if (Number.isNaN(Date.parse(bound))) refuse(422, `"${bound}" is not a recognized date/time format.`);
    return Math.sign(Date.parse(bound.length === 10 ? time.slice(0, 10) : time) - Date.parse(bound));
  };
  const [from = '', to] = range.split('..');
  if (to !== undefined) return (from === '*' || compare(from) >= 0) && (to === '*' || compare(to) <= 0);
  const bound = range.replace(/^[<>]=?/, '');
  return (range.slice(0, -bound.length) || '=').includes('<=>'.charAt(compare(bound) + 1));
}

function listRuns(call: Call, runs: Run[]): Reply {
  const { actor, branch, event, status, created, head_sha } = call.query;
  const matching = runs.filter(
    (run) =>
      (actor ?? run.actor) === run.actor &&
      (branch ?? run.branch) === run.branch &&
      (event ?? run.event) === run.event &&
      (head_sha ?? run.sha) === run.sha &&
      (!status || [run.status, run.conclusion].includes(status)) &&
      (!created || inRange(run.createdAt, created)),
  );
  return page(call, byTime(call, matching, 'desc'), (run) => showRun(call.repo, run), 'workflow_runs');
}

function findRun({ repo, param }: Call): Run {
  const run = found(repo.runs.find(({ id }) => id === Number(param('run_id'))));
  const attempt = Number(param('attempt_number') || run.attempt);
  return found(attempt >= 1 && attempt <= run.attempt ? { ...run, attempt } : undefined);
}

function listJobs(call: Call): Reply {
  const run = findRun(call);
  return page(call, run.jobs, (job) => showJob(call.repo, run, job), 'jobs');
}

function listArtifacts(call: Call, artifacts: Artifact[]): Reply {
  const matching = artifacts.filter(({ name }) => (call.query.name ?? name) === name).reverse();
  return page(call, matching, (artifact) => showArtifact(call.repo, artifact), 'artifacts');
}

function findArtifact({ repo, param }: Call): Artifact {
  return found(repo.artifacts.find(({ id }) => id === Number(param('artifact_id'))));
}

export const runRoutes = [
  route(`GET ${ACTIONS}/runs`, 'actions', (call) => listRuns(call, call.repo.runs)),
  route(`GET ${ACTIONS}/workflows/{workflow_id}/runs`, 'actions', (call) => {
    const { file } = findWorkflow(call);
    return listRuns(
      call,
      call.repo.runs.filter(({ workflow }) => workflow === file),
    );
  }),
  route(`GET ${RUN}`, 'actions', (call) => ok(showRun(call.repo, findRun(call)))),
  route(`GET ${RUN}/attempts/{attempt_number}`, 'actions', (call) => ok(showRun(call.repo, findRun(call)))),
  route(`GET ${RUN}/jobs`, 'actions', listJobs),
  route(`GET ${RUN}/attempts/{attempt_number}/jobs`, 'actions', listJobs),
  route(`GET ${ACTIONS}/jobs/{job_id}`, 'actions', ({ repo, param }) => {
    const jobs = repo.runs.flatMap((run) => run.jobs.map((job) => showJob(repo, run, job)));
    return ok(found(jobs.find(({ id }) => id === Number(param('job_id')))));
  }),
  route(`GET ${RUN}/artifacts`, 'actions', (call) => {
    const { id } = findRun(call);
    return listArtifacts(
      call,
      call.repo.artifacts.filter(({ runId }) => runId === id),
    );
  }),
  route(`GET ${ACTIONS}/artifacts`, 'actions', (call) => listArtifacts(call, call.repo.artifacts)),
  route(`GET ${ACTIONS}/artifacts/{artifact_id}`, 'actions', (call) => ok(showArtifact(call.repo, findArtifact(call)))),
  route(`GET ${ACTIONS}/artifacts/{artifact_id}/{archive_format}`, 'actions', (call) => {
    if (!call.caller.login) refuse(401, 'Requires authentication');
    if (call.param('archive_format') !== 'zip') refuse(404, 'Not Found');
    const { id, expired } = findArtifact(call);
    if (expired) refuse(410, 'Artifact has expired');
    return { status: 302, headers: { location: `${call.repo.site.storageUrl}/${id}.zip` } };
  }),
];
