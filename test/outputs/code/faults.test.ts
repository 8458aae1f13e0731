import { describe, expect, it } from 'vitest';
import { Clone } from '../../changes/clone.js';
import { scenario } from '../../support/scenario.js';
import { agentJob, PULL_REQUEST, PUSH } from './agent-job.js';

describe('a captured change or asset', () => {
  it.each([
    ['main', PULL_REQUEST, { reviewers: ['reviewer'] }],
    ['feature', PUSH, { target: '*' }],
    ['main', { type: 'upload-asset', path: 'a.png' }, {}],
  ])('from %s arrives once, whichever reply to a write is lost: %j', async (branch, item, options) => {
    const clean = await scenario();
    const policy = { [item.type]: options };
    const clone = new Clone(clean.repo, [`--branch=${branch}`]).write({ 'a.png': Buffer.from([0, 1]) });
    const recording = await agentJob(clone.dir, policy).finish(item);
    await clean.apply(policy, recording);
    for (const { method, path } of clean.fake.writes) {
      const { fake, apply } = await scenario();
      const fault = fake.inject({
        at: (request) => request.method === method && request.path === path,
        fault: 'error-after',
      });
      expect((await apply(policy, recording)).receipts).toMatchObject([{ status: 'applied' }]);
      expect([fault.hits, fake.snapshot()]).toEqual([1, clean.fake.snapshot()]);
    }
  });
});
