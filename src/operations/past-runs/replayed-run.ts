import { parse } from 'yaml';
import { isNotFound, isUnreadable, orUndefined } from '../../lib/github/errors.js';
import type { GitHubReader } from '../../lib/github/port.js';
import type { Recording } from '../../lib/recording/open.js';
import { kindName, type TargetKind, type TriggerEvent } from '../../lib/run-context/event.js';
import { type Run, workflowIdOf } from '../../lib/run-context/run.js';
import { asString, dig } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import { itemDigest } from '../../pipeline/gate/gate.js';
import { type PastRun, type RunRecord, workflowFileOf } from './record.js';

/** What each event can be about. The others have no target. */
const KINDS: readonly [RegExp, readonly TargetKind[]][] = [
  [/^issues$/, ['issue']],
  [/^issue_comment$/, ['issue', 'pull-request']],
  [/^(pull_request|check_|workflow_run$)/, ['pull-request']],
  [/^discussion/, ['discussion']],
];

/** The event that the artifact claims, if it is plausible for this run, without fields that such an event lacks. */
function plausibleEvent({ event: name }: RunRecord, recorded: TriggerEvent | undefined): TriggerEvent | undefined {
  const kinds = KINDS.find(([pattern]) => pattern.test(name))?.[1] ?? [];
  if (recorded?.name !== name || !recorded.target || !kinds.includes(recorded.target.kind)) return undefined;
  if (!Number.isSafeInteger(recorded.target.number) || recorded.target.number < 1) return undefined;
  return /^(issue|discussion)/.test(name) ? { name, target: recorded.target, people: [] } : recorded;
}

/**
 * Rebuilds the run's event from GitHub's record. The record does not name an issue or discussion, so that comes from
 * the recording, and `warning` tells the user so.
 */
export function rebuildEvent(record: RunRecord, recorded?: TriggerEvent): { event: TriggerEvent; warning?: string } {
  const { id, event: name, head_branch: branch, head_sha: sha } = record;
  const onPull = name.startsWith('pull_request');
  const pulls = onPull ? (record.pull_requests ?? []).filter(({ base }) => base.repo.id === record.repository.id) : [];
  const claim = plausibleEvent(record, recorded);
  const pull = pulls.length === 1 ? pulls[0] : pulls.find(({ number }) => number === claim?.target?.number);
  const event: TriggerEvent = {
    name,
    target: pull ? { kind: 'pull-request', number: pull.number } : claim?.target,
    headSha: onPull ? sha : claim?.headSha,
    baseBranch: pull?.base.ref ?? claim?.baseBranch,
    releaseTag: (name === 'release' && branch) || undefined,
    people: [],
  };
  if (!event.target && /^(issue|discussion|pull_request)/.test(name)) {
    const key = onPull ? 'pull_request' : name.replace(/s$|_comment$/, '');
    const advice = `Pass --event FILE with its payload, or at least {"${key}":{"number":N}}.`;
    return { event, warning: `Neither GitHub nor the artifact says what triggered run ${id}. ${advice}` };
  }
  if (!claim?.target || claim.target.number === pull?.number) return { event };
  const into = claim.baseBranch ? `, into ${quote(claim.baseBranch)},` : '';
  const claimText = `The artifact says that ${kindName(claim.target.kind)} #${claim.target.number}${into} triggered run ${id}`;
  const conflict = pull ? `, but GitHub says #${pull.number}, which is used` : '';
  return { event, warning: `${claimText}${conflict}. Pass --event FILE to overrule that.` };
}

/**
 * A clean recording passed the run's own gate unchanged, so hashing its stored items gives their original keys.
 * The current gate may sanitize them differently: the policy, the release or an issue's assignees may have changed since.
 */
export function withRecordedDigests(recording: Recording): Recording {
  const entries = recording.entries.map((entry) =>
    'value' in entry ? { ...entry, digest: itemDigest(entry.value) } : entry,
  );
  return { ...recording, entries };
}

async function fetchNameFromFile(github: GitHubReader, { repo, record }: PastRun): Promise<string | undefined> {
  const path = workflowFileOf(record);
  // With this event, the record's commit is the pull request's, and the workflow was not read from it.
  if (!path || record.event === 'pull_request_target') return undefined;
  const params = { ...repo, path, ref: record.head_sha };
  const file = await orUndefined(github.read('GET /repos/{owner}/{repo}/contents/{path}', params), isUnreadable);
  const content = asString(dig(file, 'content'));
  if (!content) return undefined;
  return String(dig(parse(Buffer.from(content, 'base64').toString(), { logLevel: 'silent' }), 'name') ?? path);
}

/**
 * `GITHUB_WORKFLOW` as the run had it. The record's name may be a `run-name`, and the workflow may have been renamed
 * since, so if the two differ, the name is read from the workflow file at the run's commit.
 */
async function fetchWorkflowName(github: GitHubReader, run: PastRun): Promise<string> {
  const { name, workflow_id, path } = run.record;
  const route = 'GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}';
  const currentName = asString(
    dig(await orUndefined(github.read(route, { ...run.repo, workflow_id }), isNotFound), 'name'),
  );
  if (currentName !== undefined && currentName === name) return currentName;
  return (await fetchNameFromFile(github, run)) ?? currentName ?? name ?? path;
}

/** The ref that the record's commit was on. A pull request's branch may be a fork's, so its name is not used. */
async function fetchRef(
  github: GitHubReader,
  { repo, record }: PastRun,
  event: TriggerEvent,
): Promise<string | undefined> {
  const [{ name, target }, branch] = [event, record.head_branch];
  if (name.startsWith('pull_request')) return target && `refs/pull/${target.number}/head`;
  if (!branch) return undefined;
  // The record calls a tag a branch too.
  const findTag = (): Promise<unknown> =>
    orUndefined(
      github.read('GET /repos/{owner}/{repo}/git/ref/{ref}', { ...repo, ref: `tags/${branch}` }),
      isUnreadable,
    );
  const isTag = name === 'release' || (['push', 'create', 'workflow_dispatch'].includes(name) && (await findTag()));
  return `refs/${isTag ? 'tags' : 'heads'}/${branch}`;
}

/** Rebuilds the run's context as its write job saw it, so that items get their original keys. */
export async function fetchRunContext(github: GitHubReader, past: PastRun, event: TriggerEvent): Promise<Run> {
  const { repo, record } = past;
  return {
    repo,
    serverUrl: new URL(record.html_url).origin,
    id: String(record.id),
    attempt: (record.run_attempt ?? 1) + 1,
    workflow: await fetchWorkflowName(github, past),
    workflowId: workflowIdOf(record.path),
    sha: record.head_sha,
    ref: await fetchRef(github, past, event),
    event,
    replayedFrom: record.created_at,
  };
}
