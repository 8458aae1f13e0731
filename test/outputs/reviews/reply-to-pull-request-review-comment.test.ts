import { expect, test } from 'vitest';
import { pullRun } from './pull-run.js';

const TYPE = 'reply-to-pull-request-review-comment';
const reply = (comment_id) => ({ type: TYPE, comment_id, body: 'Fixed.' });

test("a reply to a reply goes to the thread's first comment", async () => {
  const { fake, repo, pull, apply } = await pullRun();
  const { id } = repo.addReply(pull.threads[0]);
  await apply([reply(String(id))], { [TYPE]: { footer: false } });
  expect(fake.writes.map(({ path }) => path)).toEqual(['/repos/acme/shop/pulls/2/comments/201/replies']);
  expect(pull.threads[0].comments[2].body).toMatch(/^Fixed\.\n\n<!-- safe-outputs/);
});

test('the comment must be a review comment on the target', async () => {
  const { fake, repo, apply } = await pullRun();
  const [other] = repo.addThread(5, {}).comments;
  expect((await apply([reply(other.id), reply(101)], { [TYPE]: {} })).receipts).toMatchObject([
    { status: 'rejected', reason: expect.stringContaining('is on #5, and the target is acme/shop#2') },
    { status: 'failed', reason: expect.stringContaining('no review comment 101') },
  ]);
  expect(fake.writes).toEqual([]);
});
