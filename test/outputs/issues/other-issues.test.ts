import { expect, test } from 'vitest';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { oneType } from '../../support/one-type.js';
import { scenario } from '../../support/scenario.js';

const ISSUE = { title: 'Round once', body: 'The sum is off.' };

test('blocked_by takes a number, a name and an address, and only warns of one that is wrong', async () => {
  const { fake, repo, send } = await oneType('create-issue');
  const other = fake.addRepo('acme/ops').addIssue();
  const blocked_by = [1, 'https://github.com/acme/shop/issues/4', 'acme/ops#1', 'acme/vault#1', 2];
  const { status, warnings } = await send({ 'allowed-repos': ['ops'] }, { ...ISSUE, blocked_by });
  expect(repo.issue(6).blockedBy).toEqual([repo.issue(1), repo.issue(4), other].map(({ nodeId }) => nodeId));
  expect(status).toBe('applied');
  expect(warnings.join('\n')).toMatch(/"acme\/vault#1" is in a repository that.*Could not mark it as blocked by #2/s);
});

test('blocked_by is refused at the call outside the policy, is previewed, and leaves the key as it was', async () => {
  const { send, call } = await oneType('create-issue');
  await expect(call({}, { ...ISSUE, blocked_by: 'acme/vault#1' })).rejects.toThrow('"allowed-repos"');
  const { preview, warnings } = await send({}, { ...ISSUE, blocked_by: [4] }, { staged: true });
  expect([preview.facts['Blocked by'], preview.requests.length, warnings]).toEqual(['#4', 2, undefined]);
  await send({}, ISSUE);
  expect((await send({}, { ...ISSUE, blocked_by: [4] })).status).toBe('already-applied');
});

test('an issue may be blocked by its own sub-issue, whatever goes wrong', async () => {
  const policy = { 'create-issue': { max: 2 } };
  const items = [
    { type: 'create-issue', ...ISSUE, temporary_id: 'aw_all', blocked_by: ['aw_part', 4] },
    { type: 'create-issue', ...ISSUE, title: 'Round lines', temporary_id: 'aw_part', parent: 'aw_all' },
  ];
  const { repo, apply } = await scenario();
  await apply(policy, items);
  expect(repo.issue(6).blockedBy).toEqual([repo.issue(4).nodeId, repo.issue(7).nodeId]);
  expect(repo.issue(7).parent).toBe(repo.issue(6).nodeId);
  await expectSameAfterFaults(policy, items);
});

test('duplicate_of marks the original, and an issue is closed without one that is not found', async () => {
  const { repo, send, call } = await oneType('close-issue');
  await send({}, { duplicate_of: 'acme/shop#4' });
  expect(repo.issue(1)).toMatchObject({ state: 'closed', stateReason: 'duplicate', duplicateOf: repo.issue(4).nodeId });
  const { warnings } = await send({ target: 4 }, { duplicate_of: 99 });
  expect([repo.issue(4).state, warnings]).toEqual([
    'closed',
    [expect.stringContaining('not marked as a duplicate of #99')],
  ]);
  await expect(call({}, { duplicate_of: 4, state_reason: 'completed' })).rejects.toThrow('Leave out "duplicate_of"');
  await expectSameAfterFaults({ 'close-issue': {} }, [{ type: 'close-issue', body: 'Known.', duplicate_of: 4 }]);
});
