import { expect, test } from 'vitest';
import { loadPolicy } from '../../../src/policy/load.js';
import { caller } from '../../support/calls.js';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { oneType, receipt } from '../../support/one-type.js';
import { scenario } from '../../support/scenario.js';

const type = 'create-issue';
const policy = (value, more = {}) => ({ [type]: { max: 5, 'deduplicate-by-title': value, ...more } });
const issue = (title, body = 'The sum is off.') => ({ title, body });
const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString();

test('a second call with the title is told of the first, and the option refuses it', async () => {
  const plain = caller(policy(false));
  await plain('create_issue', issue('Round once'));
  expect(await plain('create_issue', issue('Round once', 'Other words.'))).toMatch(
    /^Recorded.*Item 1 has the same title/s,
  );

  const call = caller(policy(true));
  await call('create_issue', issue('Round once'));
  expect(await call('create_issue', issue('round  ONCE', 'Other words.'))).toMatch(/^Refused.*duplicate of item 1/);
  await call('withdraw', { item: 1 });
  expect(await call('create_issue', issue('Round once', 'Other words.'))).toMatch(/^Recorded/);
});

test('a repeated title in a recording uses no slot, and its temporary id names the first', async () => {
  const { repo, apply } = await scenario();
  const { receipts } = await apply({ ...policy(2, { max: 2 }), 'add-comment': {} }, [
    { type, ...issue('Round once') },
    { type, ...issue('Round twce', 'Other words.'), temporary_id: 'aw_two' },
    { type, ...issue('Round it once') },
    { type: 'add-comment', body: 'See #aw_two' },
  ]);
  expect(receipts.map(({ status }) => status)).toEqual(['applied', 'skipped', 'applied', 'applied']);
  expect(repo.issue(1).comments[1].body).toMatch(/^See #6/);
});

test.each([
  [true, 'the total is WRONG', 'skipped'],
  [true, 'The totals are wrong', 'applied'],
  [4, 'The totals are wrong', 'skipped'],
  [true, 'Closed lately', 'skipped'],
  [true, 'Closed long ago', 'applied'],
  [true, 'Count quantities', 'applied'],
  [false, 'Closed lately', 'applied'],
])('with %j, %j is %s', async (value, title, status) => {
  const { repo, send } = await oneType(type);
  repo.addIssue({ title: '[bot] Closed lately', state: 'closed', closedAt: daysAgo(29) });
  repo.addIssue({ title: '[bot] Closed long ago', state: 'closed', closedAt: daysAgo(31) });
  expect((await send(policy(value, { 'title-prefix': '[bot] ' })[type], issue(title))).status).toBe(status);
});

test("an id stands for the existing issue, which the policy's target still guards", async () => {
  const { repo, apply } = await scenario();
  const { receipts } = await apply({ ...policy(true), 'add-comment': { max: 2 } }, [
    { type, ...issue('Document the cart'), temporary_id: 'aw_doc' },
    { type: 'add-comment', body: 'See #aw_doc' },
    { type: 'add-comment', body: 'More.', item_number: 'aw_doc' },
  ]);
  expect(receipts).toMatchObject([
    { ...receipt('skipped', 'open issue #4'), number: 4 },
    { status: 'applied' },
    { status: 'rejected' },
  ]);
  expect(repo.issue(1).comments[1].body).toMatch(/^See #4/);
});

test('a re-run finds its own issue, the next run skips it, and a preview says so', async () => {
  const { send } = await oneType(type);
  const status = async (how) => (await send(policy(true)[type], issue('Round once'), how)).status;
  expect([await status({}), await status({ run: { attempt: 2 } })]).toEqual(['applied', 'already-applied']);
  expect([await status({ run: { id: '501' } }), await status({ run: { id: '501' }, staged: true })]).toEqual([
    'skipped',
    'skipped',
  ]);
});

test('ends the same after a fault', () =>
  expectSameAfterFaults(
    policy(true),
    ['Round once', 'Document the cart', 'Name the currency'].map((title) => ({ type, ...issue(title) })),
  ));

test('names the range of a bad value', () => {
  expect(() => loadPolicy(JSON.stringify(policy(101)))).toThrow('from 0 to 100');
});
