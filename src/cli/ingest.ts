import type { Command } from 'commander';
import { runFrom } from '../context/environment.js';
import { workspaceAt } from '../context/workspace.js';
import { ingest } from '../ingest/ingest.js';
import { ingestHeadline } from '../report/ingest-summary.js';
import { printableJson } from '../report/printable.js';
import { type Io, say } from './io.js';
import {
  type ConfigOption,
  type ContextOptions,
  environmentOf,
  requiredPolicy,
  withConfig,
  withContext,
  withExamples,
} from './options.js';
import { RECORDING_ARGUMENT, recordingAt } from './recordings.js';

interface Options extends ConfigOption, ContextOptions {
  readonly out?: string;
  readonly strict?: boolean;
}

async function run(path: string, options: Options, io: Io): Promise<void> {
  const policy = requiredPolicy(options, io);
  const env = environmentOf(options, io);
  const recording = await recordingAt(path, io);
  const workspace = workspaceAt(io.cwd, env, recording.path);
  const { result, failed } = await ingest(recording, policy, { ...options, run: runFrom(env), workspace });

  // One item a line, each written by itself, so that a large result is never held twice.
  for (const [index, [name, list]] of Object.entries(result).entries()) {
    io.stdout.write(`${index === 0 ? '{' : ','}"${name}":[`);
    for (const [at, entry] of list.entries()) io.stdout.write(`${at === 0 ? '' : ','}\n  ${printableJson(entry)}`);
    io.stdout.write(list.length > 0 ? '\n]' : ']');
  }
  io.stdout.write('}\n');
  say(io, ingestHeadline(result));
  if (failed) io.fail();
}

export function define(command: Command, io: Io): void {
  withContext(withConfig(command))
    .summary('validate and sanitize a recording')
    .description('Validates and sanitizes a recording, and prints {"items", "errors", "warnings"}.')
    .argument('<recording>', RECORDING_ARGUMENT)
    .option('--out <folder>', 'write the clean recording there')
    .option('--strict', 'exit 1 if any line is rejected')
    .action((path: string, options) => run(path, options, io));
  withExamples(command, 'ingest recording --config policy.yml --out clean');
}
