import { expect, test } from 'vitest';
import { Gate } from '../../../src/pipeline/gate/gate.js';
import { policyOf, RUN } from '../../support/scenario.js';

const judge = (type, title, body) =>
  new Gate(policyOf({ [type]: { 'title-prefix': '[docs] ' } }), { run: RUN }).validate({ type, title, body }, true);

test.each([
  ['Test', 'test'],
  ['[docs] Test', 'test'],
  ['[Docs]Test', 'Testing 123'],
  ['Test PR', 'Test body'],
  ['[docs] Test issue', 'This is just a test, please ignore.'],
  ['Title', 'Placeholder'],
])('%j with the body %j is refused as a trial', async (title, body) => {
  for (const type of ['create-issue', 'create-discussion', 'create-pull-request'])
    await expect(judge(type, title, body)).rejects.toThrow('a trial of the tool');
});

test.each([
  ['Test', 'The checkout test times out.'],
  ['[docs] Test the examples', 'test'],
  ['Test PR #4', 'Test this'],
  ['Test 失败', 'test'],
  ['Title', 'Body'],
])('%j with the body %j is accepted', async (title, body) => {
  expect((await judge('create-issue', title, body)).fields).toMatchObject({ body });
});
