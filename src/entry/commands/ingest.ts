import type { Command } from 'commander';
import { runFrom } from '../../lib/run-context/environment.js';
import { workspaceAt } from '../../lib/run-context/workspace.js';
import { type IngestResult, ingest } from '../../pipeline/ingest.js';
import { ingestHeadline } from '../../pipeline/render/ingest-summary.js';
import { printableJson } from '../../pipeline/render/printable.js';
import { type Io, say, writeChunks } from './io.js';
import {
  type ConfigOption,
  type ContextOptions,
  environmentWithFlags,
  requiredPolicy,
  withConfig,
  withContext,
  withExamples,
} from './options.js';
import { openRecordingArgument, RECORDING_ARGUMENT } from './recordings.js';

interface Options extends ConfigOption, ContextOptions {
  readonly out?: string;
  readonly strict?: boolean;
}

/** The result as JSON with one entry a line, in chunks. */
function* resultJson(result: IngestResult): Generator<string> {
  for (const [index, [name, list]] of Object.entries(result).entries()) {
    yield `${index === 0 ? '{' : ','}"${name}":[`;
    for (const [at, entry] of list.entries()) yield `${at === 0 ? '' : ','}\n  ${printableJson(entry)}`;
    yield list.length > 0 ? '\n]' : ']';
  }
  yield '}\n';
}

async function run(path: string, options: Options, io: Io): Promise<void> {
  const policy = requiredPolicy(options, io);
  const env = environmentWithFlags(options, io);
  const recording = await openRecordingArgument(path, io);
  const workspace = workspaceAt(io.cwd, env, recording.path);
  const { result, failed } = await ingest(recording, policy, { ...options, run: runFrom(env), workspace });

  await writeChunks(io, resultJson(result));
  say(io, ingestHeadline(result));
  if (failed) io.fail();
}

export function define(command: Command, io: Io): void {
  withContext(withConfig(command))
    .summary('validate and sanitize a recording')
    .description(
      'Checks a recording against the policy, and removes secrets and unsafe text from it. It prints the accepted items, the errors and the warnings as JSON. It writes nothing to GitHub.',
    )
    .argument('<recording>', RECORDING_ARGUMENT)
    .option('--out <folder>', 'save the clean recording in this folder')
    .option('--strict', 'exit with code 1 if any line is rejected')
    .action((path: string, options) => run(path, options, io));
  withExamples(command, 'ingest recording --config policy.yml --out clean');
}
