import { GitHubError } from './errors.js';

/** GraphQL errors have this HTTP status. */
const GRAPHQL = 200;

/**
 * The errors that we act on, by status and a whole phrase. A phrase has several words, so that a branch or a repository
 * that GitHub quotes cannot match it. GitHub documents the statuses, and only some of the wording.
 */
const KNOWN_ERRORS = {
  // https://docs.github.com/en/rest/issues/issues#create-an-issue
  issuesDisabled: [[410], /\bissues (?:has been|are) disabled\b/i],
  // https://docs.github.com/en/communities/moderating-comments-and-conversations/locking-conversations
  conversationLocked: [
    [403, 422, GRAPHQL],
    /\b(?:issue|pull request|discussion|conversation) is locked\b|\block prevents\b/i,
  ],
  // https://docs.github.com/en/repositories/archiving-a-github-repository/archiving-repositories
  repositoryArchived: [[403], /\brepository was archived\b/i],
  // https://docs.github.com/en/migrations/overview/about-locked-repositories
  repositoryLocked: [[403], /\brepository has been locked\b/i],
  // https://docs.github.com/en/rest/using-the-rest-api/troubleshooting-the-rest-api#resource-not-accessible
  personalTokenForbidden: [[403], /\bnot accessible by personal access token\b/i],
  // https://docs.github.com/en/rest/issues/labels#remove-a-label-from-an-issue
  labelAbsent: [[404], /\blabel does not exist\b/i],
  // A new pull request: https://github.com/peter-evans/create-pull-request/issues/4321
  // A team that the token cannot see: https://github.com/peter-evans/create-pull-request/issues/155
  nodeUnresolved: [[422], /\bcould not resolve to a node\b/i],
  teamUnresolved: [[422], /\bcould not resolve to a node with the global id of '(?:T_|MDQ6VGVhb)/i],
  // https://docs.github.com/en/rest/git/refs#create-a-reference
  refExists: [[422], /\breference already exists\b/i],
  // https://docs.github.com/en/rest/git/refs#update-a-reference
  notFastForward: [[422], /\bis not a fast.forward\b/i],
  // https://docs.github.com/en/rest/pulls/pulls#create-a-pull-request
  pullRequestExists: [[422], /\ba pull request already exists\b/i],
  draftsUnsupported: [[422], /\bdraft pull requests are not supported\b/i],
  // https://docs.github.com/en/repositories/managing-your-repositorys-settings-and-features/enabling-features-for-your-repository/managing-github-actions-settings-for-a-repository
  actionsMayNotCreatePulls: [[403], /\bnot permitted to create or approve pull requests\b/i],
  actionsMayNotApprove: [[422], /\bnot permitted to approve pull requests\b/i],
  // https://docs.github.com/en/rest/pulls/pulls#update-a-pull-request-branch
  branchUpToDate: [[422], /\bno new commits on the base branch\b/i],
  // https://docs.github.com/en/rest/pulls/pulls#merge-a-pull-request
  headModified: [[409], /\bhead branch was modified\b/i],
  // https://docs.github.com/en/rest/pulls/reviews#create-a-review-for-a-pull-request
  reviewPending: [[422], /\bonly have one pending review\b/i],
  ownPullRequest: [[422], /\byour own pull request\b/i],
  reviewCommitGone: [[422], /\bcommit_?o?id (?:is|must|was|could|invalid)\b|\bno commit found\b/i],
  reviewAnchorInvalid: [
    [422],
    /\bpart of the (?:diff|same hunk)\b|\bcould not be resolved\b|\bmust precede\b|\bposition (?:is )?invalid\b|\bdiff\b.* too large\b/i,
  ],
  // https://docs.github.com/en/rest/code-scanning/code-scanning#upload-an-analysis-as-sarif-data
  codeScanningDisabled: [[403], /\bmust be enabled\b|\bis not enabled\b/i],
  // https://docs.github.com/en/rest/actions/workflows#create-a-workflow-dispatch-event
  dispatchRefMissing: [[422], /\bno ref found for\b/i],
  runDetailsUnsupported: [[422], /"?return_run_details"? is not a permitted key\b/i],
} as const satisfies Record<string, readonly [statuses: readonly number[], phrase: RegExp]>;

/** Whether GitHub returned this error. Only GitHub's message is searched, never the request's URL. */
export function isKnownError(error: unknown, name: keyof typeof KNOWN_ERRORS): boolean {
  if (!(error instanceof GitHubError) || error.facts.outcomeUnknown) return false;
  const [statuses, phrase] = KNOWN_ERRORS[name];
  return statuses.some((status) => status === error.facts.status) && phrase.test(error.answer);
}
