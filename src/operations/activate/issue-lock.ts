/** Keeps people from changing an issue while the agent reads it. */

import type { GitHub, GitHubReader } from '../../lib/github/port.js';
import { includesName } from '../../lib/util/names.js';
import type { Repo } from '../../lib/util/repo.js';

export type IssueAddress = Repo & { readonly issue_number: number };

const REPEATABLE = { repeatable: true };

export async function isLocked(github: GitHubReader, issue: IssueAddress): Promise<boolean> {
  return (await github.read<{ locked: boolean }>('GET /repos/{owner}/{repo}/issues/{issue_number}', { ...issue }))
    .locked;
}

export async function lockIssue(github: GitHub, issue: IssueAddress): Promise<void> {
  await github.write('PUT /repos/{owner}/{repo}/issues/{issue_number}/lock', { ...issue }, REPEATABLE);
}

async function lastLockedBy(github: GitHubReader, issue: IssueAddress): Promise<string | undefined> {
  const route = 'GET /repos/{owner}/{repo}/issues/{issue_number}/events';
  const events = github.list<{ event: string; actor: { login: string } | null }>(
    route,
    { ...issue },
    { maxPages: 100 },
  );
  let login: string | undefined;
  for await (const { event, actor } of events) if (event === 'locked') login = actor?.login ?? 'ghost';
  return login;
}

/**
 * Unlocks the issue, and returns a sentence for the log. Somebody may have locked it anew while the agent worked, or
 * before a re-run, and that lock stays.
 * @param ownLogin the account of the token.
 */
export async function unlockIssue(
  github: GitHub,
  issue: IssueAddress,
  ownLogin: () => Promise<string>,
): Promise<string> {
  const name = `#${issue.issue_number}`;
  if (!(await isLocked(github, issue))) return `${name} is not locked.`;
  const locker = await lastLockedBy(github, issue);
  if (locker && !includesName([await ownLogin()], locker)) return `${name} stays locked, because ${locker} locked it.`;
  await github.write('DELETE /repos/{owner}/{repo}/issues/{issue_number}/lock', { ...issue }, REPEATABLE);
  return `Unlocked ${name}.`;
}
