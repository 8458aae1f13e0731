import { describe, expect, test } from 'vitest';
import { loadPolicy } from '../../../src/policy/load.js';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { oneType, receipt } from '../../support/one-type.js';
import { scenario } from '../../support/scenario.js';

const type = 'add-comment';
const sticky = (options = {}) => ({ [type]: { target: '*', max: 3, sticky: true, ...options } });
const say = (item_number, ...bodies) => bodies.map((body) => ({ type, item_number, body }));
const run = (id, more = {}) => ({ run: { id: String(id), ...more } });
const texts = ({ comments }) => comments.slice(1).map(({ body }) => body.split('\n')[0]);

describe('sticky', () => {
  test.each([1, 3])('keeps one comment on #%i over three runs', async (number) => {
    const { repo, apply } = await scenario();
    const [first] = (await apply(sticky(), say(number, 'One'))).receipts;
    await apply(sticky(), say(number, 'Two'), run(501));
    const [third] = (await apply(sticky(), say(number, 'Three'), run(502))).receipts;
    expect(texts(repo.item(number))).toEqual(['Three']);
    expect(third).toMatchObject({ ...receipt('applied', 'Edited'), id: first.id, url: first.url });
    expect((await apply(sticky(), say(number, 'Three'), run(502))).receipts[0].status).toBe('already-applied');
  });

  test('a caller and the workflows that it calls each keep their own comment', async () => {
    const { repo, apply } = await scenario();
    const plain = sticky({ sticky: false });
    await apply(plain, say(1, 'Lint'), run(500, { calledId: 'lint' }));
    for (const id of [500, 501]) {
      for (const calledId of [undefined, 'review', 'docs'])
        await apply(sticky(), say(1, `${calledId ?? 'caller'} ${id}`), run(id, { calledId }));
    }
    expect(texts(repo.issue(1))).toEqual(['Lint', 'caller 501', 'review 501', 'docs 501']);
  });

  test('a re-run of an old run writes nothing, and a new recording of the same run edits', async () => {
    const { repo, apply } = await scenario();
    await apply(sticky(), say(1, 'One'));
    await apply(sticky(), say(1, 'Two'), run(501));
    const old = await apply(sticky(), say(1, 'One'), run(500, { attempt: 2 }));
    expect(old).toMatchObject({ ok: true, receipts: [receipt('skipped', 'Run 501 is newer')] });
    expect(texts(repo.issue(1))).toEqual(['Two']);
    await apply(sticky(), say(1, 'Again'), run(501, { attempt: 2 }));
    expect(texts(repo.issue(1))).toEqual(['Again']);
  });

  test("leaves alone a person's copy, other workflows' comments, a closing comment and a hidden one", async () => {
    const { fake, repo, apply } = await scenario();
    await apply(sticky(), say(1, 'Hidden'), run(400));
    const [, hidden] = repo.issue(1).comments;
    hidden.minimized = 'OUTDATED';
    repo.addComment(1, { author: 'maintainer', body: hidden.body });
    await apply(sticky(), say(1, 'Other'), run(401, { workflowId: 'other' }));
    fake.addRepo('acme/ops');
    const elsewhere = run(402, { repo: { owner: 'acme', repo: 'ops' } });
    await apply(sticky({ 'target-repo': 'acme/shop' }), say(1, 'Namesake'), elsewhere);
    await apply({ 'close-issue': {} }, [{ type: 'close-issue', body: 'Closing' }], run(403));
    await apply(sticky(), say(1, 'New'));
    expect(texts(repo.issue(1))).toEqual(['Hidden', 'Hidden', 'Other', 'Namesake', 'Closing', 'New']);
  });

  test('several comments each keep their place, and one from before the option is taken over', async () => {
    const { repo, apply } = await scenario();
    await apply(sticky({ sticky: false }), say(1, 'A1', 'B1'));
    await apply(sticky(), say(1, 'A2', 'B2', 'C2'), run(501));
    await apply(sticky(), say(1, 'A3'), run(502));
    expect(texts(repo.issue(1))).toEqual(['A3', 'B2', 'C2']);
  });

  test('a preview shows the edit', async () => {
    const { fake, apply } = await scenario();
    await apply(sticky(), say(1, 'One'), run(400));
    const [{ preview }] = (await apply(sticky(), say(1, 'Two'), { staged: true })).receipts;
    expect(preview).toMatchObject({
      action: 'Edit a comment on acme/shop#1',
      requests: [expect.stringMatching(/^PATCH/)],
    });
    expect(fake.writes).toHaveLength(1);
  });

  test.each([1, 3])('ends the same after a fault, on #%i', (number) =>
    expectSameAfterFaults(sticky(), say(number, 'A2', 'B2', 'C2'), async ({ apply }) => {
      await apply(sticky(), say(number, 'A1', 'B1'), run(400));
    }),
  );
});

describe('comment_id', () => {
  const options = { target: '*', 'allows-comment-ids': [101] };
  const item = { item_number: 1, body: 'New text.', comment_id: 101 };

  test('replaces a listed comment, once', async () => {
    const { fake, repo, send } = await oneType(type);
    expect([(await send(options, item)).status, (await send(options, item)).status]).toEqual([
      'applied',
      'already-applied',
    ]);
    expect(repo.issue(1).comments).toMatchObject([{ id: 101, body: expect.stringMatching(/^New text/) }]);
    expect(fake.writes).toHaveLength(1);
  });

  test('refuses a comment that is not listed, or not on the target', async () => {
    const { fake, send } = await oneType(type);
    expect(await send(options, { ...item, comment_id: 102 })).toMatchObject(receipt('rejected', 'Use 101'));
    expect(await send(options, { ...item, item_number: 4 })).toMatchObject(receipt('rejected', 'not a comment on #4'));
    expect(fake.writes).toEqual([]);
    expect(() => loadPolicy('add-comment: { allows-comment-ids: [1] }')).toThrow('needs target: "*"');
  });

  test('is dropped without the option, so the item keeps its key', async () => {
    const { send } = await oneType(type);
    await send({}, { body: item.body });
    expect(await send({}, { body: item.body, comment_id: 101 })).toMatchObject({ status: 'already-applied' });
  });
});

test('hide-older-comments also hides those of the workflows in "match"', async () => {
  const { repo, send } = await oneType(type);
  for (const workflowId of ['triage', 'named', 'other']) await send({}, { body: workflowId }, run(400, { workflowId }));
  await send({ 'hide-older-comments': { enabled: false, match: ['other'] } }, { body: 'Off' }, run(401));
  await send({ 'hide-older-comments': { match: ['named'] } }, { body: 'New' });
  expect(texts({ comments: [{}, ...repo.issue(1).comments.filter((one) => one.minimized)] })).toEqual([
    'triage',
    'named',
    'Off',
  ]);
});
