import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import type { FakeRepo } from '../support/fake-github/index.js';
import { CUSTOM_ENGINE, linted, type Plan, world } from './project.js';

const BODY = 'Explain rounding.\n\n## agent: `reviewer`\nRead the diff of ${{ github.repository }}.\n';
const SUB_AGENT = '.agents/agents/reviewer.agent.md';
const EDIT = 'echo "Totals are rounded once." > docs/rounding.md';
const COMMIT = 'git add -A && git -c user.name=Agent -c user.email=agent@example.com commit -qm "Explain rounding"';
const PULL = { title: 'Explain rounding', body: 'One page.', temporary_id: 'aw_pull' };

const changed = (repo: FakeRepo, from: string, to: string) =>
  execFileSync('git', ['diff', '--name-only', from, to], { cwd: repo.gitDir, encoding: 'utf8' }).trim().split('\n');

test.each([
  ['left in the workspace', EDIT, undefined],
  ['committed with everything else', `${EDIT} && ${COMMIT}`, undefined],
  ['committed where .gitignore takes every .md file in', `${EDIT} && ${COMMIT}`, '!*.md\n'],
])('a change that is %s becomes a pull request without the sub-agent', async (_name, script, ignore) => {
  const { repo, run } = await world();
  if (ignore) repo.commit('main', { '.gitignore': ignore });
  const policy = 'safe-outputs: { create-pull-request: { protected-files: allowed }, add-comment: }';
  const { text } = await linted(`${CUSTOM_ENGINE}\n${policy}`, { body: BODY });
  const calls: Plan['calls'] = [
    ['create_pull_request', PULL],
    ['add_comment', { body: 'See #aw_pull.' }],
  ];
  const { results, log, started } = await run(text, { script: `cat ${SUB_AGENT} && ${script}`, calls });
  expect(results, log).toMatchObject({ agent: 'success', create_pull_request: 'success', add_comment: 'success' });
  expect(started().printed).toMatch(/^---\nname: reviewer\n.*---\nRead the diff of acme\/shop\.\n$/s);
  expect(started().prompt).not.toContain('Read the diff');
  expect(changed(repo, 'main', repo.pull(6).head)).toEqual(['docs/rounding.md']);
  expect(repo.readFile(repo.pull(6).head, 'docs/rounding.md')).toBe('Totals are rounded once.\n');
  expect(repo.issue(1).comments.at(-1).body).toMatch(/^See #6\./);
});

test('a command on a pull request checks out its head, and the push lands on top of it', async () => {
  const { repo, run } = await world();
  const before = repo.git.tip('feature');
  repo.git.setRef('refs/pull/2/head', before);
  const { text } = await linted(`on: /fix\n${CUSTOM_ENGINE}\nsafe-outputs: { push-to-pull-request-branch: }`);
  const payload = { issue: { number: 2, pull_request: {} }, comment: { id: 7, body: '/fix the docs' } };
  const plan: Plan = { script: EDIT, calls: [['push_to_pull_request_branch', { message: 'Explain rounding' }]] };
  const { results, log } = await run(text, plan, { event: { name: 'issue_comment', payload } });
  expect(results.push_to_pull_request_branch, log).toBe('success');
  expect(changed(repo, before, 'feature')).toEqual(['docs/rounding.md']);
});

test("a comment says so when the push, which is another job's, has failed", async () => {
  const { repo, run } = await world();
  repo.git.setRef('refs/pull/2/head', repo.git.tip('feature'));
  const policy = '{ push-to-pull-request-branch: { github-token: "${{ secrets.WEAK }}" }, add-comment: }';
  const { text } = await linted(`on: /fix\n${CUSTOM_ENGINE}\nsafe-outputs: ${policy}`);
  const payload = { issue: { number: 2, pull_request: {} }, comment: { id: 7, body: '/fix the docs' } };
  const calls: Plan['calls'] = [
    ['add_comment', { body: 'I pushed a fix.' }],
    ['push_to_pull_request_branch', { message: 'Explain rounding' }],
  ];
  const options = { event: { name: 'issue_comment', payload }, secrets: { WEAK: 'not-a-known-token' } };
  const { results, log } = await run(text, { script: EDIT, calls }, options);
  expect(results, log).toMatchObject({ push_to_pull_request_branch: 'failure', add_comment: 'success' });
  expect(repo.pull(2).comments.at(-1).body).toMatch(/^> \[!WARNING]\n> The push .* failed.*\n\nI pushed a fix\./);
});

test("a sub-agent never replaces the repository's own file", async () => {
  const { repo, run } = await world();
  repo.commit('main', { [SUB_AGENT]: 'Ours.\n' });
  const { results, jobs, started } = await run((await linted(CUSTOM_ENGINE, { body: BODY })).text);
  expect([results.agent, started()]).toEqual(['failure', undefined]);
  expect(jobs.agent.log).toContain('the repository has a file of that name. Rename the sub-agent.');
});
