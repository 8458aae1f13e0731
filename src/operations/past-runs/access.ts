import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ClientOptions, createClient, type GitHubClient } from '../../lib/github/client.js';
import { GitHubError, isForbidden, isNotFound, isStatus } from '../../lib/github/errors.js';
import { connectionFrom, type Environment, runFrom } from '../../lib/run-context/environment.js';
import { messageOf, UsageError } from '../../lib/util/errors.js';
import type { Repo } from '../../lib/util/repo.js';
import { isConfiguredServer } from './local-auth.js';
import type { LocatedRun } from './record.js';
import type { RunReference } from './reference.js';

/** Long enough for a large artifact on a slow connection. */
const TIMEOUT_MS = 120_000;

export function requireRepo(env: Environment, what: string): Repo {
  const { repo } = runFrom(env);
  if (repo) return repo;
  throw new UsageError(`${what} needs a repository. Pass --repo OWNER/NAME, or run this in a clone of it.`);
}

/** Fills in each run's repository, removes duplicates, and refuses a run on a server that the token is not for. */
export function locate(references: readonly RunReference[], env: Environment): LocatedRun[] {
  const located = references.map(({ id, attempt, server, repo = requireRepo(env, `The run id ${id}`) }) => {
    if (!server || isConfiguredServer(server, env)) return { repo, id, attempt };
    const { apiUrl } = connectionFrom({ GITHUB_SERVER_URL: server });
    throw new UsageError(
      `Run ${id} is on ${server}, and the token is sent only to ${connectionFrom(env).apiUrl}. If you trust that server, pass --api-url ${apiUrl} with a token for it.`,
    );
  });
  return [...new Map(located.map((run) => [JSON.stringify(run).toLowerCase(), run])).values()];
}

export function connect(env: Environment, options: Pick<ClientOptions, 'log' | 'signal'>): GitHubClient {
  const { token, ...addresses } = connectionFrom(env);
  if (!token) throw new UsageError('Downloading a run needs a token. Set GITHUB_TOKEN, or run "gh auth login".');
  return createClient({ ...addresses, ...options, token, timeoutMs: TIMEOUT_MS });
}

/** An error's message, with advice if GitHub refused the token. */
export function explainError(error: unknown): string {
  if (!(error instanceof GitHubError)) return messageOf(error);
  const message = error.message.replace(/\.?\s*$/, '.');
  if (isStatus(error, 401)) return `${message} The token is wrong or has expired. Set GITHUB_TOKEN to a valid one.`;
  if (isForbidden(error)) return `${message} The token needs to read the repository's Actions.`;
  return isNotFound(error) ? `${message} Check the repository's name, and that the token may see it.` : message;
}

/** Whether every other run would fail with the same error. */
export function affectsAllRuns({ facts }: GitHubError): boolean {
  return facts.rateLimited === true || facts.status === 401;
}

export async function inTemporaryFolder<T>(use: (dir: string) => Promise<T>): Promise<T> {
  const dir = mkdtempSync(join(tmpdir(), 'safe-outputs-runs-'));
  try {
    return await use(dir);
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}
