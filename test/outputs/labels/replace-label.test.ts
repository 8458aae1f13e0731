import { expect, test } from 'vitest';
import { oneType, receipt } from '../../support/one-type.js';

const CHANGE = { label_to_remove: 'bug', label_to_add: 'enhancement' };

test('keeps a label that someone adds meanwhile', async () => {
  const { fake, repo, send } = await oneType('replace-label');
  fake.inject({ at: ({ write }) => write, fault: { hook: () => repo.issue(1).labels.push('documentation') } });
  expect((await send({}, CHANGE)).status).toBe('applied');
  expect(repo.issue(1).labels).toEqual(['documentation', 'enhancement']);
});

test('keeps the old label if the new one cannot be added', async () => {
  const { fake, repo, send } = await oneType('replace-label');
  fake.inject({ at: ({ write }) => write, fault: { status: 400, body: {} } });
  expect([(await send({}, CHANGE)).status, repo.issue(1).labels]).toEqual(['failed', ['bug']]);
});

test('only adds, with a warning, where the old label is absent', async () => {
  const { repo, send } = await oneType('replace-label');
  const { warnings } = await send({ target: 4 }, CHANGE);
  expect([warnings, repo.issue(4).labels]).toEqual([[expect.stringContaining('did not have')], ['enhancement']]);
});

test.each([
  [{ 'allowed-add': ['doc*'] }, CHANGE, 'label to add "enhancement" is not allowed'],
  [{ 'allowed-remove': ['doc*'] }, CHANGE, 'label to remove "bug" is not allowed'],
  [{ 'allowed-remove': ['bug'], blocked: ['b*'] }, CHANGE, 'Blocked: b*'],
  [{ 'allowed-transitions': [{ from: 'enhancement', to: 'bug' }] }, CHANGE, 'Allowed changes: "enhancement" to "bug"'],
  [{}, { ...CHANGE, label_to_add: 'BUG' }, 'the same'],
])('%j refuses %j', async (options, item, words) => {
  const { call, send } = await oneType('replace-label');
  await expect(call(options, item)).rejects.toThrow(words);
  expect(await send(options, item)).toMatchObject(receipt('rejected', words));
});

test('an allowed transition passes a filter on the label that it removes', async () => {
  const { repo, send } = await oneType('replace-label');
  await send({ 'allowed-transitions': [{ from: 'Bug', to: 'enhancement' }], 'required-labels': ['bug'] }, CHANGE);
  expect(repo.issue(1).labels).toEqual(['enhancement']);
});
