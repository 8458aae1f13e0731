import { ACTIONS_BOT, demand } from '../access.js';
import { editText, setState } from '../edits.js';
import { checkLengths, invalid, refuse } from '../errors.js';
import { log, mergeBase, mergedTree, person } from '../history.js';
import type { Pull } from '../model.js';
import { isMergeable, mergeState, pullEnds, pullFiles } from '../pull-state.js';
import type { FakeRepo } from '../repo.js';
import {
  byTime,
  type Call,
  created,
  inState,
  type Json,
  ok,
  page,
  pullRoute,
  resolveNewPull,
  route,
} from '../route.js';
import { sha1 } from '../site.js';
import { showCommit } from './commits.js';
import { showLabel, showRepo, showTicket, showUser } from './shapes.js';

type NewPull = { title?: string; body?: string; head: string; base: string; draft?: boolean };
type MergeBody = { sha?: string; merge_method?: string; commit_title?: string; commit_message?: string };

const PULLS = '/repos/{owner}/{repo}/pulls';
const PULL = `${PULLS}/{pull_number}`;
const COPILOT_REVIEWER = 'copilot-pull-request-reviewer[bot]';

function showEnd(repo: FakeRepo, ref: string, sha: string, fullName = repo.fullName): Json {
  const [owner = '', name] = fullName.split('/');
  const fork = fullName !== repo.fullName && {
    id: repo.id + 1,
    full_name: fullName,
    name,
    owner: showUser(owner),
    fork: true,
  };
  return { ref, sha, label: `${owner}:${ref}`, user: showUser(owner), repo: { ...showRepo(repo), ...fork } };
}

function showTeam(slug: string): Json {
  return { slug, name: slug };
}

function showListedPull(repo: FakeRepo, pull: Pull): Json {
  return {
    ...showTicket(repo, pull),
    url: `${repo.apiUrl}/pulls/${pull.number}`,
    // The description requires these two of a listed pull request's labels, but gives no schema to fill them in from.
    labels: pull.labels.map((name) => ({ ...showLabel(repo, name), archived_at: null, archived_by: null })),
    draft: pull.draft,
    head: showEnd(repo, pull.head, repo.headSha(pull), pull.headRepo ?? undefined),
    base: showEnd(repo, pull.base, repo.git.tip(pull.base) ?? sha1(pull.base)),
    merged_at: pull.merged ? pull.closedAt : null,
    merge_commit_sha: pull.mergeCommit,
    auto_merge: pull.autoMerge && { merge_method: pull.autoMerge.toLowerCase() },
    requested_reviewers: pull.reviewers.map(showUser),
    requested_teams: pull.teamReviewers.map(showTeam),
  };
}

function showPull(repo: FakeRepo, pull: Pull): Json {
  const merging = { merged: pull.merged, mergeable: isMergeable(repo, pull), mergeable_state: mergeState(repo, pull) };
  return { ...showListedPull(repo, pull), ...merging, changed_files: pullFiles(repo, pull).length };
}

function reject(message: string): never {
  return refuse(422, 'Validation Failed', [{ resource: 'PullRequest', code: 'custom', message }]);
}

function createPull({
  repo,
  caller,
  body: { title = '', body = '', base, draft = false, ...rest },
}: Call<NewPull>): Pull {
  if (caller.login === ACTIONS_BOT && !repo.settings.actionsMayCreatePulls) {
    refuse(403, 'GitHub Actions is not permitted to create or approve pull requests.');
  }
  demand(caller, repo, 'contents', 'read');
  checkLengths('PullRequest', { title, body });
  const head = rest.head.replace(`${repo.owner}:`, '');
  const baseSha = repo.git.tip(base) ?? invalid('PullRequest', 'base');
  const headSha = repo.git.tip(head) ?? invalid('PullRequest', 'head');
  if (repo.pulls.some((pull) => pull.state === 'open' && !pull.headRepo && pull.head === head && pull.base === base)) {
    reject(`A pull request already exists for ${repo.owner}:${head}.`);
  }
  const start =
    mergeBase(repo.git, baseSha, headSha) ?? reject(`The ${head} branch has no history in common with ${base}`);
  if (start === headSha) reject(`No commits between ${base} and ${head}`);
  if (draft && !repo.settings.drafts) reject('Draft pull requests are not supported in this repository.');
  return repo.addPull({ title, body, head, base, draft, author: caller.login });
}

function merge({ repo, caller, body }: Call<MergeBody>, pull: Pull): string {
  const state = mergeState(repo, pull);
  if (pull.draft) refuse(405, 'Pull Request is still a draft');
  if (!repo.settings.mergeMethods.includes(body.merge_method ?? 'merge'))
    refuse(405, 'This merge method is not allowed on this repository.');
  if (state === 'blocked') refuse(405, 'Required status checks or approving reviews are missing.');
  const ends = pullEnds(repo, pull);
  const tree = ends && pull.state === 'open' && isMergeable(repo, pull) && mergedTree(repo.git, ends.base, ends.head);
  if (!tree) refuse(405, 'Pull Request is not mergeable');
  if (body.sha && body.sha !== ends.head) refuse(409, 'Head branch was modified. Review and try the merge again.');
  // A rebase is modelled as a squash: the same tree, on one parent.
  const parents = (body.merge_method ?? 'merge') === 'merge' ? [ends.base, ends.head] : [ends.base];
  const message = `${body.commit_title ?? `Merge pull request #${pull.number}`}\n\n${body.commit_message ?? pull.title}`;
  pull.mergeCommit = repo.git.writeCommit(tree, parents, message, person(caller.login));
  pull.merged = true;
  repo.git.setRef(`refs/heads/${pull.base}`, pull.mergeCommit);
  setState(repo, pull, 'closed');
  return pull.mergeCommit;
}

export const pullRoutes = [
  route(`GET ${PULLS}`, 'pull-requests', (call) => {
    const { repo, query } = call;
    const label = (pull: Pull): string => `${(pull.headRepo ?? repo.fullName).split('/')[0]}:${pull.head}`;
    // GitHub ignores a `head` that lacks its `owner:`.
    const head = query.head?.includes(':') ? query.head : undefined;
    const pulls = repo.pulls.filter(
      (pull) => inState(call, pull) && (head ?? label(pull)) === label(pull) && (query.base ?? pull.base) === pull.base,
    );
    return page(call, byTime(call, pulls, query.sort === 'updated' ? 'asc' : 'desc'), (pull) =>
      showListedPull(repo, pull),
    );
  }),
  route<NewPull>(`POST ${PULLS}`, 'pull-requests', (call) => created(showPull(call.repo, createPull(call)))),
  pullRoute(`GET ${PULL}`, ({ repo }, pull) => ok(showPull(repo, pull))),
  pullRoute<Partial<NewPull> & { state?: 'open' | 'closed' }>(`PATCH ${PULL}`, ({ repo, body }, pull) => {
    if (body.base && !repo.git.tip(body.base)) invalid('PullRequest', 'base');
    if (body.state === 'open' && pull.merged) reject('state cannot be changed. The pull request has been merged.');
    editText(repo, pull, body);
    repo.headSha(pull);
    pull.base = body.base ?? pull.base;
    if (body.state) setState(repo, pull, body.state);
    return ok(showPull(repo, pull));
  }),
  pullRoute(`GET ${PULL}/files`, (call, pull) => page(call, pullFiles(call.repo, pull).slice(0, 3000), (file) => file)),
  pullRoute(`GET ${PULL}/commits`, (call, pull) => {
    const ends = pullEnds(call.repo, pull);
    const commits = ends ? log(call.repo.git, ends.head, ends.base).reverse() : [];
    return page(call, commits.slice(0, 250), (commit) => showCommit(call.repo, commit));
  }),
  pullRoute(`GET ${PULL}/requested_reviewers`, (_, pull) =>
    ok({ users: pull.reviewers.map(showUser), teams: pull.teamReviewers.map(showTeam) }),
  ),
  pullRoute<{ reviewers?: string[]; team_reviewers?: string[] }>(`POST ${PULL}/requested_reviewers`, (call, pull) => {
    const { repo, body, caller } = call;
    const { reviewers = [], team_reviewers: teams = [] } = body;
    resolveNewPull(call, pull);
    // https://github.com/peter-evans/create-pull-request/issues/155
    if (teams.length > 0 && !caller.permissions.members)
      refuse(422, 'Validation Failed', ["Could not resolve to a node with the global id of 'T_1'."]);
    if (reviewers.includes(pull.author)) refuse(422, 'Review cannot be requested from pull request author.');
    const strangers = reviewers.filter((login) => !repo.collaborators[login] && login !== COPILOT_REVIEWER);
    if (strangers.length > 0 || teams.some((slug) => !repo.teams.includes(slug))) {
      const detail = `One or more of the users or teams you specified is not a collaborator of the ${repo.fullName} repository.`;
      refuse(422, `Reviews may only be requested from collaborators. ${detail}`);
    }
    pull.reviewers = [...new Set([...pull.reviewers, ...reviewers])];
    pull.teamReviewers = [...new Set([...pull.teamReviewers, ...teams])];
    return created(showListedPull(repo, pull));
  }),
  pullRoute<{ expected_head_sha?: string }>(`PUT ${PULL}/update-branch`, ({ repo, caller, body }, pull) => {
    demand(caller, repo, 'contents', 'write');
    const { base, head } = pullEnds(repo, pull) ?? refuse(422, 'head ref does not exist');
    if ((body.expected_head_sha ?? head) !== head) refuse(422, "expected head sha didn't match current head ref.");
    if (mergeBase(repo.git, base, head) === base) refuse(422, 'There are no new commits on the base branch.');
    const tree = mergedTree(repo.git, head, base) ?? refuse(422, 'merge conflict between base and head');
    const message = `Merge branch '${pull.base}' into ${pull.head}`;
    repo.git.setRef(`refs/heads/${pull.head}`, repo.git.writeCommit(tree, [head, base], message, person(caller.login)));
    return { status: 202, body: { message: 'Updating pull request branch.' } };
  }),
  pullRoute<MergeBody>(
    `PUT ${PULL}/merge`,
    (call, pull) => ok({ sha: merge(call, pull), merged: true, message: 'Pull Request successfully merged' }),
    'contents',
  ),
];
