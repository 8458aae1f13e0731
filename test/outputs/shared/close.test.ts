import { expect, test } from 'vitest';
import { scenario } from '../../support/scenario.js';

test.each([
  ['close-issue', 1, {}, {}, 'completed'],
  ['close-issue', 1, { 'state-reason': 'not_planned' }, {}, 'not_planned'],
  ['close-issue', 1, { state_reason: 'not_planned' }, { state_reason: 'DUPLICATE' }, 'duplicate'],
  ['close-pull-request', 2, {}, {}, 'completed'],
  ['close-discussion', 3, { 'required-category': 'general' }, { reason: 'outdated' }, 'outdated'],
  ['close-discussion', 3, {}, { reason: 'ANSWERED' }, 'resolved'],
])('%s #%i under %j with %j comments and closes', async (type, target, options, fields, stateReason) => {
  const { fake, repo, apply } = await scenario();
  const close = async (body) =>
    (await apply({ [type]: { target, ...options } }, [{ type, body, ...fields }])).receipts[0].status;
  expect(await close('Done.')).toBe('applied');
  expect(repo.item(target)).toMatchObject({ state: 'closed', stateReason });
  expect(repo.item(target).comments.at(-1).body).toMatch(/^Done\./);
  expect([await close('Done.'), await close('Another comment.')]).toEqual(['already-applied', 'skipped']);
  expect(fake.writes).toHaveLength(2);
});

test("an issue is closed without a comment, and only in the policy's repository", async () => {
  const { fake, repo, apply } = await scenario();
  const other = fake.addRepo('acme/app').addIssue();
  await apply({ 'close-issue': { target: '*', 'target-repo': 'acme/app' } }, [
    { type: 'close-issue', issue_number: 1 },
  ]);
  expect([other.state, other.comments, repo.issue(1).state]).toEqual(['closed', [], 'open']);
});

test('a discussion of another category is refused, and a locked issue is skipped', async () => {
  const { repo, apply } = await scenario();
  repo.issue(1).locked = true;
  const policy = { 'close-discussion': { target: 3, 'required-category': 'Ideas' }, 'close-issue': {} };
  const { receipts } = await apply(
    policy,
    Object.keys(policy).map((type) => ({ type, body: 'Done.' })),
  );
  expect(receipts.map(({ status }) => status)).toEqual(['rejected', 'skipped']);
  expect([repo.discussion(3).state, repo.issue(1).state]).toEqual(['open', 'open']);
});
