import { expect, test } from 'vitest';
import { REASONS } from '../../../src/outputs/comments/existing-comments.js';
import { scenario } from '../../support/scenario.js';

async function world() {
  const { fake, repo, apply } = await scenario();
  const hide = async (options, comment_id, reason) =>
    (await apply({ 'hide-comment': options }, [{ type: 'hide-comment', comment_id, reason }])).receipts[0];
  return { fake, repo, hide };
}

test('GitHub takes every reason', async () => {
  const { repo, hide } = await world();
  for (const reason of REASONS) {
    const comment = repo.addComment(1);
    await hide({}, comment.nodeId, reason.toUpperCase());
    expect(comment.minimized).toBe(reason.toUpperCase());
  }
});

test('allowed-reasons refuses others, and gives the default', async () => {
  const { repo, hide } = await world();
  const options = { 'allowed-reasons': ['Off-Topic'] };
  expect((await hide(options, 'IC_101', 'spam')).status).toBe('rejected');
  expect((await hide(options, 101)).status).toBe('applied');
  expect(repo.issue(1).comments[0].minimized).toBe('OFF_TOPIC');
});

test('a comment of any kind is hidden, but only on an allowed target', async () => {
  const { fake, repo, hide } = await world();
  const vault = fake.addRepo('acme/vault');
  const foreign = vault.addComment(vault.addIssue().number).nodeId;
  for (const id of ['PRRC_201', 'DC_301', repo.addComment(2).nodeId]) {
    expect((await hide({}, id)).status).toBe('rejected');
    expect((await hide({ target: '*', 'pull-requests': false, discussions: false }, id)).status).toBe('rejected');
    expect((await hide({ target: '*' }, id)).status).toBe('applied');
  }
  expect((await hide({ target: '*' }, foreign)).status).toBe('rejected');
  for (const id of ['IC_0', repo.issue(1).nodeId]) expect((await hide({}, id)).reason).toContain('no comment');
});
