import { Command, CommanderError } from 'commander';
import { Failure, messageOf, Refusal, UsageError } from '../../lib/util/errors.js';
import { NAME, VERSION } from '../../lib/util/product.js';
import { type Io, say } from './io.js';

interface CommandModule {
  define(command: Command, io: Io): void;
}

/** Each command is loaded only when it is called, or for the help. */
const COMMANDS: Readonly<Record<string, () => Promise<CommandModule>>> = {
  init: () => import('./init.js'),
  serve: () => import('./serve.js'),
  emit: () => import('./emit.js'),
  ingest: () => import('./ingest.js'),
  apply: () => import('./apply.js'),
  replay: () => import('./replay.js'),
  sanitize: () => import('./sanitize.js'),
  check: () => import('./check.js'),
  expire: () => import('./expire.js'),
  logs: () => import('./logs.js'),
  compile: () => import('./compile.js'),
  migrate: () => import('./migrate.js'),
  run: () => import('./run.js'),
  mcp: () => import('./mcp.js'),
};

/** Runs a command line. Returns 2 for invalid arguments or an invalid policy, 1 for a failure, and otherwise 0. */
export async function runCli(args: readonly string[], io: Io): Promise<number> {
  const program = new Command(NAME)
    .description(
      "Lets an AI agent ask for issues, comments and pull requests without having a write token. The agent's requests are saved in a recording. Your policy decides which of them are written to GitHub.",
    )
    .version(VERSION)
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError('(add --help for the options and an example)')
    .configureOutput({ writeOut: (text) => io.stdout.write(text), writeErr: (text) => io.stderr.write(text) })
    .addHelpText('after', `\nExample:\n  ${NAME} replay recording --config policy.yml`);
  const all = Object.entries(COMMANDS);
  const called = all.filter(([name]) => name === args[0]);
  try {
    for (const [name, load] of called.length > 0 ? called : all) (await load()).define(program.command(name), io);
    await program.parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const expected = error instanceof UsageError || error instanceof Refusal || error instanceof Failure;
    say(io, expected ? error.message : `${NAME} stopped: ${messageOf(error)}`);
    return error instanceof UsageError ? 2 : 1;
  }
}
