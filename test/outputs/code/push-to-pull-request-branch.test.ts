import { describe, expect, it } from 'vitest';
import { Clone, checkOutMergeRef, subjects, treeOf } from '../../lib/git/clone.js';
import type { FakeRepo } from '../../support/fake-github/index.js';
import { scenario } from '../../support/scenario.js';
import { agentJob, PUSH } from './agent-job.js';

async function setUp(options: object = {}) {
  const world = await scenario();
  const policy = { 'push-to-pull-request-branch': { target: '*', max: 3, ...options } };
  const clone = new Clone(world.repo, ['--branch=feature']);
  return { ...world, policy, clone, job: agentJob(clone.dir, policy), start: world.repo.git.tip('feature') };
}

describe('push-to-pull-request-branch', () => {
  it('adds only the new commits, with the suffix, once', async () => {
    const { repo, apply, policy, clone, job, start } = await setUp({ 'commit-title-suffix': ' [skip ci]' });
    clone.commit({ a: '1' }, 'First\n\nWhy.').write({ b: '2' });
    const recording = await job.finish(PUSH);
    const { receipts } = await apply(policy, recording);
    const commit = repo.git.tip('feature');
    expect(receipts).toMatchObject([
      { status: 'applied', number: 2, url: `https://github.com/acme/shop/commit/${commit}` },
    ]);
    expect(subjects(repo, `${start}..feature`)).toEqual(['First [skip ci]', 'Handle no quantity [skip ci]']);
    expect(treeOf(repo, 'feature')).toBe(clone.tree());
    repo.commit('feature', { later: '1' });
    expect((await apply(policy, recording)).receipts).toMatchObject([{ status: 'already-applied', data: { commit } }]);
  });

  it('takes several pushes in one run, each with what the one before lacked', async () => {
    const { fake, repo, apply, policy, clone, job, start } = await setUp();
    clone.commit({ a: '1' }, 'First');
    await job.call(PUSH);
    clone.write({ b: 'draft' });
    await job.call({ ...PUSH, message: 'Second' });
    clone.commit({ b: 'final', c: '3' }, 'Third');
    const recording = await job.finish(PUSH);
    await apply(policy, recording);
    expect(subjects(repo, `${start}..feature`)).toEqual(['First', 'Second', 'Third']);
    expect(treeOf(repo, 'feature')).toBe(clone.tree());
    const writes = fake.writes.length;
    await apply(policy, recording);
    expect(fake.writes).toHaveLength(writes);
  });

  it('does not let a second push undo the first', async () => {
    const { repo, apply, policy, clone, job } = await setUp();
    clone.write({ a: '1' });
    await job.call(PUSH);
    clone.write({ a: null, b: '2' });
    expect((await apply(policy, await job.finish(PUSH))).receipts).toMatchObject([
      { status: 'applied' },
      { fallback: 'pull-request' },
    ]);
    expect(repo.readFile('feature', 'a')).toBe('1');
  });

  it('delivers a merge that brings in protected files from the base', async () => {
    const { repo, apply, policy, clone, job } = await setUp({ 'max-patch-files': 1 });
    const main = repo.commit('main', {
      'package.json': '{}',
      '.github/workflows/ci.yml': 'on: push',
      'src/cart.js': 'x',
    });
    expect(() => clone.git('pull', '--no-rebase', 'origin', 'main')).toThrow();
    clone.commit({ 'src/cart.js': 'resolved' });
    await apply(policy, await job.finish(PUSH));
    expect(treeOf(repo, 'feature')).toBe(clone.tree());
    expect(repo.git.text(['rev-parse', 'feature^2']).trim()).toBe(main);
  });

  it("leaves out GitHub's test merge", async () => {
    const { repo, apply, policy, start } = await setUp();
    repo.commit('main', { later: '1' });
    const clone = checkOutMergeRef(repo, 'feature', ['--depth=1']).write({ a: '1' });
    await apply(policy, await agentJob(clone.dir, policy).finish(PUSH));
    expect(repo.git.text(['log', '--format=%P', '--name-only', `${start}..feature`])).toBe(`${start}\n\na\n`);
  });

  it('opens a pull request against a branch that has moved on, or fails, and never forces', async () => {
    const { repo, apply, policy, clone, job } = await setUp();
    clone.write({ a: '1' });
    const recording = await job.finish(PUSH);
    const moved = repo.commit('feature', { theirs: '1' });
    const strict = { 'push-to-pull-request-branch': { target: '*', 'fallback-as-pull-request': false } };
    expect((await apply(strict, recording)).receipts).toMatchObject([
      { status: 'failed', reason: expect.stringContaining('moved on') },
    ]);
    for (const status of ['applied', 'already-applied']) {
      expect((await apply(policy, recording)).receipts).toMatchObject([
        { status, fallback: 'pull-request', number: 6 },
      ]);
    }
    expect([repo.pull(6).base, treeOf(repo, repo.pull(6).head), repo.git.tip('feature')]).toEqual([
      'feature',
      clone.tree(),
      moved,
    ]);
  });

  it('tells an agent that worked on another branch, while it can still act', async () => {
    const { repo, apply, policy } = await setUp();
    const clone = new Clone(repo).commit({ a: '1' });
    const job = agentJob(clone.dir, policy, { sha: repo.git.tip('main') });
    await expect(job.call(PUSH)).rejects.toThrow("Check out the pull request's branch");
    await expect(job.call({ ...PUSH, branch: 'feature' })).rejects.toThrow(`git merge ${repo.git.tip('feature')}`);
    expect((await apply(policy, await job.finish(PUSH))).receipts).toMatchObject([
      { fallback: 'pull-request', reason: expect.stringContaining('the agent started from "main"') },
    ]);
  });

  it('falls back too when the branch moves during the push', async () => {
    const { fake, repo, apply, policy, clone, job } = await setUp();
    clone.write({ a: '1' });
    fake.inject({
      at: ({ method }) => method === 'PATCH',
      fault: { hook: () => repo.commit('feature', { theirs: '1' }) },
    });
    expect((await apply(policy, await job.finish(PUSH))).receipts).toMatchObject([{ fallback: 'pull-request' }]);
    expect(repo.readFile('feature', 'theirs')).toBe('1');
  });

  it('previews any sample, and publishes one that shows its files whole', async () => {
    const { repo, apply, policy } = await setUp();
    const partial = {
      ...PUSH,
      patch: '--- a/src/cart.js\n+++ b/src/cart.js\n@@ -4 +4 @@\n-  return sum;\n+  return 0;\n',
    };
    const whole = { ...PUSH, patch: '--- /dev/null\n+++ b/new.txt\n@@ -0,0 +1 @@\n+new\n' };
    const statuses = async (staged: boolean) =>
      (await apply(policy, [partial, whole], { staged })).receipts.map(({ status }) => status);
    expect(await statuses(true)).toEqual(['staged', 'staged']);
    expect(await statuses(false)).toEqual(['failed', 'applied']);
    expect(await statuses(false)).toEqual(['failed', 'already-applied']);
    expect(repo.readFile('feature', 'new.txt')).toBe('new\n');
  });

  it('writes nothing to a branch that it must not or cannot push to', async () => {
    const { clone, job } = await setUp();
    clone.write({ a: '1' });
    const recording = await job.finish(PUSH);
    const remove = (repo: FakeRepo) => {
      repo.pull(2).state = 'closed';
      repo.git.text(['update-ref', '-d', 'refs/heads/feature']);
    };
    const cases: [string, string, (repo: FakeRepo) => unknown, object?][] = [
      ['rejected', 'fork', (repo) => Object.assign(repo.pull(2), { headRepo: 'visitor/shop' })],
      ['rejected', 'default branch', (repo) => Object.assign(repo.settings, { defaultBranch: 'feature' })],
      ['rejected', 'protected', (repo) => Object.assign(repo.settings.protectedBranches, { feature: {} })],
      ['rejected', 'required-title-prefix', () => {}, { 'title-prefix': '[bot]' }],
      ['rejected', 'required-labels', () => {}, { labels: ['bot'] }],
      ['failed', 'closed', (repo) => Object.assign(repo.pull(2), { state: 'closed' })],
      ['failed', 'rewritten', (repo) => repo.git.setRef('refs/heads/feature', repo.git.tip('ready') ?? '')],
      ['failed', 'deleted', remove],
      ['skipped', 'deleted', remove, { 'ignore-missing-branch-failure': true }],
    ];
    for (const [status, words, arrange, options] of cases) {
      const { fake, repo, apply } = await scenario();
      arrange(repo);
      const { receipts } = await apply({ 'push-to-pull-request-branch': { target: '*', ...options } }, recording);
      expect(receipts).toMatchObject([{ status, reason: expect.stringContaining(words) }]);
      expect(fake.writes).toEqual([]);
    }
  });
});
