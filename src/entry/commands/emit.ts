import type { Command } from 'commander';
import { UsageError } from '../../lib/util/errors.js';
import type { JsonObject } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import { Recorder } from '../../pipeline/collector/recorder.js';
import { printable } from '../../pipeline/render/printable.js';
import { type CollectorOptions, collectorSettings, withRecordingDir } from './collector-settings.js';
import type { Io } from './io.js';
import { withExamples } from './options.js';

/** `--name value` and `--name=value`. A name that comes more than once makes a list. */
function fieldsFrom(args: readonly string[]): JsonObject {
  const fields = new Map<string, string[]>();
  for (let index = 0; index < args.length; index++) {
    const [, name, joined] = /^--([^=]+)(?:=(.*))?$/s.exec(args[index] ?? '') ?? [];
    if (!name)
      throw new UsageError(`Expected --FIELD before ${quote(args[index])}. Put a value with spaces in quotes.`);
    const value = joined ?? args[++index];
    if (value === undefined) throw new UsageError(`--${name} needs a value.`);
    fields.set(name, [...(fields.get(name) ?? []), value]);
  }
  return Object.fromEntries([...fields].map(([name, values]) => [name, values.length > 1 ? values : values[0]]));
}

async function emit(type: string, args: readonly string[], options: CollectorOptions, io: Io): Promise<void> {
  // Everything after the type is read in pairs, so that a value such as "--help" stays a value.
  const { config = options.config, dir = options.dir, ...fields } = fieldsFrom(args);
  if (Array.isArray(config) || Array.isArray(dir)) throw new UsageError('Give --config and --dir once each.');
  const settings = collectorSettings({ config: config as string | undefined, dir: dir as string | undefined }, io);
  io.stdout.write(`${printable(await new Recorder(settings).call(type, fields))}\n`);
}

export function define(command: Command, io: Io): void {
  withRecordingDir(command)
    .summary('record one item from a shell script')
    .description(
      'Adds one item to a recording, with the same checks as for an agent. It exits with code 1 if the item is refused. To give a list, repeat the field.',
    )
    .usage('<type> [options] [--FIELD VALUE...]')
    .argument('<type>', 'the type of the item, such as create-issue')
    .argument('[fields...]', 'the fields of the item, such as --title TEXT')
    .passThroughOptions()
    .action((type: string, args: string[], options) =>
      args[0] === '--help' ? command.help() : emit(type, args, options, io),
    );
  withExamples(
    command,
    'emit create-issue --config policy.yml --dir recording --title "Flaky test" --body "It times out." --labels ci',
  );
}
