import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Clone, subjects, treeOf } from '../../lib/git/clone.js';
import { PULL_REQUEST } from './agent-job.js';
import { setUp } from './set-up.js';

describe('a recording made by gh-aw', () => {
  it.each(['patch', 'bundle'])('has its .%s converted at ingest', async (kind) => {
    const { repo, apply, policy, job } = await setUp();
    const agent = new Clone(repo).commit(
      { 'a.txt': 'one\r\n', 'a.bin': Buffer.from([0, 1, 255]) },
      'Größer [one]\n\nWhy.',
    );
    agent.commit({ 'src/cart.js': null, 'a.txt': 'two\r\n' }, 'Second');
    const file = join(job.raw, `aw-fix.${kind}`);
    if (kind === 'patch') agent.git('format-patch', `--output=${file}`, 'origin/main');
    else agent.git('bundle', 'create', file, 'origin/main..main');
    const recorded = {
      [`${kind}_path`]: `/tmp/gh-aw/aw-fix.${kind}`,
      branch: 'fix',
      base_commit: repo.git.tip('main'),
      base_branch: 'main',
    };
    const { receipts } = await apply(policy, await job.finish({ ...PULL_REQUEST, ...recorded }));
    expect(receipts).toEqual([expect.not.objectContaining({ warnings: expect.anything() })]);
    expect(treeOf(repo, repo.pull(6).head)).toBe(agent.tree());
    expect(subjects(repo, `main..${repo.pull(6).head}`)).toEqual(['Größer [one]', 'Second']);
  });

  it.each(['aw.patch', 'aw-fix-sum.patch', 'aw-acme-shop-fix-sum.patch'])('need not name its %s', async (name) => {
    const { repo, apply, policy, job } = await setUp();
    const agent = new Clone(repo).commit({ a: '1' });
    agent.git('format-patch', `--output=${join(job.raw, name)}`, 'origin/main');
    await apply(policy, await job.finish({ ...PULL_REQUEST, branch: 'Fix/sum' }));
    expect(treeOf(repo, repo.pull(6).head)).toBe(agent.tree());
  });

  it.each([
    [{}, 'bundle'],
    [{ 'patch-format': 'am' }, 'patch'],
  ])('that has both gives, under %j, its %s', async (options, kind) => {
    const { repo, apply, policy, job } = await setUp(options);
    new Clone(repo).commit({ from: 'patch' }).git('format-patch', `--output=${job.raw}/aw.patch`, 'origin/main');
    new Clone(repo).commit({ from: 'bundle' }).git('bundle', 'create', `${job.raw}/aw.bundle`, 'origin/main..main');
    await apply(policy, await job.finish(PULL_REQUEST));
    expect(repo.readFile(repo.pull(6).head, 'from')).toBe(kind);
  });

  it.each([
    ['patch', /"aw.patch" does not apply to \w{40}\. Run ingest in a checkout/],
    ['bundle', /The checkout lacks \w{40}, which the bundle builds on/],
  ])('says which checkout its %s needs', async (kind, reason) => {
    const { repo, apply, policy, job } = await setUp();
    repo.commit('main', { later: '1\n' });
    const agent = new Clone(repo).commit({ later: '2\n' });
    if (kind === 'patch') agent.git('format-patch', `--output=${job.raw}/aw.patch`, 'origin/main');
    else agent.git('bundle', 'create', `${job.raw}/aw.bundle`, 'origin/main..main');
    const { receipts } = await apply(policy, await job.finish(PULL_REQUEST));
    expect(receipts).toMatchObject([{ status: 'rejected', reason: expect.stringMatching(reason) }]);
  });
});
