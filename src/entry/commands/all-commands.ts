import type { Io } from './io.js';
import { type Commands, runProgram } from './program.js';

/** Each command is loaded only when it is called, or for the help. */
const COMMANDS: Commands = {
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

export function runCli(args: readonly string[], io: Io): Promise<number> {
  return runProgram(COMMANDS, args, io);
}
