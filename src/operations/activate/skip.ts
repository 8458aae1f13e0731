/** The reasons to skip a run that depend on the repository's state. A look-up that fails throws, so no run follows it. */

import { toBoolean, toWholeNumber } from '../../lib/fields/scalars.js';
import type { GitHubReader } from '../../lib/github/port.js';
import type { Run } from '../../lib/run-context/run.js';
import { Failure, UsageError } from '../../lib/util/errors.js';
import type { Repo } from '../../lib/util/repo.js';
import { count, quote } from '../../lib/util/text.js';

interface Search {
  readonly query: string;
  readonly limit: number;
}

interface Checks {
  readonly branch: string;
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly allowPending: boolean;
}

export interface Skips {
  readonly ifMatch?: Search;
  readonly ifNoMatch?: Search;
  readonly ifCheckFailing?: Checks;
}

interface CheckRun {
  readonly name: string;
  readonly conclusion: string | null;
  readonly details_url?: string | null;
}

const FAILING = ['failure', 'cancelled', 'timed_out'];

export function parseSkips(input: (name: string) => string): Skips {
  const search = (name: string, limitName: string): Search | undefined => {
    const limit = toWholeNumber(input(limitName) || 1);
    if (limit && limit > 0) return input(name) ? { query: input(name), limit } : undefined;
    throw new UsageError(`"${limitName}" must be a whole number of at least 1, not ${quote(input(limitName))}.`);
  };
  // The name of a check may hold a comma.
  const lines = (name: string): string[] =>
    input(name)
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean);
  const allowPending = toBoolean(input('allow-pending-checks') || false);
  if (allowPending === undefined) throw new UsageError('"allow-pending-checks" must be true or false.');
  const branch = input('skip-if-check-failing');
  const checks = { branch, include: lines('include-checks'), exclude: lines('exclude-checks'), allowPending };
  return {
    ifMatch: search('skip-if-match', 'max-matches'),
    ifNoMatch: search('skip-if-no-match', 'min-matches'),
    ifCheckFailing: branch ? checks : undefined,
  };
}

async function countMatches(github: GitHubReader, { query, limit }: Search): Promise<number> {
  const found = await github.read<{ total_count: number; incomplete_results: boolean }>('GET /search/issues', {
    q: query,
    per_page: 1,
    ...(/\b(AND|OR)\b/.test(query) && { advanced_search: 'true' }),
  });
  if (found.total_count >= limit || !found.incomplete_results) return found.total_count;
  throw new Failure(`GitHub did not finish the search ${quote(query)}. Run the workflow again, or narrow the search.`);
}

async function failingChecks(github: GitHubReader, repo: Repo, run: Run, checks: Checks): Promise<string[]> {
  const { branch, include, exclude, allowPending } = checks;
  const failing = new Set<string>();
  const route = 'GET /repos/{owner}/{repo}/commits/{ref}/check-runs';
  for await (const check of github.list<CheckRun>(route, { ...repo, ref: branch }, { key: 'check_runs' })) {
    const { name, conclusion, details_url: url } = check;
    // This run's own jobs are checks of the same commit.
    if (url?.includes(`/actions/runs/${run.id}/`)) continue;
    if (exclude.includes(name) || (include.length > 0 && !include.includes(name))) continue;
    if (conclusion ? FAILING.includes(conclusion) : !allowPending) failing.add(name);
  }
  return [...failing];
}

/** Why the run is skipped, if it is. */
export async function reasonToSkip(
  github: GitHubReader,
  repo: Repo,
  run: Run,
  { ifMatch, ifNoMatch, ifCheckFailing }: Skips,
): Promise<string | undefined> {
  const has = ({ query }: Search, found: number): string => `The search ${quote(query)} has ${count(found, 'result')}`;
  if (ifMatch) {
    const found = await countMatches(github, ifMatch);
    if (found >= ifMatch.limit) return `${has(ifMatch, found)}, and "skip-if-match" skips at ${ifMatch.limit}.`;
  }
  if (ifNoMatch) {
    const found = await countMatches(github, ifNoMatch);
    if (found < ifNoMatch.limit) return `${has(ifNoMatch, found)}, and "skip-if-no-match" needs ${ifNoMatch.limit}.`;
  }
  if (!ifCheckFailing) return undefined;
  const failing = await failingChecks(github, repo, run, ifCheckFailing);
  if (failing.length === 0) return undefined;
  return `These checks of ${quote(ifCheckFailing.branch)} have not passed: ${failing.map(quote).join(', ')}.`;
}
