import { NotLookedUp } from '../lib/github/errors.js';
import type { ApplyContext } from './context.js';

/** What a look-up returns, or `undefined` in a preview that cannot make it. */
export function ifLookedUp<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => (error instanceof NotLookedUp ? undefined : Promise.reject(error)));
}

/** The default branch of the repository that an item is for. */
export async function defaultBranch({ github, repo }: ApplyContext): Promise<string> {
  return (await github.read<{ default_branch: string }>('GET /repos/{owner}/{repo}', repo)).default_branch;
}
