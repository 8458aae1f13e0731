import { describe, expect, it } from 'vitest';
import { treeOf } from '../../lib/git/clone.js';
import { agentJob, PULL_REQUEST } from './agent-job.js';
import { setUp } from './set-up.js';

const OPTIONS = { 'preserve-branch-name': true, 'recreate-ref': true };
const NIGHTLY = { ...PULL_REQUEST, branch: 'nightly' };
const NEXT_RUN = { run: { id: '501' } };

async function afterOneRun() {
  const world = await setUp(OPTIONS);
  const { apply, policy, clone, job } = world;
  clone.write({ a: 'first' });
  await apply(policy, await job.finish(NIGHTLY));
  return { ...world, recording: await agentJob(clone.write({ a: 'second' }).dir, policy).finish(NIGHTLY) };
}

describe('recreate-ref', () => {
  it("replaces an earlier run's branch and pull request, and says where the branch was", async () => {
    const { repo, apply, policy, clone, recording } = await afterOneRun();
    const old = repo.git.tip('nightly') ?? 'none';
    expect((await apply(policy, recording, NEXT_RUN)).receipts).toMatchObject([
      { status: 'applied', number: 7, warnings: [expect.stringContaining('#6'), expect.stringContaining(old)] },
    ]);
    expect([repo.pull(6).state, repo.pull(7).state]).toEqual(['closed', 'open']);
    expect(treeOf(repo, 'nightly')).toBe(clone.tree());
    expect((await apply(policy, recording, NEXT_RUN)).receipts).toMatchObject([{ status: 'already-applied' }]);
  });

  it.each(['PATCH', 'DELETE'])('ends the same when the reply to its %s is lost', async (method) => {
    const { fake, repo, apply, policy, clone, recording } = await afterOneRun();
    fake.inject({ at: (request) => request.method === method, fault: 'error-after' });
    expect((await apply(policy, recording, NEXT_RUN)).receipts).toMatchObject([{ status: 'applied', number: 7 }]);
    expect(repo.pull(6).state).toBe('closed');
    expect(treeOf(repo, 'nightly')).toBe(clone.tree());
  });

  it('deletes nothing in a preview', async () => {
    const { fake, apply, policy, recording } = await afterOneRun();
    const state = fake.snapshot();
    const { receipts } = await apply(policy, recording, { ...NEXT_RUN, staged: true });
    expect(receipts[0]?.preview?.requests).toContainEqual(expect.stringMatching(/^DELETE .*nightly$/));
    expect(fake.snapshot()).toEqual(state);
  });

  it("leaves the branch of someone else's open pull request", async () => {
    const { repo, apply, policy, clone, job } = await setUp(OPTIONS);
    const before = repo.git.tip('feature');
    clone.write({ a: '1' });
    const { receipts } = await apply(policy, await job.finish({ ...PULL_REQUEST, branch: 'feature' }));
    expect(receipts).toMatchObject([{ status: 'failed', reason: expect.stringContaining('pull request #2 uses it') }]);
    expect(repo.git.tip('feature')).toBe(before);
  });
});
