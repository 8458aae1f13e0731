import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openRecording } from '../../../src/lib/recording/open.js';
import { describeEvent } from '../../../src/lib/run-context/event.js';
import { Recorder } from '../../../src/pipeline/collector/recorder.js';
import { toolsOf } from '../../../src/pipeline/collector/tools.js';
import { policyOf, RUN, scenario } from '../../support/scenario.js';
import { scratch } from '../../support/scratch.js';

const DEPLOY = `on:
  workflow_dispatch:
    inputs:
      environment: { type: choice, required: true, options: [staging, production] }
      note: { required: true, default: none }
`;
const ON_PULL = { ...RUN, event: describeEvent('issue_comment', { issue: { number: 2, pull_request: {} } }) };

function collector(block, run = RUN, file = DEPLOY) {
  const [policy, out] = [policyOf(block), scratch()];
  const workspace = { dir: scratch({ '.github/workflows/deploy.yml': file }), tempDirs: [] };
  const recorder = new Recorder({ policy, run, file: join(out, 'outputs.jsonl'), workspace });
  return {
    tool: toolsOf(policy, run)[0].definition,
    call: (args = {}) => recorder.call('deploy', args).catch((error) => `Refused: ${error.message}`),
    recording: () => openRecording(out),
  };
}

test("a call that the workflow's file rules out is refused, and uses no slot", async () => {
  const { call } = collector({ 'dispatch-workflow': ['deploy'] });
  expect(await call()).toContain('Refused: The workflow needs the input "environment" (staging or production).');
  expect(await call({ inputs: { environment: 'moon' } })).toContain('takes only staging or production');
  expect(await call({ inputs: { environment: 'staging', size: 1 } })).toContain('has no input "size"');
  expect(await call({ inputs: { environment: 'staging' } })).toContain('Recorded as item');
  const untriggered = collector({ 'dispatch-workflow': ['deploy'] }, RUN, 'on: push');
  expect(await untriggered.call()).toContain('has no workflow_dispatch trigger');
});

test('the tool, its reply and the receipt say that a pull request is not what runs', async () => {
  const policy = { 'dispatch-workflow': ['deploy'] };
  const { tool, call, recording } = collector(policy, ON_PULL);
  const sentence = "runs on refs/heads/main, without the pull request's changes";
  expect(tool.description).toContain(sentence);
  expect(await call({ inputs: { environment: 'staging' } })).toContain(sentence);
  const { apply } = await scenario();
  const { receipts } = await apply(policy, await recording(), { run: ON_PULL });
  expect(receipts).toMatchObject([{ status: 'applied', warnings: [expect.stringContaining(sentence)] }]);
});

test('with allowed-refs, a call must name one of them', async () => {
  const policy = { 'dispatch-workflow': { workflows: ['deploy'], 'allowed-refs': ['feat*', 'refs/*/v1'] } };
  const { tool, call, recording } = collector(policy, ON_PULL);
  const inputs = { environment: 'staging' };
  expect(tool.inputSchema.required).toEqual(['ref']);
  expect(await call({ inputs })).toMatch(/Refused: .*"ref" is required/);
  for (const ref of ['main', 'FEATURE', 'refs/tags/feature', 'refs/pull/v1'])
    expect(await call({ inputs, ref })).toContain('is not allowed ("allowed-refs")');
  expect(await call({ inputs, ref: 'feature' })).toContain('It runs on feature.');
  const { repo, apply } = await scenario();
  await apply(policy, await recording(), { run: ON_PULL });
  expect(repo.dispatches).toMatchObject([{ ref: 'refs/heads/feature' }]);
  const item = { type: 'dispatch-workflow', workflow_name: 'deploy', ref: 'feature' };
  const { receipts } = await apply({ 'dispatch-workflow': ['deploy'] }, [item]);
  expect(receipts).toMatchObject([{ status: 'rejected', reason: expect.stringContaining('no "allowed-refs"') }]);
});
