import type { Readable, Writable } from 'node:stream';
import type { Environment } from '../../lib/run-context/environment.js';
import { printable } from '../../pipeline/render/printable.js';

type Output = Writable & { readonly isTTY?: boolean };

/** The process, as a command sees it. Results go to `stdout`, and all else to `stderr`. */
export interface Io {
  readonly env: Environment;
  readonly cwd: string;
  readonly stdin: Readable & { readonly isTTY?: boolean };
  readonly stdout: Output;
  readonly stderr: Output;
  /** A signal that SIGINT and SIGTERM raise, in place of ending the process. */
  interruption(): AbortSignal;
  /** Makes the process end with 1. */
  fail(): void;
}

/** Prints a message that may hold somebody's text. */
export function say(io: Io, message: string): void {
  io.stderr.write(`${printable(message)}\n`);
}

export function wantsColour({ stdout, env }: Io): boolean {
  return stdout.isTTY === true && !env.NO_COLOR && env.TERM !== 'dumb';
}
