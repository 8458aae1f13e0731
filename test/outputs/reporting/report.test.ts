import { expect, test } from 'vitest';
import { missingTool } from '../../../src/outputs/reporting/missing-tool.js';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { scenario } from '../../support/scenario.js';

const REPORTS = [
  { type: 'missing-tool', tool: 'psql', reason: 'To query.', alternatives: 'A dump.' },
  { type: 'missing-data', data_type: 'Logs', context: 'Not in the artifact.' },
  { type: 'report-incomplete', reason: 'Out of time.', details: 'Half is done.' },
];
const NOOP = { type: 'noop', message: 'All is well.' };
const tracked = Object.fromEntries(REPORTS.map(({ type }) => [type, { 'create-issue': true }]));

test('nothing is written unless the policy asks', async () => {
  const { fake, apply } = await scenario();
  const policy = { 'missing-tool': { 'create-issue': false, labels: ['bug'] } };
  const { receipts } = await apply(policy, [...REPORTS, NOOP, { type: 'missing-data' }]);
  expect(receipts.map(({ status }) => status)).toEqual(['applied', 'applied', 'applied', 'skipped', 'rejected']);
  expect(fake.requests).toEqual([]);
});

test('each workflow has one open issue of a kind, and later reports are comments on it', async () => {
  const { repo, apply } = await scenario();
  await apply(tracked, REPORTS);
  await apply(tracked, REPORTS, { run: { id: '501' } });
  const issues = () => repo.issues.slice(2).map(({ title, comments }) => `${title} ${comments.length}`);
  expect(issues()).toEqual(['[missing tool] Triage 1', '[missing data] Triage 1', '[incomplete] Triage 1']);
  expect(repo.issue(6).body).toMatch(/^### psql\n\nTo query\.\n\n\*\*Alternatives\*\*\n\nA dump\./);
  repo.issue(6).state = 'closed';
  await apply(tracked, [REPORTS[0]], { run: { id: '501', attempt: 2 } });
  await apply({ 'missing-tool': { 'title-prefix': '[tools] ', labels: ['bug'] } }, [REPORTS[0]], {
    run: { id: '502' },
  });
  await apply(tracked, [REPORTS[0]], { run: { workflow: 'Other', workflowId: 'other' } });
  expect(issues().slice(3)).toEqual(['[tools] Triage 0', '[missing tool] Other 0']);
  expect(repo.issue(9).labels).toEqual(['bug']);
});

test('a tracking issue that cannot be written fails, and the report is still an output', async () => {
  const { fake, apply } = await scenario();
  const { receipts } = await apply(tracked, [REPORTS[0]], { token: fake.token({ permissions: {} }) });
  expect(receipts).toMatchObject([{ status: 'failed', reason: expect.stringContaining('issues: write') }]);
  expect(JSON.parse(missingTool.outputs.tools_reported.value(receipts))).toMatchObject([{ tool: 'psql' }]);
});

test('a noop is reported only where the run recorded nothing else', async () => {
  const { fake, repo, apply } = await scenario();
  const policy = { noop: { 'report-as-issue': true } };
  await apply(policy, [NOOP, REPORTS[0]]);
  expect(fake.writes).toEqual([]);
  for (const id of ['1', '2']) await apply(policy, [NOOP], { run: { id } });
  expect(repo.issue(6)).toMatchObject({ title: '[no-op] Triage', comments: [{ author: 'github-actions[bot]' }] });
});

test('two reports of a run share an issue, whatever the fault', () =>
  expectSameAfterFaults(tracked, [REPORTS[0], { ...REPORTS[0], tool: 'jq' }]));
