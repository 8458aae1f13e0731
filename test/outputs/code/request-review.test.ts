import { describe, expect, it } from 'vitest';
import { Clone, treeOf } from '../../lib/git/clone.js';
import { scenario } from '../../support/scenario.js';
import { agentJob, PULL_REQUEST, PUSH } from './agent-job.js';
import { setUp } from './set-up.js';

const OPTIONS = { 'protected-files': 'request-review' };
const NOTICE = expect.stringMatching(/Review this before it is merged.*"package\.json"/);

describe('protected-files: request-review', () => {
  it('opens a draft that is never merged by itself, with one review, though its reply is lost', async () => {
    const { fake, repo, apply, policy, clone, job } = await setUp({ ...OPTIONS, draft: false, 'auto-merge': true });
    clone.write({ 'package.json': '{}' });
    expect((await job.call(PULL_REQUEST)).warnings).toEqual([expect.stringContaining('held for review')]);
    const recording = await job.finish();
    fake.inject({ at: ({ write, path }) => write && path.endsWith('/reviews'), fault: 'error-after' });
    await apply(policy, recording);
    expect((await apply(policy, recording)).receipts).toMatchObject([{ status: 'already-applied' }]);
    expect(repo.pull(6)).toMatchObject({ draft: true, body: NOTICE, reviews: [{ body: NOTICE }] });
    expect(repo.pull(6).autoMerge).toBeNull();
  });

  it('leaves a change to other files alone', async () => {
    const { repo, apply, policy, clone, job } = await setUp({ ...OPTIONS, draft: false });
    clone.write({ a: '1' });
    await apply(policy, await job.finish(PULL_REQUEST));
    expect(repo.pull(6)).toMatchObject({ draft: false, reviews: [] });
  });

  it('turns a push into a draft against the branch, once', async () => {
    const { repo, apply } = await scenario();
    const policy = { 'push-to-pull-request-branch': { target: '*', ...OPTIONS } };
    const before = repo.git.tip('feature');
    const clone = new Clone(repo, ['--branch=feature']).write({ 'package.json': '{}' });
    const recording = await agentJob(clone.dir, policy).finish(PUSH);
    for (const status of ['applied', 'already-applied']) {
      expect((await apply(policy, recording)).receipts).toMatchObject([{ status, fallback: 'pull-request' }]);
    }
    expect(repo.git.tip('feature')).toBe(before);
    expect(repo.pull(6)).toMatchObject({ base: 'feature', draft: true, reviews: [{ body: NOTICE }] });
    expect(treeOf(repo, repo.pull(6).head)).toBe(clone.tree());
  });
});
