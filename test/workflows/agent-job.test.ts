import { expect, test } from 'vitest';
import { compile, linted, refusal } from './project.js';

const checkouts = (...args: Parameters<typeof compile>) =>
  compile(...args).jobs.agent.steps.flatMap(({ uses, with: inputs }) => (/checkout@/.test(uses) ? inputs : []));

test("engine.concurrency is the group of the agent's job, and job-discriminator stays out of the lock", async () => {
  const { lock, jobs, warnings } = await linted(`engine: { id: claude, concurrency: { group: model, queue: max } }
concurrency: { job-discriminator: "\${{ github.run_id }}" }`);
  expect([jobs.agent.concurrency, lock.concurrency]).toEqual([{ group: 'model', queue: 'max' }, undefined]);
  expect(warnings).toEqual([expect.stringMatching(/^triage\.md:3:.*job-discriminator" has no effect/)]);
});

test("a type's environment, and the policy's, win over the workflow's", () => {
  const { jobs } = compile('environment: a\nsafe-outputs: { add-comment: , create-issue: { environment: b } }');
  expect([jobs.agent, jobs.add_comment, jobs.create_issue].map((job) => job.environment)).toEqual(['a', 'a', 'b']);
});

test("checkouts of one folder are joined, an import's too", () => {
  const files = { 'a.md': '---\ncheckout: { fetch-depth: 0, sparse-checkout: docs }\n---\n' };
  expect(checkouts('imports: [a.md]\ncheckout: { fetch-depth: 5, sparse-checkout: src }', { files })).toEqual([
    { 'persist-credentials': false, 'fetch-depth': 0, 'sparse-checkout': 'src\ndocs' },
  ]);
});

test("a wiki is checked out with an app's token that only reads that repository", async () => {
  const app = '{ app-id: "1", private-key: "${{ secrets.READER }}" }';
  const frontmatter = `checkout: { repository: acme/docs, wiki: true, path: wiki, github-app: ${app} }`;
  expect((await linted(frontmatter)).step('checkout-token-2').with).toMatchObject({
    'client-id': '1',
    owner: 'acme',
    repositories: 'docs',
    'permission-contents': 'read',
  });
  expect(checkouts(frontmatter)[1]).toMatchObject({
    repository: 'acme/docs.wiki',
    token: '${{ steps.checkout-token-2.outputs.token }}',
  });
});

test("an import's memories join the workflow's", () => {
  const files = { 'a.md': '---\ntools: { cache-memory: [{ id: notes, scope: workflow }] }\n---\n' };
  const { jobs } = compile('on: push\nimports: [a.md]\ntools: { cache-memory: true }', { files });
  expect(jobs.agent.steps.flatMap((step) => step.with?.['restore-keys'] ?? [])).toEqual([
    'memory-triage-\nmemory-',
    'memory-notes-triage-',
  ]);
});

test.each([
  ['on: issues\ntools: { cache-memory: }', /A run on issues cannot write .* "repo-memory"/],
  ['on: { schedule: monthly on 1 }\ntools: { cache-memory: }', /unused for 7 days.* "repo-memory"/],
  ['on: daily\ncache: { key: a, path: b }', /"cache" is restored and never saved/],
  ['runtimes: { python: { version: 3.10 } }', /is read as 3\.1, .* Put it in quotes/],
  ['runtimes: { deno: }', /setup-deno@v2 is named by tag/],
])('%j draws a warning', (frontmatter, message) => {
  expect(compile(frontmatter).warnings).toEqual([expect.stringMatching(message)]);
});

test.each([
  ['on: daily', 'read'],
  ['on: daily\ntools: { cache-memory: { restore-only: true } }', 'read'],
  ['on: daily\ntools: { cache-memory: }', undefined],
])("with %j, the cache mode of the agent's job is %s", (frontmatter, mode) => {
  const { jobs, warnings } = compile(frontmatter);
  expect([jobs.agent['cache-mode'], warnings]).toEqual([mode, []]);
});

test.each([
  ['checkout: [{ repository: a/b }, { repository: a/c }]', 'goes into the same folder'],
  ['checkout: [{ path: a, current: true }, { path: b, current: true }]', 'Only one checkout'],
  ['checkout: { path: ../up }', 'a folder inside the workspace'],
  ['checkout: shallow', 'or a list of such maps'],
  ['checkout: { github-token: "${{ secrets.GH_AW_GITHUB_TOKEN }}" }', 'is a write token'],
  ['tools: { cache-memory: { id: "a b" } }', 'letters, digits'],
  ['tools: { cache-memory: { allowed-extensions: [json] } }', 'such as ".json"'],
  ['runtimes: { pyton: }', 'Did you mean "python"'],
  ['runtimes: { zig: { action-repo: acme/setup-zig } }', 'needs an "action-version"'],
  ['jobs: { agent: { permissions: { issues: write } } }', 'top-level "permissions"'],
  ['jobs: { agent: { needs: missing } }', 'There is no job "missing"'],
  ['jobs: { detection: { if: "false" } }', 'no job "detection" to add to'],
])('%s is refused', (frontmatter, words) => {
  expect(refusal(frontmatter)).toContain(words);
});
