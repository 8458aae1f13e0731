import { basename } from 'node:path';
import type { GitHubReader } from '../../lib/github/port.js';
import { workflowIdOf } from '../../lib/run-context/run.js';
import { UsageError } from '../../lib/util/errors.js';
import { fullName, type Repo } from '../../lib/util/repo.js';
import { didYouMean, quote } from '../../lib/util/text.js';
import { type Period, searchRange } from './dates.js';
import { latestAttempt, type PastRun, type RunRecord } from './record.js';
import type { RunSummary } from './run-summary.js';

/** GitHub lists no more than this many runs for a filter. */
export const MAX_RUNS = 1000;
const CONCURRENCY = 4;

interface ListedWorkflow {
  readonly id: number;
  readonly name: string;
  readonly path: string;
}

/** The workflow with this file, or with this id or name. `triage.md` stands for what it compiles to. */
async function findWorkflow(github: GitHubReader, repo: Repo, query: string): Promise<ListedWorkflow> {
  const all: ListedWorkflow[] = [];
  const route = 'GET /repos/{owner}/{repo}/actions/workflows';
  for await (const workflow of github.list<ListedWorkflow>(route, repo, { key: 'workflows' })) all.push(workflow);
  const found =
    all.find(({ path }) => basename(path) === basename(query).replace(/\.md$/, '.lock.yml')) ??
    all.find(({ path }) => workflowIdOf(path) === (workflowIdOf(query) ?? query)) ??
    all.find(({ name }) => name.toLowerCase() === query.toLowerCase());
  if (found) return found;
  const ids = all.map(({ path, name }) => workflowIdOf(path) ?? name);
  throw new UsageError(`${fullName(repo)} has no workflow ${quote(query)}.${didYouMean(query, ids)}`);
}

/** A repository's runs, newest first. A page is fetched only when the caller gets that far. */
export async function* listRuns(
  github: GitHubReader,
  repo: Repo,
  { workflow, period }: { readonly workflow?: string; readonly period: Period },
): AsyncIterable<PastRun> {
  const created = searchRange(period);
  const id = workflow === undefined ? undefined : (await findWorkflow(github, repo, workflow)).id;
  const records = github.list<RunRecord>(
    id ? 'GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}/runs' : 'GET /repos/{owner}/{repo}/actions/runs',
    { ...repo, ...(id && { workflow_id: id }), ...(created && { created }) },
    { key: 'workflow_runs', maxPages: MAX_RUNS / 100 },
  );
  // A run that starts meanwhile shifts the pages, so the same run can be listed twice.
  const seen = new Set<number>();
  for await (const record of records) {
    if (!seen.has(record.id)) yield latestAttempt(record, repo);
    seen.add(record.id);
  }
}

/** Reads runs a few at a time, until `count` of them are kept. `read` returns undefined to skip a run. */
export async function summarizeRuns<T>(
  runs: AsyncIterable<T> | Iterable<T>,
  count: number,
  read: (run: T) => Promise<RunSummary | undefined>,
): Promise<RunSummary[]> {
  const kept: RunSummary[] = [];
  let batch: T[] = [];
  const readBatch = async (): Promise<void> => {
    // Every download has to end before an error lets the caller remove their folder.
    for (const result of await Promise.allSettled(batch.map(read))) {
      if (result.status === 'rejected') throw result.reason;
      const run = result.value;
      if (run && !kept.some(({ id, attempt }) => id === run.id && attempt === run.attempt)) kept.push(run);
    }
    batch = [];
  };
  for await (const run of runs) {
    batch.push(run);
    if (batch.length >= Math.min(CONCURRENCY, count - kept.length)) await readBatch();
    if (kept.length >= count) break;
  }
  await readBatch();
  return kept;
}
