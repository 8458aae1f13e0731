import type { GitHubReader } from '../../lib/github/port.js';
import type { Run } from '../../lib/run-context/run.js';

/** The head of the pull request that triggered the run. A comment's event does not name it, so it is looked up. */
export async function fetchHead(github: GitHubReader, { repo, event }: Run): Promise<string | undefined> {
  if (event?.target?.kind !== 'pull-request') return undefined;
  if (event.headSha) return event.headSha;
  const pull = await github.read<{ head: { sha: string } }>('GET /repos/{owner}/{repo}/pulls/{pull_number}', {
    ...repo,
    pull_number: event.target.number,
  });
  return pull.head.sha;
}
