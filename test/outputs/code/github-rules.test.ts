import { describe, expect, it } from 'vitest';
import { Clone, treeOf } from '../../lib/git/clone.js';
import { scenario } from '../../support/scenario.js';
import { agentJob, PULL_REQUEST, PUSH } from './agent-job.js';
import { setUp } from './set-up.js';

const MERGE = { type: 'merge-pull-request', pull_request_number: 5 };
const MAY_MERGE = { 'merge-pull-request': { target: '*' } };

describe('push protection', () => {
  it.each([
    ['a small file', ''],
    ['a large file', 'x\n'.repeat(40_000)],
  ])('fails the item with no fallback issue for a secret in %s', async (_, padding) => {
    const { repo, apply, policy, clone, job } = await setUp();
    repo.settings.blockedSecrets = ['open-sesame'];
    clone.write({ 'key.txt': `open-sesame\n${padding}` });
    const { receipts } = await apply(policy, await job.finish(PULL_REQUEST));
    expect(receipts).toMatchObject([{ status: 'failed', reason: expect.stringContaining('Push protection') }]);
    expect(JSON.stringify([repo.issues, repo.pulls, receipts])).not.toContain('open-sesame');
  });
});

describe('a workflow that changed on the default branch', () => {
  it('explains a refused branch, and falls back to an issue', async () => {
    const { repo, apply, policy, clone, job } = await setUp();
    clone.write({ a: '1' });
    const recording = await job.finish(PULL_REQUEST);
    repo.settings.workflowsChanged = true;
    const reason = expect.stringMatching(/a workflow file has changed.*"workflows" permission/);
    const strict = { 'create-pull-request': { 'fallback-as-issue': false } };
    expect((await apply(strict, recording)).receipts).toMatchObject([{ status: 'failed', reason }]);
    expect((await apply(policy, recording)).receipts).toMatchObject([{ fallback: 'issue', reason }]);
  });

  it('explains a refused update of an older release', async () => {
    const { fake, repo, apply } = await scenario();
    repo.settings.workflowsChanged = true;
    const items = [{ type: 'update-release', tag: 'v1.0.0', operation: 'append', body: 'More.' }];
    expect((await apply({ 'update-release': {} }, items)).receipts).toMatchObject([
      { status: 'failed', reason: expect.stringContaining('"workflows" permission') },
    ]);
    const token = fake.token({ permissions: { contents: 'write', workflows: 'write' } });
    expect((await apply({ 'update-release': {} }, items, { token })).receipts).toMatchObject([{ status: 'applied' }]);
  });
});

describe('a ruleset', () => {
  it('stops a push only if it guards the branch against one', async () => {
    const { repo, apply } = await scenario();
    const policy = { 'push-to-pull-request-branch': { target: '*' } };
    const clone = new Clone(repo, ['--branch=feature']).write({ a: '1' });
    const recording = await agentJob(clone.dir, policy).finish(PUSH);
    repo.settings.rules.feature = { requiredApprovals: 1 };
    expect((await apply(policy, recording)).receipts).toMatchObject([{ status: 'rejected' }]);
    repo.settings.rules.feature = { only: ['required_signatures', 'deletion', 'non_fast_forward'] };
    expect((await apply(policy, recording)).receipts).toMatchObject([{ status: 'applied' }]);
    expect(treeOf(repo, 'feature')).toBe(clone.tree());
  });

  it('stops a merge only if it guards the base', async () => {
    const { repo, apply } = await scenario();
    repo.settings.rules.release = { requiredChecks: ['test'] };
    expect((await apply(MAY_MERGE, [MERGE])).receipts).toMatchObject([{ status: 'rejected' }]);
    repo.settings.rules.release = { only: ['required_signatures'] };
    expect((await apply(MAY_MERGE, [MERGE])).receipts).toMatchObject([{ status: 'applied' }]);
  });
});

it('asks for another kind of token where a fine-grained one cannot read the checks', async () => {
  const { fake, repo, apply } = await scenario();
  repo.settings.private = true;
  expect(
    (await apply(MAY_MERGE, [MERGE], { token: fake.token({ kind: 'user', fineGrained: true }) })).receipts,
  ).toMatchObject([{ status: 'failed', reason: expect.stringContaining('a classic personal token') }]);
});

it.each(['MERGE', 'SQUASH', 'REBASE'] as const)('turns on auto-merge where only %s is allowed', async (method) => {
  const { repo, apply, policy } = await setUp({ 'auto-merge': true, draft: false, 'allow-empty': true });
  repo.settings.mergeMethods = [method.toLowerCase()];
  const { receipts } = await apply(policy, [PULL_REQUEST]);
  expect(receipts.flatMap(({ warnings = [] }) => warnings)).toEqual([]);
  expect(repo.pull(6).autoMerge).toBe(method);
});
