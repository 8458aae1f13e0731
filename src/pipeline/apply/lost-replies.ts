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
 * Handles every lost reply. A write is never simply sent again: the step that made it starts over, with fresh
 * look-ups, and so finds the write if it landed. A re-run of the job works the same way.
 */
export class LostReplyRetrier {
  /** The client that steps must use, so that their writes are tracked. */
  readonly github: GitHub;
  hasLostReply = false;
  /** The request whose reply was lost. While this is set, a step may look for it, and cannot send it again. */
  private blocked?: GitHubError;
  private readonly lostWrites = new WeakMap<GitHubError, string>();

  constructor(
    client: GitHub,
    private readonly context: RetryContext,
    /** Collects the successful writes, so that a failure can list them. */
    written: string[] = [],
  ) {
    const send = async <T>(name: string, request: () => Promise<T>): Promise<T> => {
      if (this.blocked && this.lostWrites.get(this.blocked) === name) throw this.blocked;
      try {
        const reply = await request();
        // A git object is invisible until a ref points to it.
        if (!/\/git\/(blobs|trees|commits)$/.test(name)) written.push(asString(dig(reply, 'html_url')) ?? name);
        return reply;
      } catch (error) {
        if (isOutcomeUnknown(error)) this.lostWrites.set(error, name);
        throw error;
      }
    };
    this.github = {
      read: (...args) => client.read(...args),
      list: (...args) => client.list(...args),
      query: (...args) => client.query(...args),
      write: (route, params, options) => send(describeWrite(route, params), () => client.write(route, params, options)),
      mutate: (document, ...rest) => send(describeMutation(document), () => client.mutate(document, ...rest)),
    };
  }

  /** Runs a step until its outcome is known, a bounded number of times. */
  async retryUntilKnown<T>(step: (resumed: boolean) => Promise<T>): Promise<T> {
    const { history, signal, log, sleep } = this.context;
    const outer = this.blocked;
    this.blocked = undefined;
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
          this.blocked = waits.length > 0 || sends === MAX_SENDS ? error : undefined;
        }
      }
    } finally {
      this.blocked = outer;
    }
  }

  /** Like `retryUntilKnown`. A write that a retry finds was made by this job, so it is reported as applied. */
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
