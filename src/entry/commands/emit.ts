import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { decodeText } from '../../lib/util/decode.js';
import { UsageError } from '../../lib/util/errors.js';
import { readTextFile } from '../../lib/util/files.js';
import type { JsonObject } from '../../lib/util/json.js';
import { normalizeName, quote } from '../../lib/util/text.js';
import { Recorder } from '../../pipeline/collector/recorder.js';
import { printable } from '../../pipeline/render/printable.js';
import { type CollectorOptions, collectorSettings, withRecordingDir } from './collector-settings.js';
import { type Io, say } from './io.js';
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

/** Replaces `NAME-file` by the field `NAME` with that file's text, unless the tool has a field of the longer name. */
async function withFileContents(fields: JsonObject, known: readonly string[], io: Io): Promise<JsonObject> {
  const isKnown = (name: string): boolean => known.some((one) => normalizeName(one) === normalizeName(name));
  const entries: [string, unknown][] = [];
  for (const [key, value] of Object.entries(fields)) {
    const name = /^(.+)-file$/.exec(key)?.[1];
    if (!name || isKnown(key) || !isKnown(name)) {
      // The value may be someone else's text, so a dash must not make us read anything.
      if (value === '-') say(io, `warning: --${key} is recorded as "-". To read standard input, use --${key}-file -.`);
      entries.push([key, value]);
      continue;
    }
    if (typeof value !== 'string' || Object.hasOwn(fields, name))
      throw new UsageError(`Give only one --${name} or --${key}.`);
    const warn = (message: string): void => say(io, `warning: ${message}`);
    const text = value === '-' ? decodeText(await buffer(io.stdin)).text : readTextFile(value, 'file', warn);
    entries.push([name, text.replaceAll('\r\n', '\n')]);
  }
  return Object.fromEntries(entries);
}

async function emit(type: string, args: readonly string[], options: CollectorOptions, io: Io): Promise<void> {
  // Everything after the type is read in pairs, so that a value such as "--help" stays a value.
  const { config = options.config, dir = options.dir, ...fields } = fieldsFrom(args);
  if (Array.isArray(config) || Array.isArray(dir)) throw new UsageError('Give --config and --dir once each.');
  const settings = collectorSettings({ config: config as string | undefined, dir: dir as string | undefined }, io);
  const recorder = new Recorder(settings);
  const reply = await recorder.call(type, await withFileContents(fields, recorder.fieldsOf(type), io));
  io.stdout.write(`${printable(reply)}\n`);
}

export function define(command: Command, io: Io): void {
  withRecordingDir(command)
    .summary('record one item from a shell script')
    .description(
      'Adds one item to a recording, with the same checks as for an agent. It exits with code 1 if the item is refused. To give a list, repeat the field. To read a field from a file, write --FIELD-file PATH, where - is standard input.',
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
    'emit create-issue --config policy.yml --dir recording --title "Weekly report" --body-file report.md',
  );
}
