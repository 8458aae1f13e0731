import type { Command } from 'commander';
import { connectionFrom, ghAwVariable, runFrom } from '../../lib/run-context/environment.js';
import { splitList } from '../../lib/util/names.js';
import { apply } from '../../pipeline/apply/apply.js';
import { parseTemporaryIds } from '../../pipeline/apply/created-refs.js';
import { type Io, say } from './io.js';
import {
  type ConfigOption,
  type ContextOptions,
  environmentWithFlags,
  requiredPolicy,
  withApiUrl,
  withConfig,
  withContext,
  withExamples,
} from './options.js';
import { printReceipts } from './receipts.js';
import { openRecordingArgument, RECORDING_ARGUMENT } from './recordings.js';

interface Options extends ConfigOption, ContextOptions {
  readonly types?: string;
  readonly staged?: boolean;
  readonly strict?: boolean;
  readonly json?: boolean;
}

async function run(path: string, options: Options, io: Io): Promise<void> {
  const policy = requiredPolicy(options, io);
  const env = environmentWithFlags(options, io);
  const run = runFrom(env);
  const result = await apply(await openRecordingArgument(path, io), policy, {
    run,
    connection: connectionFrom(env),
    types: splitList(options.types ?? ''),
    staged: options.staged || ghAwVariable(env, 'SAFE_OUTPUTS_STAGED') === 'true',
    strict: options.strict,
    temporaryIds: parseTemporaryIds(ghAwVariable(env, 'TEMPORARY_ID_MAP') ?? '', run.repo),
    signal: io.interruption(),
    log: (message) => say(io, message),
  });
  await printReceipts(result, options.json, io, 'run the same command');
}

export function define(command: Command, io: Io): void {
  withApiUrl(withContext(withConfig(command)))
    .summary('write a recording to GitHub')
    .description(
      'Checks each item of a recording against the policy, and writes the allowed items to GitHub. It uses the token in $GITHUB_TOKEN or $GH_TOKEN. If you apply the same recording again, what is already there is not written twice.',
    )
    .argument('<recording>', RECORDING_ARGUMENT)
    .option('--types <a,b>', 'apply only these types, separated by commas')
    .option('--staged', 'show a preview, and write nothing')
    .option('--strict', 'exit with code 1 if any line is rejected')
    .option('--json', 'print the result of each item as JSON')
    .action((path: string, options) => run(path, options, io));
  withExamples(command, 'apply clean --config policy.yml --repo acme/shop');
}
