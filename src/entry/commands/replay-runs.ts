import { relative } from 'node:path';
import type { GitHubClient } from '../../lib/github/client.js';
import { GitHubError } from '../../lib/github/errors.js';
import { connectionFrom, type Environment, readEventPayload, runFrom } from '../../lib/run-context/environment.js';
import { describeEvent } from '../../lib/run-context/event.js';
import { Failure, UsageError } from '../../lib/util/errors.js';
import { fullName } from '../../lib/util/repo.js';
import { connect, explainError, inTemporaryFolder, locate } from '../../operations/past-runs/access.js';
import { downloadRecording } from '../../operations/past-runs/download.js';
import { findCheckout, withGhToken, withRemote } from '../../operations/past-runs/local-auth.js';
import {
  type LocalWorkflow,
  loadLocalPolicy,
  readLocalWorkflow,
  trackerIdOf,
} from '../../operations/past-runs/local-workflow.js';
import { fetchPeople } from '../../operations/past-runs/people.js';
import { findRun, type LocatedRun, type PastRun } from '../../operations/past-runs/record.js';
import type { RunReference } from '../../operations/past-runs/reference.js';
import { fetchRunContext, rebuildEvent, withRecordedDigests } from '../../operations/past-runs/replayed-run.js';
import { type ApplyResult, apply } from '../../pipeline/apply/apply.js';
import { policyInEnvironment } from '../../policy/load.js';
import type { Policy } from '../../policy/policy.js';
import { type Io, say } from './io.js';
import {
  approvalFor,
  type ConfigOption,
  type ContextOptions,
  environmentWithFlags,
  optionalPolicy,
} from './options.js';
import { printReceipts, withStagedNote } from './receipts.js';

interface Options extends ConfigOption, ContextOptions {
  readonly live?: boolean;
  readonly approve?: string;
  readonly json?: boolean;
}

/** What all runs of one `replay` command share. */
interface Replay {
  readonly io: Io;
  readonly github: GitHubClient;
  readonly env: Environment;
  readonly live: boolean;
  readonly approve?: string;
  /** From `--config`. */
  readonly configPolicy?: Policy;
  /** From `--event`. */
  readonly payload: unknown;
  readonly signal: AbortSignal;
  defaultPolicy(): Policy;
  log(message: string): void;
}

function loadRunPolicy({ repo, record }: PastRun, workflow: LocalWorkflow | undefined, replay: Replay): Policy {
  const { io, configPolicy, live, log } = replay;
  if (configPolicy) return configPolicy;
  const local = workflow && loadLocalPolicy(workflow, io.env);
  if (local) {
    log(`The policy is the one in ${relative(io.cwd, local.file)}.`);
    for (const warning of local.policy.warnings) log(`warning: ${warning}`);
    return local.policy;
  }
  if (!live || policyInEnvironment(io.env)) return replay.defaultPolicy();
  throw new UsageError(
    `There is no policy. Pass --config FILE, or run this in a clone of ${fullName(repo)} whose ${record.path} has one.`,
  );
}

function allowsContext({ settings: { mentions } }: Policy): boolean {
  return typeof mentions === 'object' && mentions.enabled && mentions['allow-context'];
}

async function replayRun(located: LocatedRun, dir: string, replay: Replay): Promise<ApplyResult> {
  const { io, github, env, live, payload, signal, log } = replay;
  const past = await findRun(github, located);
  const { record } = past;
  if (past.isRunning && live)
    throw new Failure('It is still running, and may yet write the same things. Wait for it, or cancel it.');
  const root = findCheckout([located.repo, past.repo], io.env, io.cwd);
  const workflow = root === undefined ? undefined : readLocalWorkflow(record, root);
  const policy = loadRunPolicy(past, workflow, replay);
  const { recording, isClean, isGhAws } = await downloadRecording(github, past, dir);

  const { event, warning } = payload
    ? { event: describeEvent(record.event, payload) }
    : rebuildEvent(record, recording.event);
  const people = !payload && allowsContext(policy) ? await fetchPeople(github, past, event) : event.people;
  const trackerId = runFrom(env).trackerId ?? trackerIdOf(workflow);
  const run = {
    ...(await fetchRunContext(github, past, { ...event, people })),
    trackerId,
    calledId: runFrom(env).calledId,
  };

  if (warning) log(warning);
  if (isGhAws)
    log("warning: This is gh-aw's artifact. What gh-aw wrote has none of our markers, so --live writes it again.");
  const result = await apply(isClean ? withRecordedDigests(recording) : recording, policy, {
    run,
    connection: connectionFrom(env),
    staged: !live,
    approve: approvalFor(policy, replay),
    signal,
    log,
  });
  return withStagedNote(result, live);
}

/** One result for all runs, with the run's id in each receipt. */
function mergeResults(results: readonly [string, ApplyResult][]): ApplyResult {
  const each = (key: 'errors' | 'warnings'): string[] =>
    results.flatMap(([id, result]) => result[key].map((message) => `Run ${id}: ${message}`));
  return {
    receipts: results.flatMap(([id, { receipts }]) => receipts.map((receipt) => ({ run: Number(id), ...receipt }))),
    errors: each('errors'),
    warnings: each('warnings'),
    temporaryIds: {},
    staged: results.every(([, { staged }]) => staged),
    ok: results.every(([, { ok }]) => ok),
  };
}

/**
 * Replays runs one after another. One that cannot be replayed does not stop the rest.
 * @param defaultPolicy is for a run whose workflow is not in the local checkout.
 */
export async function replayRuns(
  references: readonly RunReference[],
  options: Options,
  io: Io,
  defaultPolicy: () => Policy,
): Promise<void> {
  const configPolicy = options.config ? optionalPolicy(options, io) : undefined;
  const payload = options.event && readEventPayload(options.event);
  if (payload && references.length > 1) throw new UsageError("--event is one run's trigger. Replay one run at a time.");
  const withRepo = withRemote(environmentWithFlags(options, io), io.cwd, references.find((run) => run.server)?.server);
  const runs = locate(references, withRepo);
  const env = withGhToken(withRepo, io.cwd);
  const [signal, log] = [io.interruption(), (message: string): void => say(io, message)];
  const github = connect(env, { log, signal });
  const replay = {
    io,
    github,
    env,
    live: !!options.live,
    approve: options.approve,
    configPolicy,
    payload,
    signal,
    defaultPolicy,
    log,
  };

  const results: [string, ApplyResult][] = [];
  for (const run of runs) {
    try {
      if (signal.aborted) throw new Failure('The command was interrupted.');
      const result = await inTemporaryFolder((dir) => replayRun(run, dir, replay));
      if (runs.length > 1 && !options.json) io.stdout.write(`${results.length > 0 ? '\n' : ''}Run ${run.id}\n\n`);
      results.push([run.id, result]);
      if (!options.json) await printReceipts(result, false, io, 'run the same command');
    } catch (error) {
      const canContinue =
        error instanceof Failure || error instanceof GitHubError || (error instanceof UsageError && runs.length > 1);
      if (!canContinue) throw error;
      log(`Run ${run.id} was not replayed. ${explainError(error)}`);
      io.fail();
    }
  }
  if (!options.json) return;
  if (results.length > 0) await printReceipts(mergeResults(results), true, io);
  else io.stdout.write('{ "receipts": [] }\n');
}
