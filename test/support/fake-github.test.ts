import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Octokit } from '@octokit/rest';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { type FakeGitHub, type FakeRepo, seedWorld, startFakeGitHub, type TokenOptions } from './fake-github/index.js';
import { routes } from './fake-github/rest/index.js';

const shop = { owner: 'acme', repo: 'shop' };
const silent = { debug() {}, info() {}, warn() {}, error() {} };
let fake: FakeGitHub;
let repo: FakeRepo;
let github: Octokit;

const client = (options?: TokenOptions) => new Octokit({ baseUrl: fake.url, auth: fake.token(options), log: silent });
const statusOf = (call: Promise<{ status: number }>) => call.catch((error) => error).then(({ status }) => status);

beforeEach(async () => {
  fake = await startFakeGitHub();
  repo = seedWorld(fake);
  github = client();
});
afterEach(() => fake.close());

test('a comment needs the permission of what it is on', async () => {
  const { issues } = client({ permissions: { issues: 'write' } });
  expect(await statusOf(issues.createComment({ ...shop, issue_number: 1, body: 'Hi' }))).toBe(201);
  expect(await statusOf(issues.createComment({ ...shop, issue_number: 2, body: 'Hi' }))).toBe(403);
  expect(repo.comments.map(({ author }) => author)).toEqual(['visitor', 'github-actions[bot]']);
});

test('an installation is known to GraphQL only', async () => {
  expect(await statusOf(github.users.getAuthenticated())).toBe(403);
  expect(await github.graphql('{ viewer { login } }')).toEqual({ viewer: { login: 'github-actions[bot]' } });
  expect((await client({ kind: 'user' }).users.getAuthenticated()).data.login).toBe('maintainer');
});

test('lists are paged, newest first, and hold pull requests', async () => {
  for (let count = 0; count < 150; count++) repo.addIssue();
  const all = await github.paginate(github.issues.listForRepo, { ...shop, per_page: 500 });
  expect([all.length, all[0]?.number, fake.requests.length]).toEqual([154, 155, 2]);
  expect(all.filter((item) => item.pull_request).map(({ number }) => number)).toEqual([5, 2]);
});

test('an unknown route, property or field is a violation', async () => {
  await statusOf(github.request('GET /zen'));
  await statusOf(github.issues.create({ ...shop, title: 'A', lables: [] }));
  await expect(github.graphql('{ viewer { nickname } }')).rejects.toThrow('nickname');
  expect(fake.violations.splice(0).join('\n')).toMatch(/unknown route\n.*lables.*\n.*nickname/);
});

test.each([
  ['error-before', 502, 2],
  ['error-after', 502, 3],
  ['drop-before', 500, 2],
  ['drop-after', 500, 3],
  ['rate-limit', 403, 2],
] as const)('the fault %s gives %i and leaves %i issues', async (fault, status, count) => {
  const before = fake.snapshot();
  fake.inject({ at: 1, fault });
  expect(await statusOf(github.issues.create({ ...shop, title: 'A' }))).toBe(status);
  expect(repo.issues).toHaveLength(count);
  expect(JSON.stringify(fake.snapshot()) === JSON.stringify(before)).toBe(count === 2);
});

test('a change goes through real git into a pull request, and merges', async () => {
  const main = (await github.git.getRef({ ...shop, ref: 'heads/main' })).data.object.sha;
  const base_tree = (await github.git.getCommit({ ...shop, commit_sha: main })).data.tree.sha;
  const blob = (await github.git.createBlob({ ...shop, content: 'AAE=', encoding: 'base64' })).data.sha;
  const file = { mode: '100644', type: 'blob' } as const;
  const entries = [
    { ...file, path: 'README.md/é "x".txt', content: 'one\n' },
    { ...file, path: 'README.md', sha: null },
    { ...file, path: 'logo.bin', sha: blob },
  ];
  const tree = (await github.git.createTree({ ...shop, base_tree, tree: entries })).data.sha;
  const { sha } = (await github.git.createCommit({ ...shop, tree, parents: [main], message: 'Add' })).data;
  await github.git.createRef({ ...shop, ref: 'refs/heads/a/b', sha });
  const pull_number = (await github.pulls.create({ ...shop, title: 'Add', head: 'a/b', base: 'main' })).data.number;
  const files = (await github.pulls.listFiles({ ...shop, pull_number })).data;
  expect(files.map(({ status, filename, patch }) => [status, filename, patch])).toEqual([
    ['removed', 'README.md', '@@ -1 +0,0 @@\n-# Shop'],
    ['added', 'README.md/é "x".txt', '@@ -0,0 +1 @@\n+one'],
    ['added', 'logo.bin', undefined],
  ]);
  expect((await github.pulls.list({ ...shop, head: 'acme:a/b' })).data).toHaveLength(1);
  expect((await github.repos.compareCommitsWithBasehead({ ...shop, basehead: 'main...a/b' })).data.status).toBe(
    'ahead',
  );
  await expect(github.git.updateRef({ ...shop, ref: 'heads/a/b', sha: main })).rejects.toThrow('not a fast forward');
  const workflow = { ...file, path: '.github/workflows/x.yml', content: '' };
  expect(await statusOf(github.git.createTree({ ...shop, base_tree, tree: [workflow] }))).toBe(403);
  await github.pulls.merge({ ...shop, pull_number });
  expect(repo.readFile('main', 'README.md/é "x".txt')).toBe('one\n');
});

test('every read route answers as described', async () => {
  const run = repo.addRun({ attempt: 2, jobs: [{ id: 7, name: 'agent' }] });
  const artifact = repo.addArtifact(run.id, { files: { 'outputs.jsonl': '' } });
  const sarif = gzipSync(JSON.stringify({ runs: [{ tool: { driver: { name: 'scan' } } }] })).toString('base64');
  const commit_sha = repo.resolve('main') ?? '';
  const upload = await github.codeScanning.uploadSarif({ ...shop, commit_sha, ref: 'refs/heads/main', sarif });
  await github.issues.update({ ...shop, issue_number: 1, milestone: 1, type: 'Bug' });
  await github.issues.addSubIssue({ ...shop, issue_number: 4, sub_issue_id: repo.issue(1).id });
  await github.reactions.createForIssue({ ...shop, issue_number: 1, content: 'eyes' });
  await github.pulls.requestReviewers({ ...shop, pull_number: 5, reviewers: ['reviewer'], team_reviewers: ['core'] });
  repo.addReview(5);
  repo.checks.push({ id: 9, ref: commit_sha, name: 'test', conclusion: 'success' });
  repo.statuses.push({ ref: 'ready', context: 'lint', state: 'success' });
  repo.settings.protectedBranches.main = repo.settings.rules.main = { requiredChecks: ['test'] };
  const file_sha = repo.git.listTree(commit_sha)[0]?.sha;
  const values: Record<string, unknown> = {
    ...{
      ...shop,
      issue_number: 1,
      pull_number: 5,
      milestone_number: 1,
      name: 'bug',
      tag: 'v1.0.0',
      path: 'src/cart.js',
    },
    ...{ username: 'reviewer', assignee: 'reviewer', branch: 'main', ref: 'heads/ready', basehead: 'main...ready' },
    ...{ commit_sha, tree_sha: commit_sha, file_sha, release_id: repo.releases[0]?.id, sarif_id: upload.data.id },
    ...{
      run_id: run.id,
      attempt_number: 1,
      job_id: 7,
      check_run_id: 9,
      artifact_id: artifact.id,
      archive_format: 'zip',
      workflow_id: 'agent.yml',
    },
  };
  const reads = routes.map(({ name }) => name).filter((name) => name.startsWith('GET /repos'));
  for (const name of reads) {
    values.comment_id = name.includes('/pulls/') ? 201 : 101;
    const status = await statusOf(github.request(name.replace(/\{(\w+)\}/g, (_, key) => String(values[key]))));
    expect.soft(status, name).toBeLessThan(300);
  }
  expect(fake.downloads).toEqual([{ path: `/${artifact.id}.zip`, token: undefined }]);
});

test('a review is refused whole when one anchor is outside the diff', async () => {
  const review = (...lines: number[]) => {
    const comments = lines.map((line) => ({ path: 'src/cart.js', line, body: 'Why?' }));
    return statusOf(github.pulls.createReview({ ...shop, pull_number: 2, event: 'COMMENT', body: 'Notes', comments }));
  };
  expect([await review(3, 7), await review(3, 6)]).toEqual([422, 200]);
  await github.pulls.createReplyForReviewComment({ ...shop, pull_number: 2, comment_id: 201, body: 'No.' });
  expect(repo.threads.map(({ line, comments }) => [line, comments.length])).toEqual([
    [3, 2],
    [3, 1],
    [6, 1],
  ]);
});

test('a dispatch takes declared inputs only, and starts a run', async () => {
  const dispatch = (inputs: Record<string, string>) =>
    statusOf(github.actions.createWorkflowDispatch({ ...shop, workflow_id: 'deploy.yml', ref: 'main', inputs }));
  expect([await dispatch({ region: 'eu' }), await dispatch({ environment: 'test' })]).toEqual([422, 204]);
  const count = async (created: string) =>
    (await github.actions.listWorkflowRunsForRepo({ ...shop, created })).data.total_count;
  expect([await count('>=2025-01-01'), await count('*..2025-01-01')]).toEqual([1, 0]);
});

test('GraphQL runs against the real schema, with permissions', async () => {
  const { repository } = await github.graphql<{ repository: { discussion: { id: string } } }>(`{
    repository(owner: "acme", name: "shop") {
      discussion(number: 3) { id category { slug } }
      pullRequest(number: 2) { mergeable reviewThreads(first: 1) { nodes { id comments(last: 1) { nodes { databaseId } } } } }
    }
  }`);
  const threads = { nodes: [{ id: 'PRRT_1', comments: { nodes: [{ databaseId: 201 }] } }] };
  expect(repository).toMatchObject({ pullRequest: { mergeable: 'MERGEABLE', reviewThreads: threads } });
  const comment = `mutation { addDiscussionComment(input: { discussionId: "${repository.discussion.id}", body: "Hi" }) {
    comment { author { __typename login } } } }`;
  await expect(client({ permissions: {} }).graphql(comment)).rejects.toMatchObject({ errors: [{ type: 'FORBIDDEN' }] });
  const author = { __typename: 'Bot', login: 'github-actions' };
  expect(await github.graphql(comment)).toEqual({ addDiscussionComment: { comment: { author } } });
  expect(fake.requests.map(({ write }) => write)).toEqual([false, true, true]);
  await expect(
    github.graphql('{ node(id: "IC_101") { ... on IssueComment { issue { labels { nodes { id } } } } } }'),
  ).rejects.toThrow('`first` or `last`');
  expect(fake.violations.splice(0)).toHaveLength(1);
});

test('the repository can be cloned and pushed to', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'clone-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  execFileSync('git', ['clone', '-q', '--depth=1', '--branch=feature', `file://${repo.gitDir}`, '.'], { cwd });
  execFileSync('git', ['push', '-q', 'origin', 'HEAD:refs/heads/copy'], { cwd });
  expect(repo.resolve('copy')).toBe(repo.pull(2).headSha);
});

test('the mutations change the state', async () => {
  const [issue, draft, ready, discussion] = [repo.issue(4), repo.pull(2), repo.pull(5), repo.discussion(3)];
  const bug = repo.label('bug')?.nodeId;
  const inputs = {
    createDiscussion: `repositoryId: "${repo.nodeId}", categoryId: "DIC_${repo.id}_3", title: "T", body: "B"`,
    updateDiscussion: `discussionId: "${discussion.nodeId}", title: "New"`,
    closeDiscussion: `discussionId: "${discussion.nodeId}", reason: OUTDATED`,
    updateDiscussionComment: 'commentId: "DC_301", body: "Edited"',
    addLabelsToLabelable: `labelableId: "${discussion.nodeId}", labelIds: ["${bug}"]`,
    removeLabelsFromLabelable: `labelableId: "${repo.issue(1).nodeId}", labelIds: ["${bug}"]`,
    minimizeComment: 'subjectId: "IC_101", classifier: SPAM',
    addReaction: 'subjectId: "IC_101", content: EYES',
    addSubIssue: `issueId: "${repo.issue(1).nodeId}", subIssueId: "${issue.nodeId}"`,
    updateIssue: `id: "${issue.nodeId}", issueTypeId: "IT_Task"`,
    replaceActorsForAssignable: `assignableId: "${issue.nodeId}", actorIds: ["U_copilot-swe-agent[bot]"]`,
    addAssigneesToAssignable: `assignableId: "${issue.nodeId}", assigneeIds: ["U_reviewer"]`,
    resolveReviewThread: 'threadId: "PRRT_1"',
    markPullRequestReadyForReview: `pullRequestId: "${draft.nodeId}"`,
    enablePullRequestAutoMerge: `pullRequestId: "${draft.nodeId}", mergeMethod: SQUASH`,
    convertPullRequestToDraft: `pullRequestId: "${ready.nodeId}"`,
  };
  const fields = Object.entries(inputs).map(([name, input]) => `${name}(input: { ${input} }) { clientMutationId }`);
  const headers = { 'graphql-features': 'issues_copilot_assignment_api_support' };
  await github.graphql(`mutation { ${fields.join(' ')} }`, { headers });
  expect(fake.snapshot()['acme/shop']).toMatchObject({
    issues: [
      { labels: [], subIssues: ['acme/shop#4'], comments: [{ minimized: 'SPAM', reactions: [{ content: 'eyes' }] }] },
      { type: 'Task', assignees: ['copilot-swe-agent[bot]', 'reviewer'] },
    ],
    pulls: [{ draft: false, autoMerge: 'SQUASH', threads: [{ resolved: true }] }, { draft: true }],
    discussions: [
      { title: 'New', state: 'closed', labels: ['bug'], comments: [{ body: 'Edited' }] },
      { category: 'Ideas' },
    ],
  });
});
