import { expect, test } from 'vitest';
import { itemOf } from '../../../src/pipeline/gate/gate.js';
import { oneType, receipt } from '../../support/one-type.js';

const POST = { title: 'Round once', body: 'The sum is off.' };

test.each([
  ['close-issue', 1],
  ['close-discussion', 3],
])('allow-body: false closes with no comment: %s', async (type, target) => {
  const { repo, send, call, tool } = await oneType(type);
  const options = { target, 'allow-body': false };
  expect(tool(options).inputSchema.properties).not.toHaveProperty('body');
  await expect(call(options, { body: 'Done.' })).rejects.toThrow('Leave out "body"');
  expect((await send(options, { body: 'Done.' })).warnings).toEqual([expect.stringContaining('Dropped: "body"')]);
  expect([repo.item(target).state, repo.item(target).comments.length]).toEqual(['closed', 1]);
});

test('close-discussion needs a body by default', async () => {
  const { call, tool } = await oneType('close-discussion');
  expect(tool({ target: 3 }).inputSchema.required).toEqual(['body']);
  await expect(call({ target: 3 })).rejects.toThrow('"body" is required');
});

test.each(['create-issue', 'create-pull-request'])('require-temporary-id: %s', async (type) => {
  const { call, tool } = await oneType(type);
  const options = { 'require-temporary-id': true };
  expect(tool(options).inputSchema.required).toContain('temporary_id');
  await expect(call(options, POST)).rejects.toThrow('"temporary_id" is required ("require-temporary-id")');
  expect((await call(options, { ...POST, temporary_id: 'aw_one' })).fields.temporary_id).toBe('aw_one');
});

test('min-body-length', async () => {
  const { send } = await oneType('create-discussion');
  expect(await send({ 'min-body-length': 16 }, POST)).toMatchObject(
    receipt('rejected', 'has 15 characters, and needs at least 16'),
  );
  expect((await send({ 'min-body-length': 15 }, POST)).status).toBe('applied');
});

test('create-if-missing: false adds no label if one is new', async () => {
  const { repo, send } = await oneType('add-labels');
  const options = { 'create-if-missing': false };
  expect(await send(options, { labels: ['documentation', 'new'] })).toMatchObject(
    receipt('failed', 'has no label "new"'),
  );
  expect((await send(options, { labels: ['Enhancement'] })).status).toBe('applied');
  expect(repo.issue(1).labels).toEqual(['bug', 'enhancement']);
});

test.each(['add-comment', 'create-issue', 'create-pull-request'])(
  'normalize-closing-keywords unwraps a phrase, and leaves it inert by default: %s',
  async (type) => {
    const { call } = await oneType(type);
    const options = { 'normalize-closing-keywords': true };
    const code = '`a` fixes `b` and ``x `Fixes #1` y``\n\n```\n`Closes #4`\n```';
    const clean = itemOf(await call(options, { ...(type !== 'add-comment' && POST), body: `\`Closes #4\` ${code}` }));
    expect(clean.body).toBe(`\`Closes\` #4 ${code}`);
    expect(itemOf(await call(options, clean))).toEqual(clean);
  },
);

test('an unwrapped phrase is live as far as max-closing-keywords allows', async () => {
  const { repo, apply } = await oneType('add-comment');
  const policy = { 'max-closing-keywords': 1, 'add-comment': { 'normalize-closing-keywords': true } };
  await apply(policy, [{ type: 'add-comment', body: '`Closes #4` and `fixes #2`' }]);
  expect(repo.issue(1).comments[1].body).toMatch(/^Closes #4 and `fixes` #2/);
});
