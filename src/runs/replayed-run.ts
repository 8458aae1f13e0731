import { parse } from 'yaml';
import { asString, dig } from '../base/json.js';
import type { TargetKind, TriggerEvent } from '../context/event.js';
import { type Run, workflowIdOf } from '../context/run.js';
import { isForbidden, isNotFound, unlessMissing } from '../github/errors.js';
import type { GitHubReader } from '../github/port.js';
import { type PastRun, type RunRecord, workflowFileOf } from './record.js';

/** What each event can be about. The others have no target. */
const KINDS: readonly [RegExp, readonly TargetKind[]][] = [
  [/^issues$/, ['issue']],
  [/^issue_comment$/, ['issue', 'pull-request']],
  [/^(pull_request|check_|workflow_run$)/, ['pull-request']],
  [/^discussion/, ['discussion']],
];

/** The run's event by its record. That does not say which issue it was about, so there the recording's word is taken. */
export function eventOf(record: RunRecord, told?: TriggerEvent): { event: TriggerEvent; isClaimed: boolean } {
  const { event: name, head_branch: branch, head_sha: sha } = record;
  const onPull = name.startsWith('pull_request');
  const pulls = onPull ? (record.pull_requests ?? []).filter(({ base }) => base.repo.id === record.repository.id) : [];
  const kinds = KINDS.find(([pattern]) => pattern.test(name))?.[1] ?? [];
  const claim = told?.name === name && told.target && kinds.includes(told.target.kind) ? told : undefined;
  const pull = pulls.length === 1 ? pulls[0] : pulls.find(({ number }) => number === claim?.target?.number);
  const event: TriggerEvent = {
    name,
    target: pull ? { kind: 'pull-request', number: pull.number } : claim?.target,
    headSha: onPull ? sha : claim?.headSha,
    baseBranch: pull?.base.ref ?? claim?.baseBranch,
    releaseTag: (name === 'release' && branch) || undefined,
    people: [],
  };
  return { event, isClaimed: !pull && claim !== undefined };
}

async function nameInFile(github: GitHubReader, { repo, record }: PastRun): Promise<string | undefined> {
  const path = workflowFileOf(record);
  if (!path) return undefined;
  try {
    const params = { ...repo, path, ref: record.head_sha };
    const { content } = await github.read<{ content: string }>('GET /repos/{owner}/{repo}/contents/{path}', params);
    return String(dig(parse(Buffer.from(content, 'base64').toString(), { logLevel: 'silent' }), 'name') ?? path);
  } catch (error) {
    if (isNotFound(error) || isForbidden(error)) return undefined;
    throw error;
  }
}

/**
 * `GITHUB_WORKFLOW` as the run had it. The record's name may be a `run-name`, and the workflow may have been renamed
 * since, so where the two differ the file of that time decides.
 */
async function workflowName(github: GitHubReader, run: PastRun): Promise<string> {
  const { name, workflow_id, path } = run.record;
  const route = 'GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}';
  const present = asString(dig(await unlessMissing(github.read(route, { ...run.repo, workflow_id })), 'name'));
  if (present !== undefined && present === name) return present;
  return (await nameInFile(github, run)) ?? present ?? name ?? path;
}

/** The ref that the record's commit was on. A pull request's branch may be a fork's, so its name is not used. */
function refOf({ head_branch: branch }: RunRecord, { name, target }: TriggerEvent): string | undefined {
  if (name.startsWith('pull_request')) return target && `refs/pull/${target.number}/head`;
  return branch ? `refs/${name === 'release' ? 'tags' : 'heads'}/${branch}` : undefined;
}

/** The run as its own write job knew it, so that items get the keys that they had there. */
export async function replayedRun(github: GitHubReader, past: PastRun, event: TriggerEvent): Promise<Run> {
  const { repo, record } = past;
  return {
    repo,
    serverUrl: new URL(record.html_url).origin,
    id: String(record.id),
    attempt: (record.run_attempt ?? 1) + 1,
    workflow: await workflowName(github, past),
    workflowId: workflowIdOf(record.path),
    sha: record.head_sha,
    ref: refOf(record, event),
    event,
    replayedFrom: record.created_at,
  };
}
