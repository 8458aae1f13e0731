import { unlessMissing } from '../../lib/github/errors.js';
import { Failure } from '../../lib/util/errors.js';
import { fullName } from '../../lib/util/repo.js';
import { either } from '../../lib/util/text.js';
import type { ApplyContext } from '../context.js';

const ENDING = /(\.lock)?\.ya?ml$/;

/** `deploy` for `deploy.lock.yml`. */
export function stemOf(workflow: string): string {
  return workflow.replace(ENDING, '');
}

/** The names that a workflow's file may have, in order of preference. */
export function fileNamesOf(workflow: string): string[] {
  return ENDING.test(workflow) ? [workflow] : ['.lock.yml', '.yml', '.yaml'].map((ending) => workflow + ending);
}

/** The file of a workflow that the policy names with or without its ending. */
export async function fileOf({ github, repo }: ApplyContext, workflow: string): Promise<string> {
  if (ENDING.test(workflow)) return workflow;
  const files = fileNamesOf(workflow);
  const paths = new Set<string>();
  const route = 'GET /repos/{owner}/{repo}/actions/workflows';
  for await (const { path } of github.list<{ path: string }>(route, repo, { key: 'workflows' })) paths.add(path);
  const file = files.find((one) => paths.has(`.github/workflows/${one}`));
  if (file) return file;
  throw new Failure(
    `${fullName(repo)} has no workflow ${either(files)}. Check "workflows", and that the file is on the default branch.`,
  );
}

async function runCreatedAt({ github, run }: ApplyContext): Promise<string | undefined> {
  if (run.replayedFrom || !run.id) return run.replayedFrom;
  const route = 'GET /repos/{owner}/{repo}/actions/runs/{run_id}';
  return (await unlessMissing(github.read<{ created_at: string }>(route, { ...run.repo, run_id: run.id })))?.created_at;
}

/** Whether nobody has dispatched a workflow since this run was created, or ever where that time is unknown. */
export async function neverDispatched(context: ApplyContext, workflow: string): Promise<boolean> {
  // Asked once, or this attempt's first dispatch would count against its second.
  const { data } = await context.shared(`dispatches of ${workflow}`, async () => {
    const since = await runCreatedAt(context);
    const { workflow_runs: runs } = await context.github.read<{ workflow_runs: unknown[] }>(
      'GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}/runs',
      {
        ...context.repo,
        workflow_id: await fileOf(context, workflow),
        event: 'workflow_dispatch',
        created: since && `>=${since}`,
        per_page: 1,
      },
    );
    return { data: { none: runs.length === 0 } };
  });
  return data?.none === true;
}
