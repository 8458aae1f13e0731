import { unlessMissing } from '../../lib/github/errors.js';
import type { Comment } from '../../lib/github/models.js';
import type { TargetKind } from '../../lib/run-context/event.js';
import { Failure } from '../../lib/util/errors.js';
import { parseRepo } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext, Target } from '../context.js';

interface FoundComment {
  readonly nodeId: string;
  readonly url: string;
  readonly hidden: boolean;
  /** What it is on. */
  readonly target: Target;
  /** The top-level comment of its thread, in a discussion. */
  readonly threadId: string;
}

interface Owner {
  readonly number: number;
  readonly repository: { readonly nameWithOwner: string };
}

interface CommentNode extends Partial<Record<'issue' | 'pullRequest' | 'reviewed' | 'discussion', Owner | null>> {
  readonly id: string;
  readonly url: string;
  readonly isMinimized: boolean;
  readonly replyTo?: { readonly id: string } | null;
}

const OWNER = '{ number repository { nameWithOwner } }';

const COMMENT = `query ($id: ID!) {
  node(id: $id) {
    id
    ... on Minimizable { isMinimized }
    ... on IssueComment { url issue ${OWNER} pullRequest ${OWNER} }
    ... on PullRequestReviewComment { url reviewed: pullRequest ${OWNER} }
    ... on DiscussionComment { url replyTo { id } discussion ${OWNER} }
  }
}`;

/** A number is the REST id of a comment on an issue or a pull request, as an event or an address gives it. */
async function nodeIdOf({ github, repo }: ApplyContext, id: string): Promise<string> {
  if (!/^\d+$/.test(id)) return id;
  const route = 'GET /repos/{owner}/{repo}/issues/comments/{comment_id}';
  return (await github.read<Comment>(route, { ...repo, comment_id: id })).node_id;
}

/** Looks up a comment that the agent names, so that the caller can check where it is. */
export async function findComment(context: ApplyContext, id: string): Promise<FoundComment> {
  const reply = await unlessMissing(
    nodeIdOf(context, id).then((nodeId) => context.github.query<{ node: CommentNode | null }>(COMMENT, { id: nodeId })),
  );
  const node = reply?.node;
  const owners: [TargetKind, Owner | null | undefined][] = [
    ['discussion', node?.discussion],
    ['pull-request', node?.pullRequest ?? node?.reviewed],
    ['issue', node?.issue],
  ];
  const [kind, owner] = owners.find(([, one]) => one) ?? [];
  const repo = parseRepo(owner?.repository.nameWithOwner ?? '');
  if (!node || !owner || !repo) throw new Failure(`There is no comment with the id ${quote(id)}. Check the id.`);
  return {
    nodeId: node.id,
    url: node.url,
    hidden: node.isMinimized,
    target: { repo, number: owner.number, kind },
    threadId: node.replyTo?.id ?? node.id,
  };
}
