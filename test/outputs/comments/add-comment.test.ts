import { expect, test } from 'vitest';
import { describeEvent } from '../../../src/lib/run-context/event.js';
import { Gate } from '../../../src/pipeline/gate/gate.js';
import { permissionsFor } from '../../../src/policy/policy.js';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';

const policy = (options = {}) => ({ 'add-comment': { target: '*', ...options } });
const comment = (item_number, fields = {}) => [{ type: 'add-comment', item_number, body: 'Hello.', ...fields }];

test.each([1, 2])('a comment on #%i takes two requests', async (number) => {
  const { fake, apply } = await scenario();
  expect((await apply(policy(), comment(number))).ok).toBe(true);
  expect(fake.requests).toHaveLength(2);
});

test('reaches a discussion by its event or its number, and finds the comment behind 250 newer ones', async () => {
  const { repo, apply } = await scenario();
  const event = describeEvent('discussion', { discussion: { number: 3 } });
  await apply({ 'add-comment': {} }, comment(undefined), { run: { event } });
  const [first] = (await apply(policy(), comment(3))).receipts;
  expect(repo.discussion(3).comments).toHaveLength(3);
  for (let n = 0; n < 250; n++) repo.addDiscussionComment(3);
  expect((await apply(policy(), comment(3))).receipts).toEqual([{ ...first, status: 'already-applied' }]);
  expect((await apply(policy(), comment(99))).receipts[0]).toMatchObject({ status: 'failed' });
});

test("a reply goes under its thread's top comment, and only on the target", async () => {
  const { repo, apply } = await scenario();
  const reply = repo.addDiscussionComment(3, { replyTo: 'DC_301' });
  const elsewhere = repo.addDiscussionComment(repo.addDiscussion().number);
  const status = async (number, id) => (await apply(policy(), comment(number, { reply_to_id: id }))).receipts[0].status;
  expect([await status(3, reply.nodeId), await status(3, reply.nodeId)]).toEqual(['applied', 'already-applied']);
  expect(repo.discussion(3).comments[0].replies).toHaveLength(2);
  expect([await status(3, elsewhere.nodeId), await status(3, 'IC_101'), await status(1, 'IC_101')]).toEqual(
    Array(3).fill('rejected'),
  );
  expect(await status(3, 'DC_0')).toBe('failed');
});

test.each([
  [{ issues: false }, 1, { 'pull-requests': 'write' }],
  [{ 'pull-requests': false, discussions: true }, 2, { issues: 'write', discussions: 'write' }],
  [{ discussions: false }, 3, { issues: 'write', 'pull-requests': 'write' }],
])('%j refuses #%i alone, and sets the permissions', async (options, refused, permissions) => {
  const { apply } = await scenario();
  expect(permissionsFor(policyOf(policy(options)).rules)).toEqual(permissions);
  for (const number of [1, 2, 3]) {
    const { receipts } = await apply(policy(options), comment(number));
    expect(receipts[0].status).toBe(number === refused ? 'rejected' : 'applied');
  }
});

test("a kind that the event tells is refused at the call, and a discussion's permission is named", async () => {
  const { fake, apply } = await scenario();
  const gate = new Gate(policyOf({ 'add-comment': { issues: false } }), { run: RUN });
  await expect(gate.validate({ type: 'add-comment', body: 'Hello.' }, true)).rejects.toThrow('issues: false');
  const { receipts } = await apply(policy(), comment(3), { token: fake.token({ permissions: { issues: 'write' } }) });
  expect(receipts[0].reason).toMatch(/discussions: true.*discussions: write/);
});

test.each([1, 3])("hides only this workflow's older comments on #%i, each once", async (number) => {
  const { fake, repo, apply } = await scenario();
  const hiding = policy({ 'hide-older-comments': true });
  for (const run of [{ id: '1' }, { id: '2', workflowId: 'other' }, { id: '3' }, { id: '4' }]) {
    await apply(hiding, comment(number), { run });
  }
  expect(repo.item(number).comments.map(({ minimized }) => minimized)).toEqual([
    null,
    'OUTDATED',
    null,
    'OUTDATED',
    null,
  ]);
  const { receipts } = await apply(
    policy({ 'hide-older-comments': true, 'allowed-reasons': ['spam'] }),
    comment(number),
  );
  expect(receipts[0].warnings).toEqual([expect.stringContaining('allowed-reasons')]);
  expect(fake.writes).toHaveLength(7);
});

test('opens with a note where the push to that pull request did not arrive', async () => {
  const { repo, apply } = await scenario();
  const push = { type: 'push-to-pull-request-branch', pull_request_number: 2, message: 'Fix it' };
  await apply({ ...policy({ max: 2 }), [push.type]: { target: '*' } }, [push, ...comment(2), ...comment(5)]);
  expect(repo.pull(2).comments[0].body).toMatch(/^> \[!WARNING\]\n> The push .* failed.*\n\nHello\./);
  expect(repo.pull(5).comments[0].body).toMatch(/^Hello\./);
});

test('a comment on a discussion that hides older ones survives faults', () =>
  expectSameAfterFaults(policy({ 'hide-older-comments': true }), comment(3), async ({ apply }) => {
    await apply(policy(), comment(3), { run: { id: '1' } });
  }));
