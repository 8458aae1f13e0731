import { expect, test } from 'vitest';
import { CUSTOM_ENGINE, ISSUE, linted, world } from './project.js';
import { onIssue } from './starts.js';

test('text that looks like a secret reaches the agent, and its report reaches the failure issue', async () => {
  const { repo, run } = await world();
  const body = 'The Bearer token is not sent, and Password=x is.';
  const { text } = await linted(`${CUSTOM_ENGINE}\nsafe-outputs: { report-failure-as-issue: true }`, {
    body: '${{ needs.activation.outputs.text }}\n',
  });
  const { started, log } = await run(
    text,
    { calls: [['report_incomplete', { reason: body }]] },
    { event: onIssue('opened', { body }) },
  );
  expect(started().prompt).toContain(`${ISSUE.title}\n\n${body}`);
  expect(repo.issues.at(-1).body, log).toMatch(/could not finish its task.*The Bearer token is not sent/s);
});

test.each([
  ['report-failed-jobs: true', true],
  ['report-failure-as-issue: true, report-failed-jobs: false', false],
])('under %s, a failed job of the workflow opens an issue: %s', async (policy, opens) => {
  const { repo, run } = await world();
  const job = `check: { ${opens ? 'needs: agent, ' : ''}steps: [{ run: "false" }] }`;
  const { text } = await linted(`${CUSTOM_ENGINE}\njobs: { ${job} }\nsafe-outputs: { ${policy} }`);
  const { results, log } = await run(text, { calls: [['noop', { message: 'All is well.' }]] });
  expect([results.conclusion, repo.issues.at(-1).body.includes('Failed jobs: `check`')], log).toEqual([
    'success',
    opens,
  ]);
});
