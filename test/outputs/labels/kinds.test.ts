import { describe, expect, test } from 'vitest';
import { permissionsFor } from '../../../src/policy/policy.js';
import { oneType, receipt } from '../../support/one-type.js';
import { policyOf } from '../../support/scenario.js';

describe.each(['add-labels', 'remove-labels'])('%s', (type) => {
  test.each([
    ['pull-requests', 2, 'issues'],
    ['issues', 1, 'pull-requests'],
  ])('with %s: false refuses #%d, even with a token that could, and asks only for %s', async (off, number, left) => {
    const { fake, send } = await oneType(type);
    const options = { target: '*', [off]: false };
    expect(permissionsFor(policyOf({ [type]: options }).rules)).toEqual({ [left]: 'write' });
    const sent = await send(options, { item_number: number, labels: ['bug'] });
    expect(sent).toMatchObject(receipt('rejected', `"${off}: false"`));
    expect(fake.writes).toEqual([]);
  });

  test('tells the agent at the call when the triggering kind is off', async () => {
    const { call } = await oneType(type);
    await expect(call({ issues: false }, { labels: ['bug'] })).rejects.toThrow('"issues: false"');
  });

  test('needs one of the two kinds', () => {
    expect(() => policyOf({ [type]: { issues: false, 'pull-requests': false } })).toThrow('nothing to act on');
  });
});
