import { createPullRequest } from './code/create-pull-request.js';
import { pushToPullRequestBranch } from './code/push-to-pull-request-branch.js';
import { uploadAsset } from './code/upload-asset.js';
import { addComment } from './comments/add-comment.js';
import type { OutputType } from './definition.js';
import { createIssue } from './issues/create-issue.js';
import { missingTool } from './reporting/missing-tool.js';
import { noop } from './reporting/noop.js';

/** Every built-in type, in the order of the manual. */
export const REGISTRY: readonly OutputType[] = [
  // Issues
  createIssue,
  // Comments and labels
  addComment,
  // Code
  createPullRequest,
  pushToPullRequestBranch,
  uploadAsset,
  // Pull requests
  // Reviews
  // Discussions
  // Code scanning, releases and dispatch
  // Reporting
  missingTool,
  noop,
];
