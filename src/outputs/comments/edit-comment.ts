/** The two ways in which `add-comment` replaces a comment's text: `sticky`, and an item's `comment_id`. */
import { isNotLookedUp, orUndefined } from '../../lib/github/errors.js';
import type { MarkedPost } from '../../lib/github/markers/history.js';
import { derivedKey, splitTrailer } from '../../lib/github/markers/marker.js';
import { type Post, restPost } from '../../lib/github/markers/post-sources.js';
import type { Comment } from '../../lib/github/models.js';
import type { Run } from '../../lib/run-context/run.js';
import { Refusal } from '../../lib/util/errors.js';
import { dig } from '../../lib/util/json.js';
import { fullName, sameRepo } from '../../lib/util/repo.js';
import type { ApplyContext, Outcome, Target } from '../context.js';
import { commentsOf } from '../shared/comment.js';
import { findComment, shownAmong } from './existing-comments.js';

const COMMENT = '/repos/{owner}/{repo}/issues/comments/{comment_id}';

const UPDATE = `mutation ($input: UpdateDiscussionCommentInput!) {
  updateDiscussionComment(input: $input) { comment { id } }
}`;

async function edit(context: ApplyContext, { repo, number, kind }: Target, post: Post, body: string): Promise<Outcome> {
  const { github, history } = context;
  const isDiscussion = kind === 'discussion';
  context.preview({ action: `Edit a comment on ${fullName(repo)}#${number}` });
  if (isDiscussion) await github.mutate(UPDATE, { input: { commentId: post.nodeId, body } }, { repeatable: true });
  else await github.write(`PATCH ${COMMENT}`, { ...repo, comment_id: post.id, body }, { repeatable: true });
  history.rememberEdit({ ...post, body });
  return { number, id: isDiscussion ? post.nodeId : post.id, url: post.url, reason: 'Edited an earlier comment.' };
}

/** Replaces the text of a comment that the policy lists. */
export async function editListedComment(
  context: ApplyContext,
  target: Target,
  id: number,
  body: string,
): Promise<Outcome> {
  const comment = restPost(await context.github.read<Comment>(`GET ${COMMENT}`, { ...target.repo, comment_id: id }));
  const found = (await findComment(context, comment.nodeId)).target;
  if (found.number !== target.number || !sameRepo(found.repo, target.repo)) {
    throw new Refusal(`"comment_id" ${id} is not a comment on #${target.number}.`);
  }
  const keys = splitTrailer(comment.body).markers.map(({ key }) => key);
  if ([context.key, ...context.conflicts.laterKeys].some((key) => keys.includes(key))) {
    return { status: 'already-applied', id, url: comment.url };
  }
  return edit(context, target, comment, body);
}

/**
 * For the marker. Workflows of two repositories may have one name, and comment in the same place as the same app. And
 * the markers of a called workflow name its caller.
 */
export function stickySeries({ repo, calledId }: Run): string {
  const parts = [repo ? fullName(repo).toLowerCase() : '', ...(calledId ? [calledId] : [])];
  return `sticky-${derivedKey(...parts).slice(0, 8)}`;
}

const runOf = ({ marker }: MarkedPost): number => Number(marker.run) || 0;

/** The latest run's comments go first, in the order of their posting, so that several comments each keep their place. */
function byPreference(a: MarkedPost, b: MarkedPost): number {
  return runOf(b) - runOf(a) || (runOf(a) ? a.id - b.id : b.id - a.id);
}

/** Replaces the text of a comment that this workflow posted earlier. Undefined if the item is to be posted as usual. */
export async function editStickyComment(
  context: ApplyContext,
  target: Target,
  body: string,
): Promise<Outcome | undefined> {
  const { history, run, key } = context;
  const source = commentsOf(target);
  if (await history.find(source, key)) return undefined;
  if (!run.workflowId) {
    context.warn('The workflow is unknown, so "sticky" cannot find its earlier comment. Set GITHUB_WORKFLOW.');
    return undefined;
  }
  const series = stickySeries(run);
  // A comment with no series is from before `sticky` was set, and so not a called workflow's.
  const implied = run.calledId ? undefined : series;
  const listing = history.ours(
    source,
    (marker) => history.isRelated(marker) && (marker.series ?? implied) === series && !history.isOwnKey(marker.key),
  );
  // A reply in a discussion answers its thread, and only a top-level comment has replies.
  const earlier = ((await orUndefined(listing, isNotLookedUp)) ?? [])
    .filter(({ raw }) => target.kind !== 'discussion' || dig(raw, 'replies'))
    .sort(byPreference);

  // Run ids grow. A re-run of an old run must neither put its text back nor add a comment.
  const [latest] = earlier;
  if (latest && runOf(latest) > Number(run.id)) {
    const reason = `Run ${latest.marker.run} is newer, and has written this workflow's comment.`;
    const id = target.kind === 'discussion' ? latest.nodeId : latest.id;
    return { status: 'unchanged', existing: true, id, url: latest.url, reason };
  }
  // Nobody would see a new text in a hidden comment.
  const [shown] = await shownAmong(context, earlier);
  return shown && edit(context, target, shown, body);
}
