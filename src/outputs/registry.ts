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
import { callWorkflow } from './dispatch/call-workflow.js';
import { dispatchRepository } from './dispatch/dispatch-repository.js';
import { dispatchWorkflow } from './dispatch/dispatch-workflow.js';
import { assignMilestone } from './issues/assign-milestone.js';
import { assignToAgent } from './issues/assign-to-agent.js';
import { assignToUser } from './issues/assign-to-user.js';
import { closeIssue } from './issues/close-issue.js';
import { createAgentSession } from './issues/create-agent-session.js';
import { createIssue } from './issues/create-issue.js';
import { linkSubIssueType } from './issues/link-sub-issue.js';
import { setIssueField } from './issues/set-issue-field.js';
import { setIssueType } from './issues/set-issue-type.js';
import { unassignFromUser } from './issues/unassign-from-user.js';
import { updateIssue } from './issues/update-issue.js';
import { addLabels } from './labels/add-labels.js';
import { removeLabels } from './labels/remove-labels.js';
import { replaceLabel } from './labels/replace-label.js';
import { createProject } from './projects/create-project.js';
import { createProjectStatusUpdate } from './projects/create-project-status-update.js';
import { updateProject } from './projects/update-project.js';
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
import { dismissPullRequestReview } from './reviews/dismiss-pull-request-review.js';
import { replyToPullRequestReviewComment } from './reviews/reply-to-pull-request-review-comment.js';
import { resolvePullRequestReviewThread } from './reviews/resolve-pull-request-review-thread.js';
import { submitPullRequestReview } from './reviews/submit-pull-request-review.js';
import { createCheckRun } from './scanning/create-check-run.js';
import { createCodeScanningAlert } from './scanning/create-code-scanning-alert.js';

/** Every built-in type, in the order of the manual. */
export const REGISTRY: readonly OutputType[] = [
  // Issues
  createIssue,
  updateIssue,
  closeIssue,
  linkSubIssueType,
  setIssueType,
  setIssueField,
  assignMilestone,
  assignToUser,
  unassignFromUser,
  assignToAgent,
  createAgentSession,
  // Comments and labels
  addComment,
  hideComment,
  addLabels,
  removeLabels,
  replaceLabel,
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
  dismissPullRequestReview,
  // Discussions
  createDiscussion,
  updateDiscussion,
  closeDiscussion,
  // Projects
  createProject,
  updateProject,
  createProjectStatusUpdate,
  // Checks, code scanning, releases and workflows
  createCheckRun,
  createCodeScanningAlert,
  updateRelease,
  dispatchWorkflow,
  dispatchRepository,
  callWorkflow,
  // Reporting
  missingTool,
  missingData,
  reportIncomplete,
  noop,
];
