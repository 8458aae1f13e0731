import { Octokit } from '@octokit/rest';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { type FakeGitHub, type FakeRepo, seedWorld, startFakeGitHub, type TokenOptions } from './fake-github/index.js';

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
