import type { Remote } from '../../lib/git/publish/remote.js';
import { checkProtection, fetchBranch } from '../../lib/github/branch-rules.js';
import { Failure } from '../../lib/util/errors.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext } from '../context.js';
import { type PullRequest, pullRequestsFrom } from './open-pull-request.js';

/**
 * `recreate-ref`: deletes the branch that holds a new one's name, and closes this workflow's earlier pull request from
 * it. The agent chooses the name, so a branch that anyone else is seen to rely on is left alone.
 */
export async function deleteOldBranch(
  context: ApplyContext,
  remote: Remote,
  name: string,
  head: string,
): Promise<void> {
  const { github, repo, history } = context;
  const refuse = (why: string): never => {
    throw new Failure(`recreate-ref does not delete the branch ${quote(name)}: ${why}.`);
  };
  if (name === (await remote.defaultBranch())) refuse('it is the default branch');
  if (
    await checkProtection(github, repo, await fetchBranch(github, repo, name), [
      'deletion',
      'non_fast_forward',
      'creation',
    ])
  )
    refuse('it is protected');
  const open = (side: object): Promise<PullRequest[]> =>
    github.read('GET /repos/{owner}/{repo}/pulls', { ...repo, state: 'open', per_page: 100, ...side });
  const pulls = [...(await open({ base: name })), ...(await open({ head: `${repo.owner}:${name}` }))];
  const ours = await history.earlier(pullRequestsFrom(repo, name));
  const other = pulls.find(({ number }) => !ours.some(({ raw }) => raw.number === number));
  if (other) refuse(`the open pull request #${other.number} uses it, and is not from an earlier run of this workflow`);

  for (const { number } of pulls) {
    const params = { ...repo, pull_number: number, state: 'closed' };
    await github.write('PATCH /repos/{owner}/{repo}/pulls/{pull_number}', params, { repeatable: true });
    context.warn(`recreate-ref closes #${number}, which came from the same branch.`);
  }
  context.warn(`recreate-ref replaces the branch ${quote(name)}, which was at ${head}.`);
  await remote.deleteBranch(name);
}
