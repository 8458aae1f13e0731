import type { JsonObject } from '../../src/lib/util/json.js';
import type { FakeRepo, Files } from '../support/fake-github/index.js';

/** One use of a type. An empty one is the type's example in the standard world. */
export interface Use {
  /** Fields on top of the example's. */
  item?: JsonObject;
  /** What the agent changes, for a type that carries code. */
  files?: Files;
  /** What happens on GitHub between the agent's job and the write job. */
  meanwhile?(repo: FakeRepo): unknown;
}

/** A type's options, and the uses that together need every permission that it asks for under them. */
export interface PermissionCase {
  options?: JsonObject;
  uses?: Use[];
  /** Why no use fails when a permission is dropped (`issues: none`) or lowered (`issues: read`). */
  excused?: Record<string, string>;
}

const EXAMPLE: Use = {};
const PROTECTED_FILE: Use = { files: { 'package.json': '{}\n' } };
const WORKFLOW_FILE: Use = { files: { '.github/workflows/ci.yml': 'on: push\n' } };
const BRANCH_MOVED: Use = { meanwhile: (repo) => repo.commit('feature', { 'NOTES.md': 'Later.\n' }) };
const WORKFLOWS = { 'allow-workflows': true, 'protected-files': 'allowed' };

const withSettings = (settings: object): Use => ({ meanwhile: (repo) => Object.assign(repo.settings, settings) });

function byKind(onIssue: Use, onPull: Use, onDiscussion?: Use): PermissionCase[] {
  return [
    { uses: [onIssue, onPull] },
    { options: { issues: false }, uses: [onPull] },
    { options: { 'pull-requests': false }, uses: [onIssue] },
    ...(onDiscussion ? [{ options: { discussions: true }, uses: [onIssue, onPull, onDiscussion] }] : []),
  ];
}

const on = (number: number): Use => ({ item: { item_number: number } });
const hiding = (id: string): Use => ({ item: { comment_id: id } });
const REPORT = [{}, { options: { 'create-issue': true } }];
const REVIEW_OF_OLDER_COMMIT =
  'It lets the diff of an older commit be read. Without it the review is still posted, and its anchors go unchecked.';

/** A type that is not listed has one case: its example. */
export const PERMISSION_CASES: Record<string, PermissionCase[]> = {
  'add-comment': byKind(on(1), on(2), on(3)),
  'add-labels': byKind(on(4), on(2)),
  'remove-labels': byKind(on(1), { ...on(2), meanwhile: (repo) => repo.pull(2).labels.push('bug') }),
  'replace-label': byKind(on(1), { ...on(2), meanwhile: (repo) => repo.pull(2).labels.push('bug') }),
  'create-project': [{ uses: [EXAMPLE, { item: { item_url: 2 } }] }],
  'update-project': [{ uses: [EXAMPLE, { item: { content_number: 2 } }] }],
  'hide-comment': byKind(
    EXAMPLE,
    { ...hiding('IC_102'), meanwhile: (repo) => repo.addComment(2, { id: 102, body: 'Buy now.' }) },
    hiding('DC_301'),
  ),
  'assign-to-agent': [{ uses: [EXAMPLE, { item: { issue_number: 2 } }] }],
  'add-reviewer': [{}, { options: { 'allowed-team-reviewers': [] }, uses: [{ item: { team_reviewers: [] } }] }],
  'create-discussion': [
    { uses: [EXAMPLE, withSettings({ discussions: false })] },
    { options: { 'fallback-to-issue': false } },
  ],
  'update-pull-request': [
    {},
    { options: { draft: true }, uses: [{ item: { draft: false } }] },
    {
      options: { 'update-branch': true },
      uses: [{ meanwhile: (repo) => repo.commit('main', { 'NOTES.md': 'Later.\n' }) }],
    },
  ],
  'create-pull-request': [
    { uses: [EXAMPLE, withSettings({ actionsMayCreatePulls: false })] },
    { options: { 'fallback-as-issue': false } },
    {
      options: { 'fallback-as-issue': false, 'protected-files': 'fallback-to-issue' },
      uses: [EXAMPLE, PROTECTED_FILE],
    },
    { options: { 'fallback-as-issue': false, 'team-reviewers': ['core'] } },
    { options: { 'fallback-as-issue': false, ...WORKFLOWS }, uses: [WORKFLOW_FILE] },
  ],
  'push-to-pull-request-branch': [
    { uses: [EXAMPLE, BRANCH_MOVED] },
    { options: { 'fallback-as-pull-request': false } },
    { options: { 'fallback-as-pull-request': false, 'protected-files': 'request-review' }, uses: [PROTECTED_FILE] },
    {
      options: { 'fallback-as-pull-request': false, 'protected-files': 'fallback-to-issue' },
      uses: [EXAMPLE, PROTECTED_FILE],
    },
    { options: { 'fallback-as-pull-request': false, ...WORKFLOWS }, uses: [WORKFLOW_FILE] },
  ],
  'create-pull-request-review-comment': [{ excused: { 'contents: none': REVIEW_OF_OLDER_COMMIT } }],
  'submit-pull-request-review': [
    { excused: { 'contents: none': 'It shares a job, and so a token, with the inline comments of its review.' } },
  ],
  noop: [{}, { options: { 'report-as-issue': true } }],
  'missing-tool': REPORT,
  'missing-data': REPORT,
  'report-incomplete': REPORT,
};
