import * as emit from './emit.js';
import * as ingest from './ingest.js';
import type { Io } from './io.js';
import { type Commands, runProgram } from './program.js';

/** The commands that write a recording. An agent or its job waits for them, so they have a bundle of their own. */
const COMMANDS: Commands = {
  // Only this one needs the MCP SDK.
  serve: () => import('./serve.js'),
  emit: async () => emit,
  ingest: async () => ingest,
};

export function runCli(args: readonly string[], io: Io): Promise<number> {
  return runProgram(COMMANDS, args, io);
}
