import { discussionsIn, type ListedDiscussion } from '../../lib/github/markers/discussions.js';
import type { History } from '../../lib/github/markers/history.js';
import { type PostSource, restPost } from '../../lib/github/markers/post-sources.js';
import type { Issue } from '../../lib/github/models.js';
import { fullName, type Repo } from '../../lib/util/repo.js';
import { type Listed, listed } from '../../outputs/shared/close.js';

/** Expired items tend to be the oldest, so the lists are read to their end: up to 100,000 entries. */
const MAX_PAGES = 1000;

export interface Due extends Listed {
  /** An ISO time. */
  readonly expires: string;
}

function ourOpenIssues(repo: Repo): PostSource<Issue> {
  return {
    id: `our open issues ${fullName(repo)}`,
    async *posts({ github, author }) {
      const params = { ...repo, state: 'open', creator: await author(), sort: 'created', direction: 'asc' };
      const issues = github.list<Issue>('GET /repos/{owner}/{repo}/issues', params, { maxPages: MAX_PAGES });
      for await (const issue of issues) yield restPost(issue);
    },
  };
}

/** Our open issues and pull requests, or discussions, that have expired, oldest first. */
export async function findDue(
  history: History,
  repo: Repo,
  listName: 'issues' | 'discussions',
  now: number,
): Promise<Due[]> {
  const source: PostSource<Issue | ListedDiscussion> =
    listName === 'issues' ? ourOpenIssues(repo) : discussionsIn(repo, 'open', MAX_PAGES);
  const posts = await history.ours(source, ({ expires = '' }) => Date.parse(expires) <= now);
  return posts
    .reverse()
    .map((post) => ({ ...listed(repo, post), expires: new Date(post.marker.expires ?? '').toISOString() }));
}
