import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import type { Environment } from '../../lib/run-context/environment.js';
import { inBatches } from '../../lib/util/text.js';
import { printable } from '../../pipeline/render/printable.js';

type Output = Writable & { readonly isTTY?: boolean };

/** The process, as a command sees it. Results go to `stdout`, and all else to `stderr`. */
export interface Io {
  readonly env: Environment;
  readonly cwd: string;
  readonly stdin: Readable & { readonly isTTY?: boolean };
  readonly stdout: Output;
  readonly stderr: Output;
  /** A signal that aborts on SIGINT or SIGTERM, which then do not end the process. */
  interruption(): AbortSignal;
  /** Sets the exit code to 1. */
  fail(): void;
}

/** Prints a message to stderr. It may quote untrusted text. */
export function say(io: Io, message: string): void {
  io.stderr.write(`${printable(message)}\n`);
}

/** Prints a result, waiting for the pipe to drain so that a large one is never in memory twice. */
export async function writeChunks({ stdout }: Io, chunks: Iterable<string>): Promise<void> {
  for (const chunk of inBatches(chunks)) {
    // A closed pipe ends the wait with an error.
    if (!stdout.write(chunk) && stdout.writable) await once(stdout, 'drain').catch(() => {});
  }
}

export function wantsColour({ stdout, env }: Io): boolean {
  return stdout.isTTY === true && !env.NO_COLOR && env.TERM !== 'dumb';
}
