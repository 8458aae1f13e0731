import type { Command } from 'commander';
import { apply } from '../apply/apply.js';
import { UsageError } from '../base/errors.js';
import { connectionFrom, runFrom } from '../context/environment.js';
import { workspaceAt } from '../context/workspace.js';
import { samplesOf } from '../gate/samples.js';
import { previewPolicy } from '../policy/load.js';
import type { Policy } from '../policy/policy.js';
import { type Recording, recordingOf } from '../recording/open.js';
import { type Io, say } from './io.js';
import {
  type ConfigOption,
  type ContextOptions,
  environmentOf,
  optionalPolicy,
  requiredPolicy,
  withApiUrl,
  withConfig,
  withContext,
  withExamples,
} from './options.js';
import { printReceipts } from './receipts.js';
import { RECORDING_ARGUMENT, recordingAt } from './recordings.js';

interface Options extends ConfigOption, ContextOptions {
  readonly live?: boolean;
  readonly json?: boolean;
  readonly samples?: boolean;
}

function policyFor(options: Options, io: Io): Policy {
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

async function replay(path: string | undefined, options: Options, io: Io): Promise<void> {
  if (options.samples && (path !== undefined || options.live)) {
    throw new UsageError('--samples only previews, and takes no recording. Leave out the recording and --live.');
  }
  if (!options.samples && path === undefined) throw new UsageError('Name a recording, or pass --samples.');
  const policy = policyFor(options, io);
  const env = environmentOf(options, io);
  const recording = path === undefined ? samplesRecording(policy) : await recordingAt(path, io);
  const own = runFrom(env);
  const claimed = !own.event && recording.event?.target;
  if (claimed)
    say(io, `The recording says that #${claimed.number} triggered its run. Pass --event FILE to overrule that.`);
  const result = await apply(recording, policy, {
    run: { ...own, event: own.event ?? recording.event },
    connection: connectionFrom(env),
    staged: !options.live,
    workspace: options.samples ? workspaceAt(io.cwd, env) : undefined,
    signal: io.interruption(),
    log: (message) => say(io, message),
  });
  printReceipts(result, options.json, io, 'run the same command');
}

export function define(command: Command, io: Io): void {
  withApiUrl(withContext(withConfig(command)))
    .summary('preview a recording, or write it with --live')
    .description('Shows what a recording would write. It needs no token, and writes only with --live.')
    .argument('[recording]', RECORDING_ARGUMENT)
    .option('--live', 'write to GitHub')
    .option('--samples', "preview the policy's samples")
    .option('--json', 'print the receipts as JSON')
    .action((path: string | undefined, options) => replay(path, options, io));
  withExamples(command, 'replay recording --config policy.yml', 'replay --samples --config policy.yml');
}
