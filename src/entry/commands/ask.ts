import { createInterface } from 'node:readline';
import { UsageError } from '../../lib/util/errors.js';
import { type Io, say } from './io.js';

export interface Question<T> {
  /** Printed once, before the question. */
  readonly help: string;
  readonly label: string;
  /** What an empty answer means. */
  readonly fallback?: string;
  /** Throws a `UsageError` for a wrong answer. */
  read(answer: string): T;
}

export interface Terminal {
  /** Asks until the answer is right. */
  ask<T>(question: Question<T>): Promise<T>;
  close(): void;
}

/** Undefined where nobody can answer. */
export function openTerminal(io: Io): Terminal | undefined {
  if (!io.stdin.isTTY || !io.stderr.isTTY) return undefined;
  const terminal = createInterface({ input: io.stdin, output: io.stderr });
  // The iterator keeps the lines that were typed ahead, and ends on Ctrl-C or Ctrl-D.
  const lines = terminal[Symbol.asyncIterator]();
  return {
    async ask({ help, label, fallback, read }) {
      say(io, help);
      for (;;) {
        io.stderr.write('\n');
        terminal.setPrompt(`${label}${fallback ? ` [${fallback}]` : ''}: `);
        terminal.prompt();
        const { done, value } = await lines.next();
        io.stderr.write('\n');
        if (done) throw new UsageError('There was no answer, so nothing was written.');
        try {
          return read(value.trim() || fallback || '');
        } catch (error) {
          if (!(error instanceof UsageError)) throw error;
          say(io, error.message);
        }
      }
    },
    close: () => terminal.close(),
  };
}
