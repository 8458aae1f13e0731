import { GitHubError, isOutcomeUnknown } from '../github/errors.js';
import type { GitHub } from '../github/port.js';
import type { History } from '../markers/history.js';
import type { Outcome } from '../outputs/context.js';

const MAX_SENDS = 3;
const FIRST_WAIT_MS = 1000;

export interface Surroundings {
  readonly history: History;
  readonly signal?: AbortSignal;
  log(message: string): void;
  sleep(ms: number): Promise<void>;
}

/**
 * The one answer to a lost reply. A write is never simply sent again: the step that made it starts over, with fresh
 * look-ups, and so finds the write if it landed. That is also all that a re-run does.
 */
export class Resumer {
  /** The port for the steps. */
  readonly github: GitHub;
  hasLostReply = false;
  /** Set during the last pass, which may only look. */
  private exhausted?: unknown;

  constructor(
    port: GitHub,
    private readonly surroundings: Surroundings,
  ) {
    const unlessExhausted = <T>(send: () => Promise<T>): Promise<T> =>
      this.exhausted ? Promise.reject(this.exhausted) : send();
    this.github = {
      read: (...args) => port.read(...args),
      list: (...args) => port.list(...args),
      query: (...args) => port.query(...args),
      write: (...args) => unlessExhausted(() => port.write(...args)),
      mutate: (...args) => unlessExhausted(() => port.mutate(...args)),
    };
  }

  /** Runs a step until its outcome is known, a bounded number of times. */
  async settle<T>(step: (resumed: boolean) => Promise<T>): Promise<T> {
    const { history, signal, log, sleep } = this.surroundings;
    const outer = this.exhausted;
    let lost: unknown;
    try {
      for (let pass = 1; ; pass++) {
        try {
          return await step(pass > 1);
        } catch (error) {
          // Where the look-up after a lost reply fails too, what matters is that the write may have landed.
          if (!isOutcomeUnknown(error)) throw lost && isUnanswered(error) ? lost : error;
          history.forget();
          this.hasLostReply = true;
          if (this.exhausted || signal?.aborted) throw error;
          lost = error;
          const wait = FIRST_WAIT_MS * 2 ** (pass - 1);
          log(
            `No clear reply to ${error.facts.request}. Waiting ${wait / 1000} s, then looking whether it was written.`,
          );
          await sleep(wait);
          if (pass === MAX_SENDS) this.exhausted = error;
        }
      }
    } finally {
      this.exhausted = outer;
    }
  }

  /** Like `settle`. What a later pass finds written was written by an earlier one, and so counts as written now. */
  settleOutcome(step: () => Promise<Outcome>): Promise<Outcome> {
    return this.settle(async (resumed) => {
      const outcome = await step();
      if (!resumed || outcome.status === undefined || outcome.status === 'skipped') return outcome;
      return { ...outcome, status: undefined, reason: outcome.status === 'unchanged' ? undefined : outcome.reason };
    });
  }
}

function isUnanswered(error: unknown): boolean {
  return error instanceof GitHubError && ((error.facts.status ?? 500) >= 500 || error.facts.rateLimited === true);
}
