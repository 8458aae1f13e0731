import { isNotFound, orUndefined } from '../../lib/github/errors.js';
import type { GitHubReader } from '../../lib/github/port.js';
import { Failure } from '../../lib/util/errors.js';
import { fullName, parseRepo, type Repo } from '../../lib/util/repo.js';

/** The parts of GitHub's record of a workflow run that we read. */
export interface RunRecord {
  readonly id: number;
  /** The `run-name`, where the workflow has one. */
  readonly name?: string | null;
  readonly workflow_id: number;
  readonly path: string;
  readonly event: string;
  readonly status: string | null;
  readonly conclusion: string | null;
  readonly run_attempt?: number;
  readonly head_branch: string | null;
  readonly head_sha: string;
  readonly created_at: string;
  readonly run_started_at?: string;
  readonly updated_at: string;
  readonly actor?: { readonly login: string; readonly type: string };
  readonly html_url: string;
  readonly repository: { readonly id: number; readonly full_name: string };
  /** The pull requests that are open from the run's branch now, whatever started the run. */
  readonly pull_requests?:
    | readonly {
        readonly number: number;
        readonly base: { readonly ref: string; readonly repo: { readonly id: number } };
      }[]
    | null;
}

/** A run on GitHub. */
export interface PastRun {
  readonly repo: Repo;
  readonly record: RunRecord;
  /** The attempt that the user asked for. */
  readonly attempt: number;
  /** Its last attempt has not ended. */
  readonly isRunning: boolean;
  /** When the next attempt started, if there is one. */
  readonly until?: string;
}

export interface LocatedRun {
  readonly repo: Repo;
  readonly id: string;
  readonly attempt?: number;
}

export function latestAttempt(record: RunRecord, requestedRepo: Repo): PastRun {
  // A repository that was renamed answers under its old name too.
  const repo = parseRepo(record.repository.full_name) ?? requestedRepo;
  return { repo, record, attempt: record.run_attempt ?? 1, isRunning: record.status !== 'completed' };
}

export async function findRun(github: GitHubReader, { repo, id, attempt }: LocatedRun): Promise<PastRun> {
  const params = { ...repo, run_id: id };
  const record = await orUndefined(
    github.read<RunRecord>('GET /repos/{owner}/{repo}/actions/runs/{run_id}', params),
    isNotFound,
  );
  if (!record)
    throw new Failure(`${fullName(repo)} has no run ${id}. Check the id, and that the token may read its Actions.`);
  const latest = latestAttempt(record, repo);
  if (attempt === undefined || attempt === latest.attempt) return latest;
  if (attempt > latest.attempt)
    throw new Failure(`Run ${id} has no attempt ${attempt}. The last is ${latest.attempt}.`);
  const read = (number: number): Promise<RunRecord> =>
    github.read('GET /repos/{owner}/{repo}/actions/runs/{run_id}/attempts/{attempt_number}', {
      ...params,
      attempt_number: number,
    });
  const [{ status, conclusion, run_started_at, updated_at }, next] = await Promise.all([
    read(attempt),
    read(attempt + 1),
  ]);
  const attemptRecord = { ...record, status, conclusion, run_started_at, updated_at };
  return { ...latest, record: attemptRecord, attempt, until: next.run_started_at };
}

/** The run's workflow file in a checkout. A workflow that is not one of the repository's own files has none. */
export function workflowFileOf({ path }: RunRecord): string | undefined {
  return /^\.github\/workflows\/[^/\\]+?\.ya?ml(?=@|$)/.exec(path)?.[0];
}
