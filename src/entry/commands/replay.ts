import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { type Recording, recordingOf } from '../../lib/recording/open.js';
import { connectionFrom, runFrom } from '../../lib/run-context/environment.js';
import { workspaceAt } from '../../lib/run-context/workspace.js';
import { UsageError } from '../../lib/util/errors.js';
import { withGhToken, withRemote } from '../../operations/past-runs/local-auth.js';
import { looksLikeRun, readRunReferences } from '../../operations/past-runs/reference.js';
import { apply } from '../../pipeline/apply/apply.js';
import { samplesOf } from '../../pipeline/gate/samples.js';
import { previewPolicy } from '../../policy/load.js';
import type { Policy } from '../../policy/policy.js';
import { type Io, say } from './io.js';
import {
  approvalFor,
  type ConfigOption,
  type ContextOptions,
  environmentWithFlags,
  optionalPolicy,
  requiredPolicy,
  withApiUrl,
  withConfig,
  withContext,
  withExamples,
} from './options.js';
import { printReceipts, withStagedNote } from './receipts.js';
import { openRecordingArgument, RECORDING_ARGUMENT } from './recordings.js';

interface Options extends ConfigOption, ContextOptions {
  readonly live?: boolean;
  readonly approve?: string;
  readonly json?: boolean;
  readonly samples?: boolean;
  readonly stdin?: boolean;
}

function loadReplayPolicy(options: Options, io: Io): Policy {
  const policy = options.live || options.samples ? requiredPolicy(options, io) : optionalPolicy(options, io);
  if (!policy) say(io, 'There is no policy, so this previews under the default limits. Pass --config FILE for yours.');
  return policy ?? previewPolicy();
}

function samplesRecording(policy: Policy): Recording {
  const items = samplesOf(policy).map(({ item }) => item);
  if (items.length === 0)
    throw new UsageError('The policy has no samples. Give a type a "samples" list of tool arguments.');
  return recordingOf(items);
}

async function replayLocal(path: string | undefined, options: Options, io: Io): Promise<void> {
  const policy = loadReplayPolicy(options, io);
  // A preview looks things up only where the user has named a repository and a token.
  const given = environmentWithFlags(options, io);
  const env = options.live ? withGhToken(withRemote(given, io.cwd), io.cwd) : given;
  const recording = path === undefined ? samplesRecording(policy) : await openRecordingArgument(path, io);
  const currentRun = runFrom(env);
  const claimed = !currentRun.event && recording.event?.target;
  if (claimed)
    say(io, `The recording says that #${claimed.number} triggered its run. Pass --event FILE to overrule that.`);
  const result = await apply(recording, policy, {
    run: { ...currentRun, event: currentRun.event ?? recording.event },
    connection: connectionFrom(env),
    staged: !options.live,
    approve: approvalFor(policy, options),
    workspace: options.samples ? workspaceAt(io.cwd, env) : undefined,
    signal: io.interruption(),
    log: (message) => say(io, message),
  });
  await printReceipts(withStagedNote(result, options.live), options.json, io, 'run the same command');
}

async function replay(args: readonly string[], options: Options, io: Io): Promise<void> {
  const isNamed = args.length > 0 || options.stdin;
  if (options.samples && (isNamed || options.live)) {
    throw new UsageError('--samples only previews, and takes no recording. Leave out the recording and --live.');
  }
  if (!options.samples && !isNamed) throw new UsageError('Name a recording or a run, or pass --samples.');
  const isLocal = args.length < 2 && args.every((word) => !looksLikeRun(word) || existsSync(word));
  if (isLocal && !options.stdin) return replayLocal(args[0], options, io);
  if (!options.stdin && !args.every(looksLikeRun))
    throw new UsageError('Name one recording, or else only runs: their ids or URLs.');

  const references = await readRunReferences(args, options.stdin ? io.stdin : undefined);
  if (references.length === 0) {
    if (options.json) io.stdout.write('{ "receipts": [] }\n');
    return say(io, 'warning: Standard input names no run.');
  }
  if (options.approve && options.approve !== 'all' && references.length > 1) {
    throw new UsageError("--approve names one run's lines. Replay one run at a time.");
  }
  const { replayRuns } = await import('./replay-runs.js');
  await replayRuns(references, options, io, () => loadReplayPolicy(options, io));
}

export function define(command: Command, io: Io): void {
  withApiUrl(withContext(withConfig(command)))
    .summary('preview or write a recording or a past run')
    .description(
      'Shows what a recording would write to GitHub. It writes only if you add --live. You need no token to preview a local recording. If you name a past run, its recording is downloaded, and what that run already wrote is not written again.',
    )
    .argument('[recording|runs...]', `${RECORDING_ARGUMENT}; or the ids or URLs of past runs`)
    .option('--live', 'write to GitHub')
    .option(
      '--approve <lines>',
      'the lines to write, such as 1-3,5 or all; --live needs this if the policy has threat-detection',
    )
    .option('--samples', 'preview the samples of the policy instead of a recording')
    .option('--stdin', 'read the ids or URLs of runs from standard input, one per line')
    .option('--json', 'print the result of each item as JSON')
    .action((args: string[], options) => replay(args, options, io));
  withExamples(
    command,
    'replay recording --config policy.yml',
    'replay --samples --config policy.yml',
    'replay https://github.com/acme/shop/actions/runs/1234567890 --live',
  );
}
