import { demand } from '../access.js';
import { editText, setState } from '../edits.js';
import { checkComment, checkLengths, refuse } from '../errors.js';
import type { FakeRepo } from '../repo.js';
import { categoryId, findRepo, lookUp, unresolved, type Viewer } from './lookup.js';
import { showNode } from './views.js';

type Draft = { title: string; body: string; categoryId: string };

function categoryOf(repo: FakeRepo, id: string): string {
  return repo.categories.find((name) => categoryId(repo, name) === id) ?? unresolved(id);
}

export const discussionMutations = {
  createDiscussion(viewer: Viewer, input: Draft & { repositoryId: string }) {
    const repo = findRepo(viewer, input.repositoryId) ?? unresolved(input.repositoryId);
    demand(viewer.caller, repo, 'discussions', 'write');
    if (!repo.settings.discussions) refuse(422, 'Discussions are disabled for this repository');
    checkLengths('Discussion', input);
    checkComment('Discussion', input.body);
    const category = categoryOf(repo, input.categoryId);
    const { nodeId } = repo.addDiscussion({
      title: input.title,
      body: input.body,
      category,
      author: viewer.caller.login,
    });
    return { discussion: showNode(viewer, nodeId) };
  },

  updateDiscussion(viewer: Viewer, input: Partial<Draft> & { discussionId: string }) {
    const { repo, node } = lookUp(viewer, input.discussionId, 'write', 'discussion');
    const category = input.categoryId ? categoryOf(repo, input.categoryId) : node.category;
    editText(repo, node, { title: input.title, body: input.body ?? undefined });
    node.category = category;
    return { discussion: showNode(viewer, node.nodeId) };
  },

  closeDiscussion(viewer: Viewer, input: { discussionId: string; reason?: string }) {
    const { repo, node } = lookUp(viewer, input.discussionId, 'write', 'discussion');
    setState(repo, node, 'closed', (input.reason ?? 'RESOLVED').toLowerCase());
    return { discussion: showNode(viewer, node.nodeId) };
  },

  addDiscussionComment(
    viewer: Viewer,
    { discussionId, body, replyToId }: { discussionId: string; body: string; replyToId?: string },
  ) {
    const { repo, node } = lookUp(viewer, discussionId, 'write', 'discussion');
    if (node.locked) refuse(403, 'Unable to create comment because discussion is locked.');
    checkComment('DiscussionComment', body);
    const parent = replyToId ? lookUp(viewer, replyToId, 'read', 'discussion-comment').node : undefined;
    if (parent?.replyTo) refuse(422, 'Parent comment is already in a thread, cannot reply to it');
    if (parent && !node.comments.includes(parent)) refuse(422, 'Parent comment does not belong to this discussion');
    const comment = repo.addDiscussionComment(node.number, {
      body,
      author: viewer.caller.login,
      replyTo: replyToId ?? null,
    });
    return { comment: showNode(viewer, comment.nodeId) };
  },

  updateDiscussionComment(viewer: Viewer, input: { commentId: string; body: string }) {
    const { repo, node } = lookUp(viewer, input.commentId, 'write', 'discussion-comment');
    checkComment('DiscussionComment', input.body);
    editText(repo, node, input);
    return { comment: showNode(viewer, node.nodeId) };
  },
};
