import { expect, test } from 'vitest';
import { loadBuild } from '../../src/workflows/compile/compile.js';
import { expiryWorkflow } from '../../src/workflows/compile/expiry.js';
import { scratch } from '../support/scratch.js';
import { RUNTIME } from '../support/workflow-runner-steps.js';
import { CUSTOM_ENGINE, linted, markdown, type Plan, world } from './project.js';

const COMMENTS = `${CUSTOM_ENGINE}\nsafe-outputs:\n  add-comment:`;
const says = (body: string): Plan => ({ calls: [['add_comment', { body }]] });

test.each<[string, Plan, string]>([
  ['only a write', says('Found it.'), 'skipped'],
  ['a report too', { calls: [...says('Found it.').calls, ['missing_data', { reason: 'No logs.' }]] }, 'success'],
  ['nothing', {}, 'success'],
])('the summary job starts only if it has work: %s', async (_name, plan, result) => {
  const { run } = await world();
  const { results, log } = await run((await linted(COMMENTS)).text, plan);
  expect(results.summary, log).toBe(result);
});

test('require-agent-success keeps the writes of a failed agent back', async () => {
  const { repo, run } = await world();
  const before = repo.issue(1).comments.length;
  const { text } = await linted(`${COMMENTS}\n  require-agent-success: true`);
  const { results } = await run(text, { ...says('Half done.'), exit: 1 });
  expect(results).toMatchObject({ agent: 'failure', add_comment: 'skipped' });
  await run(text, says('Done.'));
  expect(repo.issue(1).comments.slice(before)).toMatchObject([{ body: expect.stringMatching(/^Done\./) }]);
});

test("the policy's timeout-minutes ends a write job, and its group queues", async () => {
  const { repo, run } = await world();
  const before = repo.issue(1).comments.length;
  const { text, jobs } = await linted(
    `${COMMENTS}\n  timeout-minutes: 5\n  concurrency-group: writes\n  steps: [{ id: slow, run: "true" }]`,
  );
  const { results } = await run(text, says('Late.'), { minutes: ({ id }) => (id === 'slow' ? 6 : 0) });
  expect([results.add_comment, repo.issue(1).comments.length]).toEqual(['cancelled', before]);
  expect(jobs.add_comment.concurrency).toEqual({ group: 'writes', queue: 'max' });
});

test('two calls of one workflow in a run each apply their own recording', async () => {
  const { repo, run } = await world();
  const { text } = await linted(`on: { workflow_call: }\n${COMMENTS}\n    target: "1"\n  environment: review`);
  const artifacts = new Map();
  await run(text, says('From the first call.'), { artifacts, approve: () => false });
  const [[firstName, firstFolder]] = artifacts;
  // The other call's upload is put back after this call's, as if it had ended later.
  const approve = () => artifacts.delete(firstName) && Boolean(artifacts.set(firstName, firstFolder));
  const { results, log } = await run(text, says('From the second call.'), { artifacts, approve });
  expect([results.add_comment, artifacts.size], log).toEqual(['success', 2]);
  expect(repo.issue(1).comments.at(-1).body).toMatch(/^From the second call\./);
});

test('the expiry workflow closes what the lock created, once it is due', async () => {
  const { repo, run } = await world();
  const frontmatter = `${CUSTOM_ENGINE}\nsafe-outputs: { create-issue: { expires: 7 } }`;
  await run((await linted(frontmatter)).text, { calls: [['create_issue', { title: 'Report', body: 'All is well.' }]] });
  const issue = repo.issue(6);
  const file = `${scratch({ 'triage.md': markdown(frontmatter) })}/triage.md`;
  const expiry = expiryWorkflow([loadBuild(file, { runtime: RUNTIME })]);
  issue.body = issue.body.replace(/\d{4}(-\d\d-\d\d)/g, '2020$1');
  const { results, log } = await run(expiry, {}, { event: { name: 'schedule', payload: {} } });
  expect([results.expire, repo.issue(6).state], log).toEqual(['success', 'closed']);
});
