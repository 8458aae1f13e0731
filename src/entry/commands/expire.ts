import type { Command } from 'commander';
import { connectionFrom, runFrom } from '../../lib/run-context/environment.js';
import { expire } from '../../operations/expire/expire.js';
import { expireHeadline, expiryLine } from '../../operations/expire/report.js';
import { printable, printableJson } from '../../pipeline/render/printable.js';
import { type Io, say } from './io.js';
import { type ContextOptions, environmentWithFlags, withApiUrl, withExamples } from './options.js';

interface Options extends ContextOptions {
  readonly staged?: boolean;
  readonly json?: boolean;
}

async function run(options: Options, io: Io): Promise<void> {
  const env = environmentWithFlags(options, io);
  const result = await expire({
    run: runFrom(env),
    connection: connectionFrom(env),
    staged: options.staged,
    signal: io.interruption(),
    log: (message) => say(io, message),
  });
  const { receipts } = result;
  const lines = [...receipts.map(expiryLine), expireHeadline(result)];
  io.stdout.write(`${options.json ? printableJson({ receipts }, 2) : printable(lines.join('\n'))}\n`);
  for (const warning of result.warnings) say(io, `warning: ${warning}`);
  for (const error of result.errors) say(io, error);
  if (!result.ok) io.fail();
}

export function define(command: Command, io: Io): void {
  withApiUrl(command.option('--repo <owner/name>', 'the repository (default: $GITHUB_REPOSITORY)'))
    .summary('close expired issues, pull requests and discussions')
    .description(
      'Closes the issues, pull requests and discussions whose "expires" time has passed, and adds a comment to each. It uses the token in $GITHUB_TOKEN or $GH_TOKEN, and closes only what the same account or app created.',
    )
    .option('--staged', 'list what has expired, and close nothing')
    .option('--json', 'print the result of each item as JSON')
    .action((options) => run(options, io));
  withExamples(command, 'expire --repo acme/shop --staged');
}
