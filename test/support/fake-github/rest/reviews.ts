import { ACTIONS_BOT } from '../access.js';
import { checkComment, checkLengths, found, refuse } from '../errors.js';
import type { Pull, Review, ReviewComment, Thread } from '../model.js';
import { pullFiles } from '../pull-state.js';
import type { FakeRepo } from '../repo.js';
import { byTime, type Call, created, type Json, ok, page, pullRoute, type Reply, route } from '../route.js';
import { addReaction } from './comments.js';
import { showPost } from './shapes.js';

type Inline = { path: string; body: string; line?: number; side?: string; start_line?: number; start_side?: string };
type ReviewBody = { commit_id?: string; body?: string; event?: keyof typeof STATES; comments?: Inline[] };

const PULLS = '/repos/{owner}/{repo}/pulls';
const PULL = `${PULLS}/{pull_number}`;
const STATES = { APPROVE: 'APPROVED', REQUEST_CHANGES: 'CHANGES_REQUESTED', COMMENT: 'COMMENTED' } as const;

function unprocessable(message: string): never {
  return refuse(422, 'Unprocessable Entity', [message]);
}

/** The index of the hunk that shows a line, or -1. */
function hunkOf(patch: string, line: number, side: string): number {
  return [...patch.matchAll(/(?:^|\n)@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/g)].findIndex((header) => {
    const [start, count = '1'] = header.slice(side === 'LEFT' ? 1 : 3);
    return line >= Number(start) && line < Number(start) + Number(count);
  });
}

/** Checks every anchor against the diff at a commit, and returns the commit. */
function checkAnchors(repo: FakeRepo, pull: Pull, comments: Inline[], commit = repo.headSha(pull)): string {
  if (commit !== repo.headSha(pull) && repo.resolve(commit) !== commit)
    unprocessable('The commitOID is not part of the pull request');
  const files = comments.length > 0 ? pullFiles(repo, pull, commit) : [];
  for (const { path, body, line = 0, side = 'RIGHT', start_line: start, start_side: startSide = side } of comments) {
    checkComment('PullRequestReviewComment', body);
    const { patch = '' } =
      files.find(({ filename }) => filename === path) ?? unprocessable('Path could not be resolved');
    const hunk = hunkOf(patch, line, side);
    if (hunk < 0) unprocessable('Pull request review thread line must be part of the diff');
    if (start === undefined) continue;
    if (startSide === side && start >= line)
      unprocessable('Pull request review thread start line must precede the end line.');
    if (hunkOf(patch, start, startSide) !== hunk) {
      unprocessable('Pull request review thread start line must be part of the same hunk as the line.');
    }
  }
  return commit;
}

function openThread(
  { repo, caller }: Call,
  pull: Pull,
  inline: Inline,
  commitId: string,
  reviewId: number | null,
): Thread {
  const { path, body, line, side = 'RIGHT', start_line: startLine = null } = inline;
  return repo.addThread(
    pull.number,
    { path, line, side, startLine, commitId },
    { body, author: caller.login, reviewId },
  );
}

function createReview(call: Call<ReviewBody>, pull: Pull): Review {
  const { repo, caller } = call;
  const { event, body = '', comments = [] } = call.body;
  checkLengths('PullRequestReview', { body });
  if (pull.reviews.some(({ author, state }) => author === caller.login && state === 'PENDING')) {
    unprocessable('User can only have one pending review per pull request');
  }
  if (pull.author === caller.login && event && event !== 'COMMENT') {
    unprocessable(`Review Can not ${event === 'APPROVE' ? 'approve' : 'request changes on'} your own pull request`);
  }
  if (event === 'APPROVE' && caller.login === ACTIONS_BOT && !repo.settings.actionsMayCreatePulls) {
    unprocessable('GitHub Actions is not permitted to approve pull requests.');
  }
  if (event && event !== 'APPROVE' && !body.trim()) unprocessable(`Body is required for ${event}`);
  const commitId = checkAnchors(repo, pull, comments, call.body.commit_id);
  const review = repo.addReview(pull.number, {
    body,
    commitId,
    author: caller.login,
    state: event ? STATES[event] : 'PENDING',
  });
  for (const inline of comments) openThread(call, pull, inline, commitId, review.id);
  return review;
}

function showReview(repo: FakeRepo, review: Review): Json {
  const { created_at, updated_at: _, ...post } = showPost(repo, review);
  const submitted_at = review.state === 'PENDING' ? undefined : created_at;
  const pull_request_url = `${repo.apiUrl}/pulls/${review.number}`;
  return { ...post, state: review.state, commit_id: review.commitId, submitted_at, pull_request_url };
}

function threadOf(repo: FakeRepo, comment: ReviewComment): Thread {
  return found(repo.threads.find(({ nodeId }) => nodeId === comment.threadId));
}

function showInline(repo: FakeRepo, comment: ReviewComment): Json {
  const { path, line, side, startLine, commitId, comments } = threadOf(repo, comment);
  return {
    ...showPost(repo, comment),
    path,
    line,
    side,
    start_line: startLine,
    commit_id: commitId,
    original_commit_id: commitId,
    in_reply_to_id: comments[0] === comment ? undefined : comments[0]?.id,
    pull_request_review_id: comment.reviewId,
    pull_request_url: `${repo.apiUrl}/pulls/${comment.number}`,
  };
}

function inlines(threads: Thread[]): ReviewComment[] {
  return threads.flatMap((thread) => thread.comments);
}

function findInline(threads: Thread[], id: string | number): ReviewComment {
  return found(inlines(threads).find((comment) => comment.id === Number(id)));
}

function reply({ repo, caller, body: { body } }: Call<{ body: string }>, to: ReviewComment): Reply {
  checkComment('PullRequestReviewComment', body);
  return created(showInline(repo, repo.addReply(threadOf(repo, to), { body, author: caller.login })));
}

export const reviewRoutes = [
  pullRoute(`GET ${PULL}/reviews`, (call, pull) => page(call, pull.reviews, (review) => showReview(call.repo, review))),
  pullRoute<ReviewBody>(`POST ${PULL}/reviews`, (call, pull) => ok(showReview(call.repo, createReview(call, pull)))),
  pullRoute(`PUT ${PULL}/reviews/{review_id}/dismissals`, ({ repo, param }, pull) => {
    const review = found(pull.reviews.find(({ id }) => id === Number(param('review_id'))));
    if (review.state !== 'APPROVED' && review.state !== 'CHANGES_REQUESTED') {
      unprocessable(`Can not dismiss a ${review.state.toLowerCase()} pull request review`);
    }
    review.state = 'DISMISSED';
    return ok(showReview(repo, review));
  }),
  pullRoute(`GET ${PULL}/comments`, (call, pull) => {
    // GitHub ignores `direction` unless `sort` is given.
    const query = { ...call.query, direction: call.query.sort && call.query.direction };
    return page(call, byTime({ query }, inlines(pull.threads), 'asc'), (comment) => showInline(call.repo, comment));
  }),
  pullRoute<Inline & { commit_id: string; in_reply_to?: number }>(`POST ${PULL}/comments`, (call, pull) => {
    const { repo, body } = call;
    if (body.in_reply_to) return reply(call, findInline(pull.threads, body.in_reply_to));
    const thread = openThread(call, pull, body, checkAnchors(repo, pull, [body], body.commit_id), null);
    return created(showInline(repo, found(thread.comments[0])));
  }),
  pullRoute<{ body: string }>(`POST ${PULL}/comments/{comment_id}/replies`, (call, pull) =>
    reply(call, findInline(pull.threads, call.param('comment_id'))),
  ),
  route(`GET ${PULLS}/comments/{comment_id}`, 'pull-requests', ({ repo, param }) =>
    ok(showInline(repo, findInline(repo.threads, param('comment_id')))),
  ),
  route<{ content: string }>(`POST ${PULLS}/comments/{comment_id}/reactions`, 'pull-requests', (call) =>
    addReaction(call, findInline(call.repo.threads, call.param('comment_id'))),
  ),
];
