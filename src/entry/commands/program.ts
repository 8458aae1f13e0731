import { Command, CommanderError } from 'commander';
import { Failure, messageOf, Refusal, UsageError } from '../../lib/util/errors.js';
import { NAME, VERSION } from '../../lib/util/product.js';
import { type Io, say } from './io.js';

interface CommandModule {
  define(command: Command, io: Io): void;
}

export type Commands = Readonly<Record<string, () => Promise<CommandModule>>>;

/** Runs a command line. Returns 2 for invalid arguments or an invalid policy, 1 for a failure, and otherwise 0. */
export async function runProgram(commands: Commands, args: readonly string[], io: Io): Promise<number> {
  const program = new Command(NAME)
    .description(
      "Lets an AI agent ask for issues, comments and pull requests without having a write token. The agent's requests are saved in a recording. Your policy decides which of them are written to GitHub.",
    )
    .version(VERSION)
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError('(add --help for the options and an example)')
    .configureOutput({ writeOut: (text) => io.stdout.write(text), writeErr: (text) => io.stderr.write(text) })
    .addHelpText(
      'after',
      `\nExamples:\n  ${NAME} init triage --runtime OWNER/safe-outputs@v1\n  ${NAME} replay recording --config policy.yml\n  ${NAME} compile --help`,
    );
  const all = Object.entries(commands);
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
