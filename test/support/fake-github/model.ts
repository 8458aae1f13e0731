/** The fake's state: plain objects that a test may read and change. People are logins; a bot's ends in `[bot]`. */

export interface Entity {
  id: number;
  nodeId: string;
}

export interface Post extends Entity {
  author: string;
  body: string;
  createdAt: string;
  updatedAt: string;
  reactions: { id: number; content: string; user: string }[];
}

interface Remark extends Post {
  /** The issue, pull request or discussion that it is on. */
  number: number;
  /** Why it is hidden, as GraphQL's classifier (`OUTDATED`). */
  minimized: string | null;
}

export interface Comment extends Remark {
  kind: 'comment';
}

export interface Topic extends Post {
  number: number;
  title: string;
  state: 'open' | 'closed';
  stateReason: string | null;
  closedAt: string | null;
  locked: boolean;
  labels: string[];
}

interface Ticket extends Topic {
  assignees: string[];
  milestone: number | null;
  comments: Comment[];
  /** By change, such as `label bug` or `close`. */
  intents?: Record<string, { rationale?: string; confidence?: string; suggest?: boolean }>;
}

export interface Issue extends Ticket {
  kind: 'issue';
  type: string | null;
  /** Node ids, since a parent may be in another repository. */
  parent: string | null;
  subIssues: string[];
  blockedBy?: string[];
  duplicateOf?: string;
  /** The values of its custom fields, by name. */
  fields?: Record<string, unknown>;
  agentAssignment?: Record<string, unknown>;
}

export interface Pull extends Ticket {
  kind: 'pull';
  head: string;
  base: string;
  /** `owner/name` of the fork that holds the head branch. */
  headRepo: string | null;
  /** The last head seen. `repo.headSha(pull)` follows the branch. */
  headSha: string;
  draft: boolean;
  merged: boolean;
  mergeCommit: string | null;
  /** Overrides what git says; null is "not computed yet". */
  mergeable?: boolean | null;
  /** The merge method, once auto-merge is on. */
  autoMerge: string | null;
  reviewers: string[];
  teamReviewers: string[];
  reviews: Review[];
  threads: Thread[];
}

export interface Review extends Remark {
  kind: 'review';
  state: 'PENDING' | 'COMMENTED' | 'APPROVED' | 'CHANGES_REQUESTED' | 'DISMISSED';
  commitId: string;
}

export interface Thread extends Entity {
  kind: 'thread';
  number: number;
  path: string;
  line: number;
  side: string;
  startLine: number | null;
  commitId: string;
  resolved: boolean;
  comments: ReviewComment[];
}

export interface ReviewComment extends Remark {
  kind: 'review-comment';
  threadId: string;
  reviewId: number | null;
}

export interface Discussion extends Topic {
  kind: 'discussion';
  category: string;
  comments: DiscussionComment[];
}

export interface DiscussionComment extends Remark {
  kind: 'discussion-comment';
  replies: DiscussionComment[];
  replyTo: string | null;
}

export interface Label extends Entity {
  kind: 'label';
  name: string;
  color: string;
  description: string | null;
}

export interface Milestone extends Entity {
  kind: 'milestone';
  number: number;
  title: string;
  state: 'open' | 'closed';
}

export interface Release extends Post {
  kind: 'release';
  tag: string;
  name: string;
  draft: boolean;
}

export type GraphNode =
  | Issue
  | Pull
  | Comment
  | Review
  | Thread
  | ReviewComment
  | Discussion
  | DiscussionComment
  | Label
  | Milestone
  | Release;

export interface Check {
  /** A branch name or a commit. */
  ref: string;
  name: string;
  /** null while it runs. */
  conclusion: string | null;
  id?: number;
  externalId?: string;
  output?: { title?: string; summary?: string; text?: string; annotations?: unknown[] };
}

export interface IssueField {
  name: string;
  dataType: 'TEXT' | 'NUMBER' | 'DATE' | 'SINGLE_SELECT' | 'MULTI_SELECT';
  options?: string[];
}

export interface ProjectField extends Entity {
  name: string;
  dataType: string;
  /** A single select's options, or the titles of the iterations. */
  options?: string[];
}

export interface ProjectItem extends Entity {
  /** An issue or a pull request, as `acme/shop#1`. */
  content?: string;
  draft?: { title: string; body: string };
  /** By field name. */
  values: Record<string, unknown>;
}

export interface Project extends Entity {
  number: number;
  title: string;
  readme: string | null;
  author: string;
  createdAt: string;
  fields: ProjectField[];
  items: ProjectItem[];
  views: (Entity & { name: string; layout: string; filter: string | null })[];
  updates: (Entity & { body: string; author: string })[];
}

export interface Status {
  ref: string;
  context: string;
  state: 'success' | 'failure' | 'error' | 'pending';
}

export interface Workflow extends Entity {
  file: string;
  name: string;
  /** null: it has no `workflow_dispatch` trigger. */
  inputs: Record<string, { required?: boolean }> | null;
}

export interface Run extends Entity {
  workflow: string;
  title: string;
  event: string;
  status: string;
  conclusion: string | null;
  branch: string;
  sha: string;
  actor: string;
  attempt: number;
  /** When each attempt started. Default: when the run was created. */
  attemptsStartedAt?: string[];
  /** The workflow's `run-name`, which GitHub gives as the run's name. */
  runName?: string;
  /** The numbers of the open pull requests from its branch. */
  pulls?: number[];
  createdAt: string;
  updatedAt: string;
  jobs: { id: number; name: string; conclusion?: string | null }[];
}

export interface Artifact extends Entity {
  runId: number;
  name: string;
  zip: Uint8Array;
  expired: boolean;
  createdAt: string;
}

export type Dispatch =
  | { kind: 'workflow'; workflow: string; ref: string; inputs: Record<string, unknown> }
  | { kind: 'repository'; eventType: string; payload: Record<string, unknown> };

export interface SarifUpload {
  id: string;
  commitSha: string;
  ref: string;
  sarif: {
    runs: {
      tool: { driver: { name: string; version?: string } };
      automationDetails?: { id?: string };
      results?: unknown[];
    }[];
  };
  createdAt: string;
  /** How many more polls answer `pending`. */
  pendingPolls: number;
  errors: string[];
}

export interface Protection {
  /** For a ruleset: it has only rules of these types, such as `required_signatures`, and lets pushes through. */
  only?: string[];
  requiredChecks?: string[];
  requiredApprovals?: number;
}

export interface RepoSettings {
  private: boolean;
  archived: boolean;
  defaultBranch: string;
  issues: boolean;
  discussions: boolean;
  actionsMayCreatePulls: boolean;
  drafts: boolean;
  autoMerge: boolean;
  mergeMethods: string[];
  /** Push protection refuses a blob or a tree that holds one of these. */
  blockedSecrets: string[];
  /** How many follow-up writes to a new pull request fail to resolve it. */
  unresolvedWrites: number;
  /** The base has gained a workflow change, so a new branch or a release's update needs the `workflows` permission. */
  workflowsChanged: boolean;
  codeScanning: boolean;
  /** Polls that a new SARIF upload stays `pending` for, and the errors that it then fails with. */
  sarifPendingPolls: number;
  sarifErrors: string[];
  /** The Copilot agent can be assigned. */
  copilot: boolean;
  protectedBranches: Record<string, Protection>;
  /** Rulesets by branch: they protect too, but only the rules route shows them. */
  rules: Record<string, Protection>;
  /** `owner/name` after a rename: REST requests are redirected there. */
  movedTo?: string;
}

/** An entry of an issue's or a pull request's event list. */
export interface IssueEvent {
  number: number;
  actor: string;
  createdAt: string;
  details: { event: string; label?: { name: string; color: string }; rename?: { from: string; to: string } };
}
