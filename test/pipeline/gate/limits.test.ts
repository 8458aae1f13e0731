import { expect, test } from 'vitest';
import { Gate } from '../../../src/pipeline/gate/gate.js';
import { typeDependencies } from '../../../src/pipeline/gate/temporary-ids.js';
import { policyOf, RUN } from '../../support/scenario.js';

const POLICY = { 'create-issue': { max: 5, 'allowed-repos': ['acme/docs'] }, 'add-comment': { max: 5, target: '*' } };
const ISSUE = { type: 'create-issue', title: 'Crash', body: 'Details.' };
const gate = (more = {}) => new Gate(policyOf({ ...POLICY, ...more }), { run: RUN });

test('refuses an item that is nested too deeply', async () => {
  const extra = JSON.parse(`${'['.repeat(500)}${']'.repeat(500)}`);
  await expect(gate().validate({ ...ISSUE, extra })).rejects.toThrow('levels of nesting');
});

test('refuses a repo that is not OWNER/NAME', async () => {
  await expect(gate().validate({ ...ISSUE, repo: 'acme/docs/wiki' })).rejects.toThrow('OWNER/NAME');
});

test('keeps every mention under "mentions: true"', async () => {
  const { fields } = await gate({ mentions: true }).validate({ ...ISSUE, body: 'Thanks, @anyone.' });
  expect(fields.body).toBe('Thanks, @anyone.');
});

test('finds which types use the temporary ids of which, those of dropped lines too', async () => {
  const items = await Promise.all(
    [
      { ...ISSUE, temporary_id: 'aw_bug1' },
      { type: 'add-comment', item_number: 'aw_bug1', body: 'See #aw_bug1, #aw_pull1 and #aw_none1.' },
    ].map((item) => gate().validate(item)),
  );
  expect(typeDependencies(items, [{ temporaryId: 'aw_pull1', type: 'create-pull-request' }]).sort()).toEqual([
    'add-comment>create-issue',
    'add-comment>create-pull-request',
  ]);
});
