import { GitHubError, isOutcomeUnknown } from '../../lib/github/errors.js';
import type { History } from '../../lib/github/markers/history.js';
import type { GitHub } from '../../lib/github/port.js';
import { describeMutation, describeWrite } from '../../lib/github/staged.js';
import { asString, dig } from '../../lib/util/json.js';
import type { Outcome } from '../../outputs/context.js';

const MAX_SENDS = 3;
/** Lists lag behind writes, so something that a lost write may have created is looked for during about 15 s. */
const WAITS_FOR_CREATION_MS = [1000, 2000, 4000, 8000];
const WAITS_FOR_CHANGE_MS = [1000];

export interface RetryContext {
  readonly history: History;
  readonly signal?: AbortSignal;
  log(message: string): void;
  sleep(ms: number): Promise<void>;
}

/**
 * The one answer to a lost reply. A write is never simply sent again: the step that made it starts over, with fresh
 * look-ups, and so finds the write if it landed. That is also all that a re-run does.
 */
export class LostReplyRetrier {
  /** The port for the steps. */
  readonly github: GitHub;
  hasLostReply = false;
  /** The request whose reply was lost. While this is set, a step may look for it, and cannot send it again. */
  private held?: GitHubError;
  private readonly lostWrites = new WeakMap<GitHubError, string>();

  constructor(
    port: GitHub,
    private readonly surroundings: RetryContext,
    /** Takes what is written, so that a failure can name it. */
    written: string[] = [],
  ) {
    const send = async <T>(name: string, request: () => Promise<T>): Promise<T> => {
      if (this.held && this.lostWrites.get(this.held) === name) throw this.held;
      try {
        const reply = await request();
        // A git object is nothing that anyone sees until a ref names it.
        if (!/\/git\/(blobs|trees|commits)$/.test(name)) written.push(asString(dig(reply, 'html_url')) ?? name);
        return reply;
      } catch (error) {
        if (isOutcomeUnknown(error)) this.lostWrites.set(error, name);
        throw error;
      }
    };
    this.github = {
      read: (...args) => port.read(...args),
      list: (...args) => port.list(...args),
      query: (...args) => port.query(...args),
      write: (route, params, options) => send(describeWrite(route, params), () => port.write(route, params, options)),
      mutate: (document, ...rest) => send(describeMutation(document), () => port.mutate(document, ...rest)),
    };
  }

  /** Runs a step until its outcome is known, a bounded number of times. */
  async retryUntilKnown<T>(step: (resumed: boolean) => Promise<T>): Promise<T> {
    const { history, signal, log, sleep } = this.surroundings;
    const outer = this.held;
    this.held = undefined;
    let lost: GitHubError | undefined;
    let waits: number[] = [];
    let sends = 0;
    try {
      for (;;) {
        try {
          return await step(lost !== undefined);
        } catch (error) {
          // Where the look-up after a lost reply fails too, what matters is that the write may have landed.
          if (!isOutcomeUnknown(error)) throw lost && isUnanswered(error) ? lost : error;
          history.forget();
          this.hasLostReply = true;
          if (error !== lost) {
            lost = error;
            sends++;
            const mayCreate = /^(POST|mutation) /.test(error.facts.request);
            waits = sends > MAX_SENDS ? [] : [...(mayCreate ? WAITS_FOR_CREATION_MS : WAITS_FOR_CHANGE_MS)];
          }
          const wait = waits.shift();
          if (wait === undefined || signal?.aborted) throw error;
          log(
            `No clear reply to ${error.facts.request}. Waiting ${wait / 1000} s, then looking whether it was written.`,
          );
          await sleep(wait);
          this.held = waits.length > 0 || sends === MAX_SENDS ? error : undefined;
        }
      }
    } finally {
      this.held = outer;
    }
  }

  /** Like `settle`. What a later pass finds written was written by an earlier one, and so counts as written now. */
  retryUntilOutcomeKnown(step: () => Promise<Outcome>): Promise<Outcome> {
    return this.retryUntilKnown(async (resumed) => {
      const outcome = await step();
      if (!resumed || outcome.status === undefined || outcome.status === 'skipped') return outcome;
      return { ...outcome, status: undefined, reason: outcome.status === 'unchanged' ? undefined : outcome.reason };
    });
  }
}

function isUnanswered(error: unknown): boolean {
  return error instanceof GitHubError && ((error.facts.status ?? 500) >= 500 || error.facts.rateLimited === true);
}
