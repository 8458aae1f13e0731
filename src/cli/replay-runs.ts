import { relative } from 'node:path';
import { type ApplyResult, apply } from '../apply/apply.js';
import { Failure, UsageError } from '../base/errors.js';
import { connectionFrom, type Environment, readEventPayload, runFrom } from '../context/environment.js';
import { describeEvent, kindName } from '../context/event.js';
import type { GitHubClient } from '../github/client.js';
import { GitHubError } from '../github/errors.js';
import type { Policy } from '../policy/policy.js';
import { openRecording } from '../recording/open.js';
import { connect, inTemporaryFolder, locate } from '../runs/access.js';
import { downloadRecording } from '../runs/download.js';
import { checkoutRoot, withLaptopDefaults } from '../runs/laptop.js';
import { localPolicyFile } from '../runs/local-workflow.js';
import { findRun, type LocatedRun, type RunRecord } from '../runs/record.js';
import type { RunReference } from '../runs/reference.js';
import { eventOf, replayedRun } from '../runs/replayed-run.js';
import { type Io, say } from './io.js';
import { type ConfigOption, type ContextOptions, environmentOf } from './options.js';
import { printReceipts } from './receipts.js';

interface Options extends ConfigOption, ContextOptions {
  readonly live?: boolean;
  readonly json?: boolean;
}

/** What the runs of one call share. */
interface Replay {
  readonly github: GitHubClient;
  readonly env: Environment;
  readonly live: boolean;
  /** From `--event`. */
  readonly payload: unknown;
  readonly signal: AbortSignal;
  policyOf(record: RunRecord): Policy;
  log(message: string): void;
}

async function replayRun(located: LocatedRun, dir: string, replay: Replay): Promise<ApplyResult> {
  const { github, env, live, payload, signal, log } = replay;
  const past = await findRun(github, located);
  const { record } = past;
  const policy = replay.policyOf(record);
  const recording = await openRecording(await downloadRecording(github, past, dir));
  const { event, isClaimed } = payload
    ? { event: describeEvent(record.event, payload), isClaimed: false }
    : eventOf(record, recording.event);
  const run = { ...(await replayedRun(github, past, event)), trackerId: runFrom(env).trackerId };
  if (isClaimed && event.target) {
    const target = `${kindName(event.target.kind)} #${event.target.number}`;
    log(`The artifact says that ${target} triggered run ${record.id}. Pass --event FILE to overrule that.`);
  }
  if (record.status !== 'completed' && live)
    throw new Failure('It is still running, and may yet write the same things. Wait for it, or cancel it.');
  return apply(recording, policy, { run, connection: connectionFrom(env), staged: !live, signal, log });
}

/** One result for all runs, with the run's id in each receipt. */
function merged(results: readonly [string, ApplyResult][]): ApplyResult {
  const each = (key: 'errors' | 'warnings'): string[] =>
    results.flatMap(([id, result]) => result[key].map((message) => `Run ${id}: ${message}`));
  return {
    receipts: results.flatMap(([id, { receipts }]) => receipts.map((receipt) => ({ run: Number(id), ...receipt }))),
    errors: each('errors'),
    warnings: each('warnings'),
    temporaryIds: {},
    ok: results.every(([, { ok }]) => ok),
  };
}

/**
 * Replays runs one after another. One that cannot be replayed does not stop the rest.
 * @param policyIn loads the policy in a file, or with no file the one that stands in for it.
 */
export async function replayRuns(
  references: readonly RunReference[],
  options: Options,
  io: Io,
  policyIn: (file?: string) => Policy,
): Promise<void> {
  const given = options.config ? policyIn(options.config) : undefined;
  const payload = options.event && readEventPayload(options.event);
  const env = withLaptopDefaults(environmentOf(options, io), io.cwd, references.find((run) => run.server)?.server);
  const runs = locate(references, env);
  const [signal, log] = [io.interruption(), (message: string): void => say(io, message)];
  const policyOf = (record: RunRecord): Policy => {
    const file = given ? undefined : localPolicyFile(record, checkoutRoot(io.env, io.cwd));
    if (file) log(`The policy is the one in ${relative(io.cwd, file)}.`);
    return given ?? policyIn(file);
  };
  const replay = { github: connect(env, { log, signal }), env, live: !!options.live, payload, signal, log, policyOf };

  const results: [string, ApplyResult][] = [];
  for (const run of runs) {
    if (runs.length > 1 && !options.json) io.stdout.write(`${results.length > 0 ? '\n' : ''}Run ${run.id}\n\n`);
    try {
      const result = await inTemporaryFolder((dir) => replayRun(run, dir, replay));
      results.push([run.id, result]);
      if (!options.json) printReceipts(result, false, io, 'run the same command');
    } catch (error) {
      const goesOn =
        error instanceof Failure || error instanceof GitHubError || (error instanceof UsageError && runs.length > 1);
      if (!goesOn) throw error;
      log(`Run ${run.id} was not replayed. ${error.message}`);
      io.fail();
    }
  }
  if (options.json && results.length > 0) printReceipts(merged(results), true, io);
}
