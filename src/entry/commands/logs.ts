import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { toWholeNumber } from '../../lib/fields/scalars.js';
import { GitHubError } from '../../lib/github/errors.js';
import { Failure, messageOf, UsageError } from '../../lib/util/errors.js';
import { count, quote } from '../../lib/util/text.js';
import {
  affectsAllRuns,
  connect,
  explainError,
  inTemporaryFolder,
  locate,
  requireRepo,
} from '../../operations/past-runs/access.js';
import { isWithin, type Period, parsePeriod } from '../../operations/past-runs/dates.js';
import { listRuns, MAX_RUNS, summarizeRuns } from '../../operations/past-runs/list-runs.js';
import { withGhToken, withRemote } from '../../operations/past-runs/local-auth.js';
import { findRun, type LocatedRun, type PastRun } from '../../operations/past-runs/record.js';
import { looksLikeRun, type RunReference, readRunReferences } from '../../operations/past-runs/reference.js';
import { downloadRunSummary, type RunSummary } from '../../operations/past-runs/run-summary.js';
import { runsTable, sumRuns } from '../../operations/past-runs/table.js';
import { printableJson } from '../../pipeline/render/printable.js';
import { type Io, say, wantsColour } from './io.js';
import { type ContextOptions, environmentWithFlags, withApiUrl, withExamples } from './options.js';

const DEFAULT_COUNT = 10;

interface Options extends ContextOptions {
  readonly count?: string;
  readonly engine?: string;
  readonly staged: boolean;
  readonly startDate?: string;
  readonly endDate?: string;
  readonly output?: string;
  readonly stdin?: boolean;
  readonly json?: boolean;
}

/** The arguments, checked. With no `references`, runs are listed. */
interface Query {
  readonly references?: readonly RunReference[];
  readonly workflow?: string;
  readonly period: Period;
  readonly limit: number;
}

async function buildQuery(args: readonly string[], options: Options, io: Io): Promise<Query> {
  const period = parsePeriod(options.startDate, options.endDate, new Date());
  const limit = options.count === undefined ? undefined : (toWholeNumber(options.count) ?? 0);
  if (limit !== undefined && limit < 1) throw new UsageError(`--count must be 1 or more, not ${quote(options.count)}.`);
  if (!options.stdin && args.length < 2 && !args.some(looksLikeRun))
    return { workflow: args[0], period, limit: limit ?? DEFAULT_COUNT };
  if (!options.stdin && !args.every(looksLikeRun))
    throw new UsageError('Name one workflow, or else only runs: their ids or URLs.');
  const references = await readRunReferences(args, options.stdin ? io.stdin : undefined);
  return { references, period, limit: limit ?? references.length };
}

function isWanted(run: RunSummary, { references, workflow }: Query, { engine, staged }: Options): boolean {
  // Among all of a repository's runs, most are of workflows that have no agent.
  if (run.artifact === 'none' && !references && !workflow) return false;
  return (staged || !run.staged) && (!engine || run.engine?.toLowerCase() === engine.toLowerCase());
}

function createOutputFolder(path: string, io: Io): string {
  const dir = resolve(io.cwd, path);
  try {
    mkdirSync(dir, { recursive: true });
  } catch (error) {
    throw new UsageError(`Cannot keep the downloads in ${path}: ${messageOf(error)}.`);
  }
  return dir;
}

async function fetchSummaries(query: Query, options: Options, io: Io): Promise<RunSummary[]> {
  const env = withRemote(
    environmentWithFlags(options, io),
    io.cwd,
    query.references?.find((run) => run.server)?.server,
  );
  const named = query.references && locate(query.references, env);
  const source = named ?? requireRepo(env, 'Listing runs');
  const outputDir = options.output && createOutputFolder(options.output, io);
  const showProgress = (line: string): void => void (io.stderr.isTTY && io.stderr.write(`\r\u001b[K${line}`));
  const log = (message: string): void => {
    showProgress('');
    say(io, message);
  };
  const signal = io.interruption();
  const github = connect(withGhToken(env, io.cwd), { log, signal });
  let read = 0;

  const summarize = async (wanted: PastRun | LocatedRun, temporary: string): Promise<RunSummary | undefined> => {
    const past = 'record' in wanted ? wanted : await findRun(github, wanted);
    if (!isWithin(query.period, past.record.created_at)) return undefined;
    // A run that has not ended may yet replace its artifact, so its download is not cached.
    const run = await downloadRunSummary(
      github,
      past,
      outputDir && past.record.status === 'completed' ? outputDir : temporary,
    );
    if (signal.aborted) return undefined;
    if (run.problem && (named || run.artifact !== 'none')) log(`warning: Run ${run.id}: ${run.problem}`);
    if (run.artifact === 'unreadable') io.fail();
    showProgress(`Read ${count(++read, 'run')}…`);
    return isWanted(run, query, options) ? run : undefined;
  };
  const reportAndContinue = (error: unknown): undefined => {
    if (!(error instanceof Failure || (error instanceof GitHubError && !affectsAllRuns(error)))) throw error;
    if (signal.aborted) return;
    log(explainError(error));
    io.fail();
  };
  const runs = Array.isArray(source) ? source : listRuns(github, source, query);
  const found = await inTemporaryFolder((dir) =>
    summarizeRuns<PastRun | LocatedRun>(runs, query.limit, async (run) => {
      const result = await summarize(run, dir).catch(reportAndContinue);
      if (signal.aborted) throw new Failure('The command was interrupted.');
      return result;
    }),
  )
    .catch((error: unknown) => Promise.reject(error instanceof GitHubError ? new Failure(explainError(error)) : error))
    .finally(() => showProgress(''));
  if (!named && read >= MAX_RUNS && found.length < query.limit)
    log(`warning: Only the newest ${count(MAX_RUNS, 'run')} were searched. Name a workflow, or pass --end-date.`);
  return found;
}

async function logs(args: readonly string[], options: Options, io: Io): Promise<void> {
  const query = await buildQuery(args, options, io);
  const isEmpty = query.references?.length === 0;
  const runs = isEmpty ? [] : await fetchSummaries(query, options, io);
  if (runs.length === 0)
    say(io, isEmpty ? 'warning: Standard input names no run.' : 'No run with a recording matches.');
  if (options.json) io.stdout.write(`${printableJson({ runs, totals: sumRuns(runs) }, 2)}\n`);
  else if (runs.length > 0) io.stdout.write(runsTable(runs, wantsColour(io)));
}

export function define(command: Command, io: Io): void {
  withApiUrl(command)
    .summary('list past runs with their cost and outputs')
    .description(
      'Downloads the recordings of past workflow runs. For each run, it prints the time, the cost, and what the agent asked for.',
    )
    .argument(
      '[workflow|runs...]',
      'the file or name of one workflow, or the ids or URLs of runs (default: all runs that have a recording)',
    )
    .option('--repo <owner/name>', 'the repository (default: $GITHUB_REPOSITORY, or the git remote)')
    .option('-c, --count <n>', `the maximum number of runs (default: ${DEFAULT_COUNT}, or all runs that you name)`)
    .option('--engine <id>', 'show only the runs of this engine')
    .option('--no-staged', 'leave out staged runs')
    .option(
      '--start-date <date>',
      'show only runs since this date, such as 2025-03-31, or this long ago, such as -12h, -1d or -1mo2w3d',
    )
    .option('--end-date <date>', 'show only runs until this date, in the same format')
    .option('-o, --output <dir>', 'keep the downloads in this folder, and reuse those that are already in it')
    .option('--stdin', 'read the ids or URLs of runs from standard input, one per line')
    .option('--json', 'print the runs and totals as JSON')
    .action((args: string[], options) => logs(args, options, io));
  withExamples(command, 'logs triage --start-date -1w', 'logs 1234567890 -o runs --json');
}
