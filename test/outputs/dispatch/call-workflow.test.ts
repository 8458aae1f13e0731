import { expect, test } from 'vitest';
import { typeOutputs } from '../../../src/pipeline/apply/step-outputs.js';
import { policyOf, scenario } from '../../support/scenario.js';

const call = (name, inputs = {}) => ({ type: 'call-workflow', workflow_name: name, inputs });
const POLICY = { 'call-workflow': { workflows: ['release.yml', 'audit'], max: 3 } };

test('the outputs name each allowed workflow once, with clean inputs', async () => {
  const { fake, apply } = await scenario();
  const items = [
    call('deploy'),
    call('release', { note: 'For @octocat' }),
    call('release', { note: 'Again' }),
    call('audit'),
  ];
  const { receipts, ok } = await apply(POLICY, items);
  expect([ok, fake.requests, receipts.map(({ status }) => status)]).toEqual([
    true,
    [],
    ['rejected', 'skipped', 'rejected', 'skipped'],
  ]);
  expect(typeOutputs(policyOf(POLICY), receipts)).toMatchObject({
    call_workflow_name: 'release',
    call_workflow_payload: '{"note":"For `@octocat`"}',
    call_workflow_calls: '{"release":{"note":"For `@octocat`"},"audit":{}}',
  });
});

test('a preview sets no output, so that nothing is called', async () => {
  const { receipts } = await (await scenario()).apply(POLICY, [call('audit')], { staged: true });
  expect(receipts[0].status).toBe('staged');
  expect(typeOutputs(policyOf(POLICY), receipts)).toMatchObject({
    call_workflow_name: undefined,
    call_workflow_calls: undefined,
  });
});
