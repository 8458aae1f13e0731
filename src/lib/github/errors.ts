export interface GitHubErrorFacts {
  /** What was asked: `POST /repos/acme/shop/issues`, or `mutation addSubIssue`. */
  readonly request: string;
  /** The HTTP status; absent when no reply came, 200 for a GraphQL error. */
  readonly status?: number;
  /** The `type` of the first GraphQL error, such as `NOT_FOUND` or `FORBIDDEN`. */
  readonly graphqlType?: string;
  /** The `field` of each entry in a 422 reply's `errors`. */
  readonly fields?: readonly string[];
  /** Push protection found a secret in what was sent. */
  readonly secretDetected?: boolean;
  /** A write that may or may not have happened: a 5xx, a reset or a time-out. */
  readonly outcomeUnknown?: boolean;
  /** A rate limit that outlasted the retries, or that asks for a longer wait than we take. */
  readonly rateLimited?: boolean;
}

/** A request that did not succeed. The message holds GitHub's own words, and never a token. */
export class GitHubError extends Error {
  constructor(
    message: string,
    readonly facts: GitHubErrorFacts,
    /** GitHub's own message, without the request name or our advice. */
    readonly answer = '',
  ) {
    super(message);
  }
}

/**
 * A preview cannot make a lookup: it has no token, or the object would have been created by a write that it skipped.
 */
export class NotLookedUp extends Error {}

export function isStatus(error: unknown, status: number): error is GitHubError {
  return error instanceof GitHubError && error.facts.status === status;
}

export function isNotFound(error: unknown): error is GitHubError {
  return error instanceof GitHubError && (error.facts.status === 404 || error.facts.graphqlType === 'NOT_FOUND');
}

export function isForbidden(error: unknown): error is GitHubError {
  if (!(error instanceof GitHubError) || error.facts.rateLimited) return false;
  return error.facts.status === 403 || error.facts.graphqlType === 'FORBIDDEN';
}

export function isOutcomeUnknown(error: unknown): error is GitHubError {
  return error instanceof GitHubError && error.facts.outcomeUnknown === true;
}

export function isGitHubError(error: unknown): error is GitHubError {
  return error instanceof GitHubError;
}

export function isNotLookedUp(error: unknown): error is NotLookedUp {
  return error instanceof NotLookedUp;
}

/** It does not exist, or the token may not read it. */
export function isUnreadable(error: unknown): error is GitHubError {
  return isNotFound(error) || isForbidden(error);
}

/** The result of a request, or `undefined` if it fails with an error that `when` accepts. */
export function orUndefined<T>(request: Promise<T>, when: (error: unknown) => boolean): Promise<T | undefined> {
  return request.catch((error: unknown) => (when(error) ? undefined : Promise.reject(error)));
}

interface AttemptFacts extends Omit<GitHubErrorFacts, 'request'> {
  /** A retry is likely to succeed. */
  readonly transient?: boolean;
  /** How long GitHub asked us to wait. */
  readonly waitMs?: number;
}

/**
 * One failed attempt. It never leaves the client, which retries or turns it into a `GitHubError`. Here `outcomeUnknown`
 * means that GitHub may have acted on the request, whether it is a read or a write.
 */
export class AttemptError extends Error {
  constructor(
    message: string,
    readonly facts: AttemptFacts = {},
  ) {
    super(message);
  }
}
