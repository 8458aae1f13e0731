import { demand } from '../access.js';
import { refuse } from '../errors.js';
import type { Json } from '../route.js';
import { lookUp, type Viewer } from './lookup.js';
import { showNode } from './views.js';

type OnPull = { pullRequestId: string };

function setDraft(viewer: Viewer, { pullRequestId }: OnPull, draft: boolean): Json {
  const { repo, node } = lookUp(viewer, pullRequestId, 'write', 'pull');
  // https://github.com/cli/cli/issues/8910
  demand(viewer.caller, repo, 'contents', 'write');
  if (node.state === 'closed') refuse(422, 'Pull request is closed');
  if (draft && !repo.settings.drafts) refuse(422, 'Draft pull requests are not supported in this repository.');
  node.draft = draft;
  return { pullRequest: showNode(viewer, pullRequestId) };
}

export const pullMutations = {
  markPullRequestReadyForReview: (viewer: Viewer, input: OnPull) => setDraft(viewer, input, false),
  convertPullRequestToDraft: (viewer: Viewer, input: OnPull) => setDraft(viewer, input, true),

  enablePullRequestAutoMerge(viewer: Viewer, input: OnPull & { mergeMethod?: string }) {
    const { repo, node } = lookUp(viewer, input.pullRequestId, 'write', 'pull');
    demand(viewer.caller, repo, 'contents', 'write');
    if (!repo.settings.autoMerge) refuse(422, 'Pull request Auto merge is not allowed for this repository');
    if (node.draft) refuse(422, 'Pull request Pull request is in draft state');
    const method = input.mergeMethod ?? 'MERGE';
    if (!repo.settings.mergeMethods.includes(method.toLowerCase()))
      refuse(422, `Merge method ${method.toLowerCase()} is not allowed on this repository`);
    node.autoMerge = method;
    return { pullRequest: showNode(viewer, node.nodeId) };
  },

  resolveReviewThread(viewer: Viewer, { threadId }: { threadId: string }) {
    const { repo, node } = lookUp(viewer, threadId, 'write', 'thread');
    // https://github.com/github/gh-aw/issues/35726
    demand(viewer.caller, repo, 'contents', 'write');
    node.resolved = true;
    return { thread: showNode(viewer, threadId) };
  },
};
