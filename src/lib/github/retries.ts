import { AttemptError, GitHubError } from './errors.js';
import { isKnownError } from './known-errors.js';
import type { ApiRequest } from './requests.js';

const TRANSIENT_WAITS_MS = [500, 1000, 2000];
/**
 * Without a `retry-after` header, GitHub asks clients to wait a minute, and longer after each failure.
 * https://docs.github.com/en/rest/using-the-rest-api/best-practices-for-using-the-rest-api#handle-rate-limit-errors-appropriately
 */
const RATE_LIMIT_WAITS_MS = [60_000, 120_000, 180_000, 240_000];
const NEW_NODE_WAITS_MS = [3000, 3000, 3000, 3000, 3000];
const MAX_WAIT_MS = 5 * 60_000;
const MAX_REASON_LENGTH = 2000;

export interface RetryTools {
  readonly log: (message: string) => void;
  /** Returns early when the run is stopped. */
  readonly wait: (ms: number) => Promise<void>;
  readonly hideToken: (text: string) => string;
}

/** Retries up to a limit. A write that GitHub may have acted on is retried only if it is `repeatable`. */
export async function withRetries<T>(
  request: ApiRequest,
  repeatable: boolean,
  attempt: () => Promise<T>,
  { log, wait, hideToken }: RetryTools,
): Promise<T> {
  const name = hideToken(request.name);
  const transientWaits = [...TRANSIENT_WAITS_MS];
  const rateLimitWaits = [...RATE_LIMIT_WAITS_MS];
  const newNodeWaits = [...NEW_NODE_WAITS_MS];
  let mayHaveWritten = false;
  for (let tries = 1; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof AttemptError)) throw error;
      const { transient, waitMs, outcomeUnknown, ...facts } = error.facts;
      const reason = hideToken(error.message).slice(0, MAX_REASON_LENGTH);
      mayHaveWritten ||= request.writes && outcomeUnknown === true;
      const failure = (advice = ''): GitHubError =>
        new GitHubError(
          `${name} failed${tries > 1 ? ` after ${tries} tries` : ''}: ${reason}${advice}`,
          {
            request: name,
            ...facts,
            ...(mayHaveWritten && { outcomeUnknown: true }),
          },
          reason,
        );

      const nodeNotReady = isNodeNotReady(failure());
      if (!(transient || facts.rateLimited || nodeNotReady) || (mayHaveWritten && !repeatable)) throw failure();
      const defaultWait = (nodeNotReady ? newNodeWaits : facts.rateLimited ? rateLimitWaits : transientWaits).shift();
      const ms = waitMs ?? defaultWait;
      if (ms === undefined || defaultWait === undefined || ms > MAX_WAIT_MS) {
        throw failure(facts.rateLimited ? rateLimitAdvice(waitMs) : '');
      }
      log(`Waiting ${ms / 1000} s ${facts.rateLimited ? "for GitHub's rate limit " : ''}to retry ${name}: ${reason}`);
      await wait(ms);
    }
  }
}

/**
 * GitHub may briefly fail to resolve a new pull request. It gives the same error for a team, where waiting does not
 * help.
 */
function isNodeNotReady(error: GitHubError): boolean {
  return isKnownError(error, 'nodeUnresolved') && !isKnownError(error, 'teamUnresolved');
}

function rateLimitAdvice(waitMs: number | undefined): string {
  const reset = new Date(Date.now() + (waitMs ?? NaN));
  if (Number.isNaN(reset.getTime())) return " (GitHub's rate limit has not lifted; run again later)";
  return ` (GitHub's rate limit resets at ${reset.toISOString().replace(/\.\d+/, '')}; run again after that)`;
}
