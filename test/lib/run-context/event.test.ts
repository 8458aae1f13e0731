import { expect, test } from 'vitest';
import { connectionFrom, runFrom } from '../../../src/lib/run-context/environment.js';
import { describeEvent } from '../../../src/lib/run-context/event.js';

const pull = { number: 2, head: { sha: 'abc' } };

test.each([
  ['issues', { issue: { number: 1 } }, { kind: 'issue', number: 1 }],
  ['issue_comment', { issue: { number: 2, pull_request: {} } }, { kind: 'pull-request', number: 2 }],
  ['pull_request_review_comment', { pull_request: pull }, { kind: 'pull-request', number: 2 }],
  ['discussion_comment', { discussion: { number: 3 } }, { kind: 'discussion', number: 3 }],
  ['workflow_run', { workflow_run: { pull_requests: [pull] } }, { kind: 'pull-request', number: 2 }],
  ['check_suite', { check_suite: { pull_requests: [pull, { number: 9 }] } }, undefined],
  [
    'check_run',
    { repository: { id: 1 }, check_run: { pull_requests: [{ ...pull, base: { repo: { id: 8 } } }] } },
    undefined,
  ],
  ['workflow_dispatch', { inputs: { number: 4 } }, undefined],
])('%s %j is about %j', (name, payload, target) => {
  expect(describeEvent(name, payload).target).toEqual(target);
});

test('the workflow id is its file name, else a slug of its name', () => {
  expect(
    runFrom({ GITHUB_WORKFLOW: 'X', GITHUB_WORKFLOW_REF: 'a/b.md/.github/workflows/triage.lock.yml@refs/heads/x.yml' })
      .workflowId,
  ).toBe('triage');
  expect(runFrom({ GITHUB_WORKFLOW: 'Daily Отчёт!' }).workflowId).toBe('daily-отчёт');
});

test("an Enterprise server's addresses follow from either one", () => {
  expect(connectionFrom({ GITHUB_SERVER_URL: 'https://git.example/' }).apiUrl).toBe('https://git.example/api/v3');
  expect(runFrom({ GITHUB_API_URL: 'https://git.example/api/v3' }).serverUrl).toBe('https://git.example');
});
