import { createPullRequest } from './code/create-pull-request/index.js';
import { pushRepoMemory } from './code/push-repo-memory/index.js';
import { pushToPullRequestBranch } from './code/push-to-pull-request-branch/index.js';
import { uploadAsset } from './code/upload-asset.js';
import { addComment } from './comments/add-comment.js';
import { hideComment } from './comments/hide-comment.js';
import type { OutputType } from './definition.js';
import { closeDiscussion } from './discussions/close-discussion.js';
import { createDiscussion } from './discussions/create-discussion.js';
import { updateDiscussion } from './discussions/update-discussion.js';
import { dispatchRepository } from './dispatch/dispatch-repository.js';
import { dispatchWorkflow } from './dispatch/dispatch-workflow.js';
import { assignMilestone } from './issues/assign-milestone.js';
import { assignToAgent } from './issues/assign-to-agent.js';
import { assignToUser } from './issues/assign-to-user.js';
import { closeIssue } from './issues/close-issue.js';
import { createIssue } from './issues/create-issue.js';
import { linkSubIssueType } from './issues/link-sub-issue.js';
import { setIssueType } from './issues/set-issue-type.js';
import { unassignFromUser } from './issues/unassign-from-user.js';
import { updateIssue } from './issues/update-issue.js';
import { addLabels } from './labels/add-labels.js';
import { removeLabels } from './labels/remove-labels.js';
import { addReviewer } from './pulls/add-reviewer.js';
import { closePullRequest } from './pulls/close-pull-request.js';
import { markPullRequestAsReadyForReview } from './pulls/mark-pull-request-as-ready-for-review.js';
import { mergePullRequest } from './pulls/merge-pull-request.js';
import { updatePullRequest } from './pulls/update-pull-request.js';
import { updateRelease } from './releases/update-release.js';
import { missingData } from './reporting/missing-data.js';
import { missingTool } from './reporting/missing-tool.js';
import { noop } from './reporting/noop.js';
import { reportIncomplete } from './reporting/report-incomplete.js';
import { createPullRequestReviewComment } from './reviews/create-pull-request-review-comment.js';
import { replyToPullRequestReviewComment } from './reviews/reply-to-pull-request-review-comment.js';
import { resolvePullRequestReviewThread } from './reviews/resolve-pull-request-review-thread.js';
import { submitPullRequestReview } from './reviews/submit-pull-request-review.js';
import { createCodeScanningAlert } from './scanning/create-code-scanning-alert.js';

/** Every built-in type, in the order of the manual. */
export const REGISTRY: readonly OutputType[] = [
  // Issues
  createIssue,
  updateIssue,
  closeIssue,
  linkSubIssueType,
  setIssueType,
  assignMilestone,
  assignToUser,
  unassignFromUser,
  assignToAgent,
  // Comments and labels
  addComment,
  hideComment,
  addLabels,
  removeLabels,
  // Code
  createPullRequest,
  pushToPullRequestBranch,
  uploadAsset,
  pushRepoMemory,
  // Pull requests
  updatePullRequest,
  closePullRequest,
  markPullRequestAsReadyForReview,
  mergePullRequest,
  addReviewer,
  // Reviews
  createPullRequestReviewComment,
  submitPullRequestReview,
  replyToPullRequestReviewComment,
  resolvePullRequestReviewThread,
  // Discussions
  createDiscussion,
  updateDiscussion,
  closeDiscussion,
  // Code scanning, releases and dispatch
  createCodeScanningAlert,
  updateRelease,
  dispatchWorkflow,
  dispatchRepository,
  // Reporting
  missingTool,
  missingData,
  reportIncomplete,
  noop,
];
