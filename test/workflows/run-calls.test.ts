import { expect, test } from 'vitest';
import { CUSTOM_ENGINE, linted, type Plan, world } from './project.js';

const files = {
  'release.yml': `
on:
  workflow_call:
    inputs:
      note: { type: string, required: true, description: What is new }
      channel: { type: string, default: "@acme's beta" }
      copies: { type: number, default: 2 }
      dry-run: { type: boolean }
      payload: { type: string }
jobs:
  publish:
    runs-on: ubuntu-latest
    permissions: { contents: read }
    steps:
      - run: echo "$ALL"
        env:
          ALL: \${{ inputs.note }}|\${{ inputs.channel }}|\${{ inputs.copies }}|\${{ inputs.dry-run }}|\${{ fromJSON(inputs.payload).copies }}
`,
  'audit.yml':
    'on: { workflow_call: {} }\njobs: { audit: { runs-on: ubuntu-latest, steps: [{ run: echo audited }] } }\n',
};
const lockOf = async (policy: string) =>
  (await linted(`${CUSTOM_ENGINE}\nsafe-outputs: { ${policy} }`, { files })).text;
const ISSUE = ['create_issue', { title: 'Round once', body: 'Each line is rounded.', temporary_id: 'aw_round' }];

test('only the chosen workflow runs, after the writes, with typed inputs and its own defaults', async () => {
  const { run } = await world();
  const calls = [ISSUE, ['release', {}], ['release', { note: 'See #aw_round' }]] as Plan['calls'];
  const { results, jobs, log } = await run(
    await lockOf('create-issue: {}, call-workflow: [release, audit]'),
    { calls },
    { files },
  );
  expect(results, log).toMatchObject({
    call_workflow: 'success',
    call_workflow_release: 'success',
    call_workflow_audit: 'skipped',
  });
  expect(jobs.call_workflow_release.log).toContain("See #6|@acme's beta|2|false|2");
});

test.each([true, false])('a workflow with no inputs runs only once a person approves: %s', async (approved) => {
  const { run } = await world();
  const text = await lockOf('call-workflow: { workflows: [audit], environment: production }');
  const { results, log } = await run(text, { calls: [['audit', {}]] }, { files, approve: () => approved });
  expect(results.call_workflow_audit, log).toBe(approved ? 'success' : 'skipped');
});

test("a project's temporary id reaches the later jobs, each with an app's token", async () => {
  const { repo, run } = await world();
  const app = 'github-app: { client-id: planner, private-key: "${{ secrets.KEY }}" }';
  const text = await lockOf(`${app}, add-comment: {}, create-project-status-update: {}, create-project: {}`);
  const calls = [
    ['create_project', { title: 'Checkout', temporary_id: 'aw_plan' }],
    ['create_project_status_update', { project: 'aw_plan', body: 'Started.' }],
    ['add_comment', { body: 'See #aw_plan' }],
  ] as Plan['calls'];
  const { log } = await run(text, { calls }, { secrets: { KEY: 'the-private-key' } });
  expect(repo.projects[1], log).toMatchObject({ title: 'Checkout', updates: [{ author: 'planner[bot]' }] });
  expect(repo.issue(1).comments.at(-1).body).toMatch(/^See https:\/\/github.com\/orgs\/acme\/projects\/2/);
});
