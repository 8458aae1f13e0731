import type { RetryTools } from './retries.js';

/**
 * GitHub allows 80 writes a minute: this burst and one a second make at most 70.
 * https://docs.github.com/en/rest/using-the-rest-api/rate-limits-for-the-rest-api#about-secondary-rate-limits
 */
const BURST = 10;
const INTERVAL_MS = 1000;

/** Returns a function to await before each write. An interval that the user chose is kept from the first write on. */
export function createPacer(chosenIntervalMs: number | undefined, { log, wait }: RetryTools): () => Promise<void> {
  const intervalMs = chosenIntervalMs ?? INTERVAL_MS;
  const maxCreditMs = chosenIntervalMs ?? BURST * INTERVAL_MS;
  let creditMs = maxCreditMs;
  let lastWrite = performance.now();
  let announced = false;
  return async () => {
    creditMs = Math.min(maxCreditMs, creditMs + performance.now() - lastWrite);
    if (creditMs < intervalMs) {
      if (!announced) log(`Waiting ${intervalMs / 1000} s between writes, to stay within GitHub's rate limits.`);
      announced = true;
      await wait(Math.ceil(intervalMs - creditMs));
    }
    creditMs = Math.max(0, creditMs - intervalMs);
    lastWrite = performance.now();
  };
}

/** Returns a function that runs its tasks one at a time, in the order given. */
export function createQueue(): <T>(task: () => Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  return (task) => {
    const result = last.then(task);
    last = result.catch(() => {});
    return result;
  };
}
