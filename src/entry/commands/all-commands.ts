import type { Io } from './io.js';
import { type Commands, runProgram } from './program.js';

/** Each command is loaded only when it is called, or for the help, which lists them in this order. */
const COMMANDS: Commands = {
  init: () => import('./init.js'),
  compile: () => import('./compile.js'),
  check: () => import('./check.js'),
  run: () => import('./run.js'),
  migrate: () => import('./migrate.js'),
  logs: () => import('./logs.js'),
  replay: () => import('./replay.js'),
  mcp: () => import('./mcp.js'),
  serve: () => import('./serve.js'),
  emit: () => import('./emit.js'),
  ingest: () => import('./ingest.js'),
  apply: () => import('./apply.js'),
  sanitize: () => import('./sanitize.js'),
  expire: () => import('./expire.js'),
};

export function runCli(args: readonly string[], io: Io): Promise<number> {
  return runProgram(COMMANDS, args, io);
}
