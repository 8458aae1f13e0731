import { expect, test } from 'vitest';
import { isReported } from '../../../src/operations/run-status/failure-kinds.js';
import { parseRunOutcome } from '../../../src/operations/run-status/run-outcome.js';
import { receiptsOutput } from '../../../src/pipeline/apply/step-outputs.js';
import { loadPolicy } from '../../../src/policy/load.js';
import { ended } from './run.js';

const receipt = (type: string, status = 'applied') => ({ line: 1, type, status });

const RUNS = {
  agent_failure: { agent: ended('failure') },
  timed_out: { agent: { result: 'failure', outputs: { 'timed-out': 'true' } } },
  missing_safe_outputs: { summary: { result: 'success', outputs: { receipts: '[]' } } },
  report_incomplete: { summary: ended('failure', receipt('report-incomplete')) },
  threat_detection: { detection: ended('failure') },
  code_push_failures: { create_pull_request: ended('failure', receipt('create-pull-request', 'failed')) },
  other_failure: { add_comment: ended('failure') },
  missing_tool: { summary: ended('success', receipt('missing-tool')) },
};

const policyWith = (selection: unknown) =>
  loadPolicy(JSON.stringify({ 'add-comment': {}, 'create-pull-request': {}, 'report-failure-as-issue': selection }));

const outcomeOf = (jobs: object) =>
  parseRunOutcome(JSON.stringify({ agent: ended('success'), ...jobs }), policyWith(true));

const reportedUnder = (selection: unknown) =>
  Object.entries(RUNS).flatMap(([kind, jobs]) => (isReported(policyWith(selection), outcomeOf(jobs)) ? kind : []));

test.each(Object.keys(RUNS))('a list selects %s alone, or leaves out only that', (kind) => {
  expect(reportedUnder([kind])).toEqual([kind]);
  expect(reportedUnder([`!${kind}`])).toEqual(reportedUnder(true).filter((other) => other !== kind));
});

test('`true` reports every kind but a missing tool, and `false` none', () => {
  expect([reportedUnder(true), reportedUnder(false)]).toEqual([Object.keys(RUNS).slice(0, -1), []]);
});

test('a kind that never occurs here draws a warning', () => {
  expect(policyWith(['!inference_access_error']).warnings).toEqual([
    expect.stringContaining('"inference_access_error" has no effect here'),
  ]);
});

test('a recorded type whose receipts were dropped is no success', () => {
  const agent = { result: 'success', outputs: { types: ',add-comment,' } };
  const outcome = outcomeOf({ agent, add_comment: ended('success') });
  expect([outcome.ending, isReported(policyWith(true), outcome)]).toEqual(['unconfirmed', true]);
  expect(outcomeOf({ agent, add_comment: ended('success', receipt('add-comment')) }).ending).toBe('success');
});

test('the output of receipts keeps its value, and holds nothing that looks like a secret', () => {
  const receipts = [
    { line: 1, status: 'failed' as const, reason: 'Bearer x, Pwd=y, ftp://a:b@c, eyJhbGciOi, \\= \\@' },
  ];
  const output = receiptsOutput(receipts);
  expect(JSON.parse(output)).toEqual(receipts);
  expect(output).not.toMatch(/Bearer |=|@|eyJ/);
});
