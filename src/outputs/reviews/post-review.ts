import { isNotLookedUp, orUndefined } from '../../lib/github/errors.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import { splitTrailer } from '../../lib/github/markers/marker.js';
import { Failure } from '../../lib/util/errors.js';
import { asString } from '../../lib/util/json.js';
import { paragraphs } from '../../lib/util/markdown.js';
import type { ApplyContext, Outcome, Peer } from '../context.js';
import { isTriggering, type Review, reviewCommentsOn, reviewsOn } from '../shared/pull-request.js';
import { type Anchor, anchorProblem, fetchDiff, toAnchor } from './anchors.js';
import { findReviewedCommit } from './commit.js';
import { compose, type Draft, type Footer, type InlineComment, type ReviewVerdict } from './draft.js';

const COMMENT_TYPE = 'create-pull-request-review-comment';
const SUBMIT_TYPE = 'submit-pull-request-review';

/**
 * One set for both types, so that `compile` puts them in one job. The diff of a commit that is no longer the head comes
 * from a route that reads contents.
 */
export const REVIEW_PERMISSIONS = { contents: 'read', 'pull-requests': 'write' } as const;

/** What a shared step did with the items of one pull request. */
interface Progress extends Outcome {
  readonly done: ReadonlyMap<string, Outcome & { readonly warnings?: readonly (string | undefined)[] }>;
  readonly remaining: readonly Peer[];
}

function sharedStep(context: ApplyContext, name: string, step: () => Promise<Progress>): Promise<Progress> {
  return context.shared(`review of #${context.target.number}: ${name}`, step) as Promise<Progress>;
}

function progress(done: Progress['done'], peers: readonly Peer[]): Progress {
  return { done, remaining: peers.filter(({ key }) => !done.has(key)) };
}

/** Finds each item by its own marker, since an earlier attempt may have had fewer items to post than this one. */
async function findEarlier(context: ApplyContext): Promise<Progress> {
  const { history, run, target } = context;
  const peers = await context.peers([COMMENT_TYPE, SUBMIT_TYPE]);
  const keys = new Set(peers.map(({ key }) => key));
  const done = new Map<string, Outcome>();
  const reviews =
    (await orUndefined(
      history.ours(reviewsOn(target), (marker) => marker.run === run.id),
      isNotLookedUp,
    )) ?? [];
  const comments = reviews.length > 0 ? await history.ours(reviewCommentsOn(target), ({ key }) => keys.has(key)) : [];
  for (const { id, url, body } of reviews) {
    const inline = comments.filter(({ raw }) => raw.pull_request_review_id === id).map(({ marker }) => marker);
    for (const { key } of [...splitTrailer(body).markers, ...inline])
      done.set(key, { status: 'already-applied', id, url });
  }
  return progress(done, peers);
}

function toInlineComment({ key, item, options }: Peer): InlineComment {
  const anchor = toAnchor(item as unknown as Anchor, options.side as Anchor['side']);
  return {
    key,
    anchor,
    body: String(item.body),
    footer: options.footer as Footer,
    bodyFooter: String(options['body-footer'] ?? ''),
  };
}

function toVerdict({ key, item, options }: Peer): ReviewVerdict {
  const { event = 'COMMENT', body } = item as Partial<ReviewVerdict>;
  return { key, event, body, footer: options.footer as Footer, bodyFooter: String(options['body-footer'] ?? '') };
}

/**
 * The reviewed commit is never known for a pull request that did not trigger the run, so there only an approval warns.
 */
function unknownCommitWarning(
  { run, target }: ApplyContext,
  head: string,
  verdict?: ReviewVerdict,
): string | undefined {
  const triggering = isTriggering(run, target.repo, target.number);
  if (!triggering && verdict?.event !== 'APPROVE') return undefined;
  const hint = triggering
    ? ' Pass the "head_sha" output of the activate action to the apply action as "head-sha".'
    : '';
  return `The commit that the agent read is not known, so the review is on the current head, ${head.slice(0, 7)}, which may be newer.${hint}`;
}

async function buildDraft(context: ApplyContext, peers: readonly Peer[]): Promise<Draft> {
  const [verdict] = peers.filter(({ type }) => type === SUBMIT_TYPE).map(toVerdict);
  const comments = peers.filter(({ type }) => type === COMMENT_TYPE).map(toInlineComment);
  const pull = (await orUndefined(context.subject(), isNotLookedUp))?.pullRequest;
  if (!pull) return { verdict, comments };
  const reviewed = await findReviewedCommit(
    context,
    pull,
    peers.map(({ item }) => asString(item.commit_id)).find(Boolean),
  );
  const commit = reviewed ?? pull.head.sha;
  const warning = reviewed ? undefined : unknownCommitWarning(context, commit, verdict);
  const paths = comments.map(({ anchor }) => anchor.path);
  const diff = paths.length > 0 ? await fetchDiff(context, pull, commit, paths) : undefined;
  return {
    verdict,
    commit,
    warning,
    comments: comments.map((one) => ({ ...one, anchorError: diff && anchorProblem(one.anchor, diff) })),
  };
}

function moveAllToBody(comments: readonly InlineComment[], anchorError: string): InlineComment[] {
  return comments.map((comment) => ({ ...comment, anchorError: comment.anchorError ?? anchorError }));
}

/**
 * Posts the comments without the verdict. The verdict is then tried in its own review, where it fails with this reason.
 */
function withoutVerdict(draft: Draft, reason: string): Draft {
  if (draft.comments.length === 0) throw new Failure(reason);
  return { ...draft, verdict: undefined };
}

/**
 * GitHub accepts or rejects a review as a whole. Returns the draft without the part that was rejected, and rethrows any
 * other error. Each amendment applies at most once.
 */
export function amend(draft: Draft, error: unknown): Draft {
  const { verdict, comments, commit } = draft;
  if (isKnownError(error, 'reviewPending')) {
    throw new Failure(
      "The token's user has a pending review on this pull request, and GitHub allows no second one. Submit or discard it, then apply the recording again.",
    );
  }
  if (verdict && verdict.event !== 'COMMENT' && isKnownError(error, 'ownPullRequest')) {
    const warning = `Posted as COMMENT: GitHub takes no ${verdict.event} from the pull request's own author.`;
    const intent = verdict.event === 'APPROVE' ? 'approve' : 'request changes';
    const note = `_This review would ${intent}, which GitHub does not let the pull request's author do._`;
    return { ...draft, note: paragraphs(draft.note, note), verdict: { ...verdict, event: 'COMMENT', warning } };
  }
  if (verdict?.event === 'APPROVE' && isKnownError(error, 'actionsMayNotApprove')) {
    return withoutVerdict(
      draft,
      'GitHub Actions may not approve pull requests here. Turn on "Allow GitHub Actions to create and approve pull requests" under Settings > Actions > General.',
    );
  }
  if (commit && isKnownError(error, 'reviewCommitGone')) {
    const gone = `commit ${commit.slice(0, 7)}, which is no longer in the pull request`;
    if (verdict?.event === 'APPROVE')
      return withoutVerdict(draft, `Not approved: the agent read ${gone}. Run the workflow on the new head.`);
    return {
      verdict: verdict && { ...verdict, warning: verdict.warning ?? `The agent read ${gone}.` },
      comments: moveAllToBody(comments, `it is about ${gone}`),
      note: paragraphs(draft.note, `_This review is of ${gone}._`),
    };
  }
  if (comments.some(({ anchorError }) => !anchorError) && isKnownError(error, 'reviewAnchorInvalid')) {
    return { ...draft, comments: moveAllToBody(comments, 'GitHub refused one of the anchors, and does not say which') };
  }
  throw error;
}

/** The step that posts one review, with the first verdict among these items and as many comments as fit. */
function postReviewStep(context: ApplyContext, peers: readonly Peer[]): () => Promise<Progress> {
  const { github, history, target } = context;
  // Kept across retries, so that the retry after a lost response looks for the review as it was last sent.
  let draft: Draft | undefined;
  return async () => {
    draft ??= await buildDraft(context, peers);
    const { verdict, comments } = draft;
    if (verdict?.event === 'COMMENT' && !verdict.body && comments.length === 0) {
      const reason = 'The review has no body, no verdict and no inline comment, so there is nothing to post.';
      return progress(new Map([[verdict.key, { status: 'skipped', reason }]]), peers);
    }
    for (;;) {
      const { key, params, included } = compose(context, draft);
      const earlier = await history.find(reviewsOn(target), key);
      try {
        const { id, html_url: url } =
          earlier?.raw ??
          (await github.write<Review>('POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews', {
            ...target.repo,
            pull_number: target.number,
            ...params,
          }));
        const common = draft.warning;
        return progress(new Map([...included].map(([one, own]) => [one, { id, url, warnings: [own, common] }])), peers);
      } catch (error) {
        draft = amend(draft, error);
      }
    }
  };
}

/**
 * Posts this item in one review with the other comments and the verdict for its pull request. Only what that review
 * cannot hold, such as a second verdict, goes into a further one.
 */
export async function joinReview(context: ApplyContext): Promise<Outcome> {
  let { done, remaining } = await sharedStep(context, 'earlier', () => findEarlier(context));
  for (let part = 1; !done.has(context.key); part++) {
    ({ done, remaining } = await sharedStep(context, `part ${part}`, postReviewStep(context, remaining)));
  }
  const { warnings = [], ...outcome } = done.get(context.key) ?? {};
  for (const warning of warnings) if (warning) context.warn(warning);
  return outcome;
}
