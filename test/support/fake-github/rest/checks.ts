import { forbid } from '../access.js';
import { found, refuse } from '../errors.js';
import type { Check } from '../model.js';
import type { FakeRepo } from '../repo.js';
import { created, type Json, ok, route } from '../route.js';

type Output = NonNullable<Check['output']>;
type NewCheck = { name: string; head_sha: string; conclusion?: string; external_id?: string; output?: Output };

const CHECKS = '/repos/{owner}/{repo}/check-runs';

export function showCheck(repo: FakeRepo, { id = 1, name, conclusion, externalId, output }: Check, sha: string): Json {
  const { title = null, summary = null, annotations = [] } = output ?? {};
  return {
    id,
    name,
    conclusion,
    head_sha: sha,
    status: conclusion ? 'completed' : 'in_progress',
    external_id: externalId ?? null,
    html_url: `${repo.htmlUrl}/runs/${id}`,
    output: { title, summary, annotations_count: annotations.length },
  };
}

function checkSizes({ summary = '', text = '' }: Output = {}): void {
  if (Math.max(Buffer.byteLength(summary), Buffer.byteLength(text)) > 65_535) refuse(422, 'Validation Failed');
}

export const checkRoutes = [
  route<NewCheck>(`POST ${CHECKS}`, 'checks', ({ repo, caller, body }) => {
    if (caller.kind !== 'app') refuse(403, 'You must authenticate via a GitHub App.');
    const { name, head_sha: ref, conclusion = null, external_id: externalId, output } = body;
    if (repo.resolve(ref) !== ref) refuse(422, `No commit found for SHA: ${ref}`);
    checkSizes(output);
    const check = { id: repo.site.entity('CR').id, ref, name, conclusion, externalId, output };
    repo.checks.push(check);
    return created(showCheck(repo, check, ref));
  }),
  route(`GET ${CHECKS}/{check_run_id}`, 'checks', ({ repo, param }) => {
    const check = found(repo.checks.find(({ id }) => id === Number(param('check_run_id'))));
    return ok(showCheck(repo, check, check.ref));
  }),
  route<{ output?: Output }>(`PATCH ${CHECKS}/{check_run_id}`, 'checks', ({ repo, param, body: { output } }) => {
    const check = found(repo.checks.find(({ id }) => id === Number(param('check_run_id'))));
    checkSizes(output);
    check.output = { ...output, annotations: [...(check.output?.annotations ?? []), ...(output?.annotations ?? [])] };
    return ok(showCheck(repo, check, check.ref));
  }),
];

export const agentTaskRoutes = [
  route<Json>('POST /agents/repos/{owner}/{repo}/tasks', null, ({ repo, caller, body }) => {
    const isGranted = caller.permissions['agent-tasks'] === 'write';
    if (!caller.copilot || !isGranted || !repo.settings.copilot) forbid(caller);
    const id = `task-${repo.agentTasks.push(body)}`;
    return created({ id, state: 'queued', created_at: repo.site.now(), html_url: `${repo.htmlUrl}/tasks/${id}` });
  }),
];
