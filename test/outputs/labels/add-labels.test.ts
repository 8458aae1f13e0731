import { expect, test } from 'vitest';
import { oneType } from '../../support/one-type.js';

const type = 'add-labels';

test('adds to an issue or a pull request in one request, under any name for the number', async () => {
  const { fake, repo, send } = await oneType(type);
  await send({}, { labels: ['enhancement', 'Enhancement', 'new'] });
  await send({ target: '*' }, { issue_number: 2, labels: '["documentation"]' });
  expect([repo.issue(1).labels, repo.pull(2).labels]).toEqual([['bug', 'enhancement', 'new'], ['documentation']]);
  expect(fake.requests).toHaveLength(2);
});

test.each([
  [{ allowed: ['Area/UI', 'bug'] }, 'Area/UI'],
  [{ allowed: ['area/*'] }, 'area/ui'],
  [{ blocked: ['~*'] }, 'area/ui'],
  [{ allowed: ['*'], blocked: ['~deploy'] }, 'area/ui'],
])('%j refuses a label at the call, and drops it later', async (options, kept) => {
  const { repo, send, call } = await oneType(type);
  const fields = { labels: ['~deploy', 'area/ui'] };
  await expect(call(options, fields)).rejects.toThrow(/"~deploy" is not allowed\. (Allowed|Blocked): /);
  expect(await send(options, fields)).toMatchObject({
    status: 'applied',
    warnings: [expect.stringContaining('~deploy')],
  });
  expect(repo.issue(1).labels).toEqual(['bug', kept]);
});

test('never sends an empty list, and the run fails', async () => {
  const { fake, apply, call } = await oneType(type);
  await expect(call({}, { labels: [] })).rejects.toThrow('at least one');
  for (const labels of [[], ['other'], ['x'.repeat(51)]]) {
    const result = await apply({ [type]: { allowed: ['bug', 'x*'] } }, [{ type, labels }]);
    expect(result).toMatchObject({ ok: false, receipts: [{ status: 'rejected' }] });
  }
  expect(fake.requests).toEqual([]);
});

test('max bounds both the items and the labels in each', async () => {
  const { repo, apply, call, tool } = await oneType(type);
  await expect(call({ max: 2 }, { labels: [...'abc'] })).rejects.toThrow('the limit is 2');
  const { receipts } = await apply(
    { [type]: { max: 2 } },
    ['abc', 'd', 'e'].map((names) => ({ type, labels: [...names] })),
  );
  expect(receipts.map(({ status }) => status)).toEqual(['applied', 'applied', 'rejected']);
  expect(repo.issue(1).labels).toEqual(['bug', 'a', 'b', 'd']);
  expect([0, 500, -1].map((max) => /Max (\d+) labels/.exec(tool({ max }).description)[1])).toEqual(['5', '100', '100']);
});

test('labels what this run created, and nothing else but the target', async () => {
  const { repo, apply } = await oneType(type);
  const { receipts } = await apply({ [type]: {}, 'create-issue': {} }, [
    { type, item_number: 'aw_new', labels: ['bug'] },
    { type, item_number: 4, labels: ['bug'] },
    { type: 'create-issue', title: 'New', body: 'A new one.', temporary_id: 'aw_new' },
  ]);
  expect(receipts.map(({ status }) => status)).toEqual(['applied', 'rejected', 'applied']);
  expect([repo.issue(6).labels, repo.issue(4).labels]).toEqual([['bug'], []]);
});
