import type { Io } from './io.js';
import { runProgram } from './program.js';
import * as serve from './serve.js';

/** The command line without the other commands. An agent waits for `serve` to start, so it is bundled by itself. */
export function runCli(args: readonly string[], io: Io): Promise<number> {
  return runProgram({ serve: async () => serve }, args, io);
}
