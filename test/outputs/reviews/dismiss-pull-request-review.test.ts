import { expect, test } from 'vitest';
import { ACTIONS_BOT } from '../../support/fake-github/access.js';
import { oneType, receipt } from '../../support/one-type.js';

const TYPE = 'dismiss-pull-request-review';
const WHY = { justification: 'The quantity is counted now.' };
const ON_PULL = { target: 2 };

async function reviewed() {
  const world = await oneType(TYPE);
  const add = (id, author, state = 'CHANGES_REQUESTED') => world.repo.addReview(2, { id, author, state });
  add(1, ACTIONS_BOT);
  add(2, 'reviewer');
  add(3, 'other-app[bot]');
  add(4, ACTIONS_BOT, 'COMMENTED');
  add(5, ACTIONS_BOT, 'APPROVED');
  return {
    ...world,
    dismissed: () => world.repo.reviews.flatMap(({ id, state }) => (state === 'DISMISSED' ? id : [])),
  };
}

test.each([
  [{}, [1, 5]],
  [{ review_id: 'auto', author: ACTIONS_BOT }, [1, 5]],
  [{ review_id: '5' }, [5]],
])('%j dismisses only our own verdicts', async (fields, ids) => {
  const { send, dismissed } = await reviewed();
  expect([(await send(ON_PULL, { ...WHY, ...fields })).data, dismissed()]).toEqual([{ reviews: ids }, ids]);
});

test.each([
  [{ review_id: 2 }, 'rejected', 'is by reviewer'],
  [{ review_id: 3 }, 'rejected', 'is by other-app[bot]'],
  [{ author: 'reviewer' }, 'rejected', 'not by reviewer'],
  [{ review_id: 4 }, 'skipped', 'no earlier approval'],
  [{ review_id: 401 }, 'failed', 'acme/shop#2 has no review with the id 401'],
  [{ justification: 'Done.' }, 'rejected', 'at least 20'],
])('%j dismisses nothing', async (fields, status, words) => {
  const { send, dismissed } = await reviewed();
  expect(await send(ON_PULL, { ...WHY, ...fields })).toMatchObject(receipt(status, words));
  expect(dismissed()).toEqual([]);
});

test("a replay takes no other app's review for ours", async () => {
  const { fake, send, dismissed } = await reviewed();
  const replay = {
    token: fake.token({ login: 'maintainer' }),
    run: { attempt: 2, replayedFrom: '2025-01-01T00:00:00Z' },
  };
  expect([(await send(ON_PULL, WHY, replay)).status, dismissed()]).toEqual(['skipped', []]);
});

test('spares the review of its own run, and on a re-run that of a newer one', async () => {
  const { repo, apply } = await oneType(TYPE);
  const policy = { [TYPE]: ON_PULL, 'submit-pull-request-review': ON_PULL };
  const items = [
    { type: 'submit-pull-request-review', event: 'REQUEST_CHANGES', body: 'Round once.' },
    { type: TYPE, ...WHY },
  ];
  await apply(policy, items);
  await apply(policy, items, { run: { id: '501' } });
  await apply(policy, items, { run: { attempt: 2 } });
  expect(repo.reviews.map(({ state }) => state)).toEqual(['DISMISSED', 'CHANGES_REQUESTED']);
});
