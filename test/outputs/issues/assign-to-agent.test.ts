import { expect, test } from 'vitest';
import { typeOutputs } from '../../../src/pipeline/apply/step-outputs.js';
import { oneType, receipt } from '../../support/one-type.js';
import { policyOf } from '../../support/scenario.js';

const type = 'assign-to-agent';
const AGENT = 'copilot-swe-agent[bot]';
const outputsOf = (...receipts) => typeOutputs(policyOf({ [type]: {} }), receipts);

test('assigns the agent beside the people, once, and to a pull request too', async () => {
  const { fake, repo, send } = await oneType(type);
  const first = await send({ allowed: ['copilot'], name: 'copilot' }, { agent: 'Copilot' });
  expect(repo.issue(1).assignees).toEqual(['maintainer', AGENT]);
  expect(repo.issue(1).agentAssignment).toBeUndefined();
  expect((await send({})).status).toBe('skipped');
  const second = await send({ target: '*' }, { pull_number: 2 });
  expect([repo.pull(2).assignees, fake.writes.length]).toEqual([[AGENT], 2]);
  expect(outputsOf(first, second)).toMatchObject({
    assign_to_agent_assigned: 'acme/shop#1\nacme/shop#2',
    assign_to_agent_assignment_error_count: 0,
  });
});

test("hands on the policy's settings", async () => {
  const { fake, repo, send } = await oneType(type);
  const app = fake.addRepo('acme/app');
  await send({
    'custom-agent': 'fixer',
    'custom-instructions': 'Add a test.',
    'base-branch': 'release',
    'pull-request-repo': 'acme/app',
  });
  expect(repo.issue(1).agentAssignment).toEqual({
    customAgent: 'fixer',
    customInstructions: 'Add a test.',
    baseRef: 'release',
    targetRepositoryId: app.nodeId,
  });
});

test.each(['acme/a*', 'app'])('an item picks a repository only within %j', async (allowed) => {
  const { fake, repo, send, tool } = await oneType(type);
  const app = fake.addRepo('acme/app');
  const options = { 'allowed-pull-request-repos': [allowed] };
  expect(tool({}).inputSchema.properties).not.toHaveProperty('pull_request_repo');
  expect(tool(options).inputSchema.properties).toHaveProperty('pull_request_repo');
  expect((await send({}, { pull_request_repo: 'acme/app' })).status).toBe('rejected');
  expect((await send(options, { pull_request_repo: 'other/app' })).status).toBe('rejected');
  await send(options, { pull_request_repo: 'acme/app' });
  expect(repo.issue(1).agentAssignment).toEqual({ targetRepositoryId: app.nodeId });
});

test('refuses another agent, two numbers, and a list that allows no agent', async () => {
  const { call } = await oneType(type);
  await expect(call({}, { agent: 'other' })).rejects.toThrow('must be "copilot"');
  await expect(call({ target: '*' }, { issue_number: 1, pull_number: 2 })).rejects.toThrow('only one');
  expect(() => policyOf({ [type]: { allowed: ['other'] } })).toThrow('only copilot');
});

test('ignore-if-error forgives a lack of access, and nothing else', async () => {
  const { fake, repo, send } = await oneType(type);
  const options = { 'ignore-if-error': true };
  const readOnly = { token: fake.token({ permissions: { issues: 'read' } }) };
  expect((await send(options, {}, readOnly)).status).toBe('skipped');
  expect((await send({ ...options, target: 99 })).status).toBe('failed');
  repo.settings.copilot = false;
  expect(await send({})).toMatchObject(receipt('failed', 'GITHUB_TOKEN cannot'));
  const ignored = await send(options);
  expect(ignored).toMatchObject({ status: 'skipped', warnings: [expect.stringContaining('ignore-if-error')] });
  expect(outputsOf(ignored)).toMatchObject({
    assign_to_agent_assigned: '',
    assign_to_agent_assignment_errors: expect.stringMatching(/^acme\/shop#1: The Copilot/),
    assign_to_agent_assignment_error_count: 1,
  });
});

test.each([{}, { target: '*' }, { 'required-labels': ['bug'] }])(
  'ignore-if-error forgives a bad token under %j',
  async (options) => {
    const { send } = await oneType(type);
    const { status } = await send(
      { ...options, 'ignore-if-error': true },
      { issue_number: 1 },
      { token: 'ghp_expired' },
    );
    expect(status).toBe('required-labels' in options ? 'failed' : 'skipped');
  },
);
