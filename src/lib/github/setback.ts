import type { GitHubErrorFacts } from './errors.js';

interface SetbackFacts extends Omit<GitHubErrorFacts, 'request'> {
  /** Another try may well succeed. */
  readonly transient?: boolean;
  /** How long GitHub asked us to wait. */
  readonly waitMs?: number;
}

/**
 * One try that did not succeed. It stays inside the client, which tries again or turns it into a `GitHubError`.
 * Here `outcomeUnknown` says that GitHub may have acted on the request, be it a read or a write.
 */
export class Setback extends Error {
  constructor(
    message: string,
    readonly facts: SetbackFacts = {},
  ) {
    super(message);
  }
}
