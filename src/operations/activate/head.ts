import type { GitHubReader } from '../../lib/github/port.js';
import type { Run } from '../../lib/run-context/run.js';

interface Head {
  readonly sha: string;
  /** OWNER/NAME, if the head was looked up and its repository still exists. */
  readonly repo?: string;
}

/** The head of the pull request that triggered the run. A comment's event does not name it, so it is looked up. */
export async function fetchHead(github: GitHubReader, { repo, event }: Run): Promise<Head | undefined> {
  if (event?.target?.kind !== 'pull-request') return undefined;
  if (event.headSha) return { sha: event.headSha };
  const { head } = await github.read<{ head: { sha: string; repo: { full_name: string } | null } }>(
    'GET /repos/{owner}/{repo}/pulls/{pull_number}',
    { ...repo, pull_number: event.target.number },
  );
  return { sha: head.sha, repo: head.repo?.full_name };
}
