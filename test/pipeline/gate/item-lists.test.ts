import { expect, test } from 'vitest';
import { toolList } from '../../../src/pipeline/collector/tools.js';
import { Gate } from '../../../src/pipeline/gate/gate.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';

const names = (length) => Array.from({ length }, (_, index) => `name${index}`);

test.each([
  ['update-issue', 'labels', [null]],
  ['update-issue', 'labels', ['bug', '']],
  ['update-issue', 'labels', [' ']],
  ['update-issue', 'labels', ['x'.repeat(51)]],
  ['update-issue', 'labels', names(11)],
  ['update-issue', 'assignees', [null]],
  ['update-issue', 'assignees', names(6)],
  ['update-discussion', 'labels', [null]],
  ['update-discussion', 'labels', ['x'.repeat(51)]],
])('a list that replaces is refused, never shortened: %s, %s, %j', async (type, field, list) => {
  const { fake, apply } = await scenario();
  const item = { type, item_number: type === 'update-issue' ? 1 : 3, [field]: list };
  const { receipts } = await apply({ [type]: { target: '*', [field]: true } }, [item]);
  expect(receipts).toMatchObject([{ status: 'rejected', reason: expect.stringContaining(`"${field}"`) }]);
  expect(fake.writes).toEqual([]);
});

test.each([
  [{}, []],
  [{ assignees: ['maintainer'] }, ['maintainer']],
  [{ 'allowed-assignees': ['Reviewer'] }, ['reviewer']],
  [{ 'allowed-assignees': ['*'] }, ['reviewer', 'maintainer']],
])('under %j, a new issue is assigned to %j', async (options, assigned) => {
  const { repo, apply } = await scenario();
  const policy = { 'create-issue': options };
  const item = {
    type: 'create-issue',
    title: 'Rounding',
    body: 'A cent is lost.',
    assignees: ['reviewer', 'maintainer'],
  };
  const { receipts } = await apply(policy, [item]);
  expect(repo.issue(6).assignees).toEqual(assigned);

  const refusal = await new Gate(policyOf(policy), { run: RUN }).validate(item, true).then(() => undefined, String);
  const told = assigned.length < 2 ? expect.stringContaining('"allowed-assignees"') : undefined;
  expect([refusal, receipts[0].warnings?.[0]]).toEqual([told, told]);
  const tool = toolList(policyOf(policy), RUN).find(({ name }) => name === 'create_issue');
  expect('assignees' in tool.inputSchema.properties).toBe('allowed-assignees' in options);

  const again = await apply({ 'create-issue': { 'allowed-assignees': ['*'] } }, [item], { run: { attempt: 2 } });
  expect(again.receipts).toMatchObject([{ status: 'already-applied' }]);
});

test('any number of unknown fields gives one warning', async () => {
  const item = { type: 'noop', message: 'Done.', ...Object.fromEntries(names(2000).map((name) => [name, 0])) };
  const { warnings } = await new Gate(policyOf({ noop: {} }), { run: RUN }).validate(item);
  expect(warnings).toEqual([expect.stringMatching(/^The unknown fields "name0", .* and 1,995 more were dropped/)]);
});
