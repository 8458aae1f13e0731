import { found, refuse } from '../errors.js';
import type { TreeEntry } from '../git.js';
import { type Commit, changedFiles, log, mergeBase, readCommit } from '../history.js';
import type { FakeRepo } from '../repo.js';
import { type Json, ok, page, route } from '../route.js';
import { gitRoute, showGitCommit } from './git-objects.js';
import { showUser } from './shapes.js';

const REPO = '/repos/{owner}/{repo}';

export function showCommit(repo: FakeRepo, commit: Commit): Json {
  const { sha, html_url, parents, ...details } = showGitCommit(repo, commit);
  const known = commit.author.email.endsWith('@users.noreply.github.com');
  return {
    sha,
    html_url,
    parents,
    commit: details,
    author: known ? showUser(commit.author.name) : null,
    committer: null,
  };
}

function showEntry({ path, sha, type, size = 0 }: TreeEntry): Json {
  return { type: type === 'tree' ? 'dir' : 'file', name: path.split('/').at(-1), path, sha, size };
}

export const commitRoutes = [
  gitRoute(`GET ${REPO}/commits`, (call) => {
    const commits = log(call.repo.git, found(call.repo.resolve(call.query.sha ?? 'HEAD')));
    return page(call, commits, (commit) => showCommit(call.repo, commit));
  }),
  gitRoute(`GET ${REPO}/commits/{ref}`, ({ repo, param }) => {
    const sha = repo.resolve(param('ref')) ?? refuse(422, `No commit found for SHA: ${param('ref')}`);
    const commit = readCommit(repo.git, sha);
    const files = changedFiles(repo.git, commit.parents[0] ?? repo.git.writeTree([]), sha);
    return ok({ ...showCommit(repo, commit), files: files.slice(0, 300) });
  }),
  route(`GET ${REPO}/compare/{basehead}`, 'contents', (call) => {
    const { repo, query } = call;
    const [from = '', to = ''] = call
      .param('basehead')
      .split('...')
      .map((name) => name.replace(`${repo.owner}:`, ''));
    const [base, head] = [found(repo.resolve(from)), found(repo.resolve(to))];
    const start = found(mergeBase(repo.git, base, head), `No common ancestor between ${from} and ${to}.`);
    const [ahead, behind] = [log(repo.git, head, base).reverse(), log(repo.git, base, head).length];
    const show = (commit: Commit): Json => showCommit(repo, commit);
    const paged = query.page || query.per_page ? page(call, ahead, show) : ok(ahead.slice(-250).map(show));
    const body = {
      status: ahead.length > 0 ? (behind > 0 ? 'diverged' : 'ahead') : behind > 0 ? 'behind' : 'identical',
      ahead_by: ahead.length,
      behind_by: behind,
      total_commits: ahead.length,
      base_commit: show(readCommit(repo.git, base)),
      merge_base_commit: show(readCommit(repo.git, start)),
      commits: paged.body,
      files: changedFiles(repo.git, start, head).slice(0, 300),
    };
    return { ...paged, body };
  }),
  route(`GET ${REPO}/contents/{path}`, 'contents', ({ repo, param, query: { ref = 'HEAD' } }) => {
    const entries = repo.git.listTree(found(repo.resolve(ref), `No commit found for the ref ${ref}`), '-r', '-t');
    const path = param('path');
    const entry = path ? found(entries.find((candidate) => candidate.path === path)) : undefined;
    if (entry?.type !== 'blob') {
      return ok(entries.filter((child) => child.path.split('/').slice(0, -1).join('/') === path).map(showEntry));
    }
    return ok({ ...showEntry(entry), encoding: 'base64', content: repo.git.readBlob(entry.sha).toString('base64') });
  }),
];
