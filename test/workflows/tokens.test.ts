import { expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { runCli } from '../support/shipped.js';
import { compile, linted, refusal } from './project.js';

const APP = 'github-app: { client-id: "${{ vars.ID }}", private-key: "${{ secrets.KEY }}" }';
const APP_TOKEN = '${{ steps.app-token.outputs.token }}';
const USER_TOKEN = '${{ secrets.GH_AW_AGENT_TOKEN || secrets.GH_AW_GITHUB_TOKEN || github.token }}';
const FOR_COPILOT = 'create-issue: { assignees: copilot }';
const BEYOND = 'create-pull-request: { allow-workflows: true, team-reviewers: [core] }';

const tokenOf = ({ step }, job: string) => step('apply', job).with['github-token'];

test("assign-to-agent gets a user's token in a job of its own, though the other types use the app", async () => {
  const compiled = await linted(`${APP}\nsafe-outputs: { assign-to-agent: {}, add-comment: {} }`);
  expect([tokenOf(compiled, 'assign_to_agent'), tokenOf(compiled, 'add_comment')]).toEqual([USER_TOKEN, APP_TOKEN]);
  expect(compiled.step('app-token', 'assign_to_agent')).toBeUndefined();
  expect(compiled.warnings).toEqual([expect.stringMatching(/cannot assign Copilot.*GH_AW_AGENT_TOKEN/)]);
});

test("create-issue gets a user's token only where it assigns Copilot", () => {
  expect(tokenOf(compile(`safe-outputs: { ${FOR_COPILOT} }`), 'create_issue')).toBe(USER_TOKEN);
  expect(compile('safe-outputs: { create-issue: { assignees: reviewer } }').text).not.toContain('GH_AW_AGENT_TOKEN');
});

test('under an app, create-issue keeps the app and warns, unless it has a token of its own', () => {
  const compiled = compile(`${APP}\nsafe-outputs: { ${FOR_COPILOT} }`);
  expect(tokenOf(compiled, 'create_issue')).toBe(APP_TOKEN);
  expect(compiled.warnings).toEqual([expect.stringMatching(/cannot assign Copilot.*"github-token"/)]);
  const own = compile(
    `${APP}\nsafe-outputs: { create-issue: { assignees: copilot, github-token: "\${{ secrets.MINE }}" } }`,
  );
  expect([tokenOf(own, 'create_issue'), own.warnings]).toEqual(['${{ secrets.MINE }}', []]);
});

test("the agent's job may not hold the token that assigns Copilot", () => {
  expect(refusal('env: { T: "${{ secrets.GH_AW_AGENT_TOKEN }}" }\nsafe-outputs: { assign-to-agent: {} }')).toContain(
    'GH_AW_AGENT_TOKEN is a write token',
  );
});

test.each([
  ['create_pull_request', BEYOND, ['members: read', 'workflows: write']],
  ['create_pull_request', 'create-pull-request: {}', []],
  ['push_to_pull_request_branch', 'push-to-pull-request-branch: { allow-workflows: true }', ['workflows: write']],
  ['add_reviewer', 'add-reviewer: { allowed-team-reviewers: [core] }', ['members: read']],
  ['add_reviewer', 'add-reviewer: { allowed-reviewers: [reviewer] }', []],
])("in %s under %s, the app's token has the job's permissions and %j", async (job, policy, further) => {
  const { jobs, step, warnings } = await linted(`on: pull_request\n${APP}\nsafe-outputs: { ${policy} }`);
  const lines = (map: object) => Object.entries(map).map(([key, level]) => `${key}: ${level}`);
  const minted = lines(step('app-token', job).with).flatMap((line) => line.match(/(?<=^permission-).*/) ?? []);
  const withoutApp = compile(`safe-outputs: { ${policy} }`).jobs[job];
  expect(jobs[job].permissions).toEqual({});
  expect(minted.sort()).toEqual([...lines(withoutApp.permissions), ...further].sort());
  expect(warnings).toEqual([]);
});

test("a type does not share another's further permissions", () => {
  const policy = 'add-reviewer: { allowed-team-reviewers: [core] }, close-pull-request: {}';
  const { step } = compile(`on: pull_request\n${APP}\nsafe-outputs: { ${policy} }`);
  expect(step('app-token', 'close_pull_request').with).not.toHaveProperty('permission-members');
});

test('compile warns of a permission that GITHUB_TOKEN cannot have', () => {
  expect(compile(`safe-outputs: { ${BEYOND} }`).warnings).toEqual([
    expect.stringContaining('workflows and members, which GITHUB_TOKEN cannot have'),
  ]);
  expect(compile(`safe-outputs: { ${BEYOND}, github-token: "\${{ secrets.MINE }}" }`).warnings).toEqual([]);
});

test('check names what no permissions block can give', async () => {
  const cwd = scratch({ 'policy.yml': `${BEYOND}\n${FOR_COPILOT}\nadd-comment:\n` });
  const { stdout } = await runCli(['check', 'policy.yml'], { cwd });
  expect(stdout.trimEnd().split('\n').slice(2).sort()).toEqual([
    "  create-issue needs a user's token to assign Copilot; a fine-grained one must have write access to actions, contents, issues, pull-requests",
    "  create-pull-request also needs workflows: write and members: read, which only an app's token or a personal one can have",
    '  permissions: { contents: write, issues: write, pull-requests: write }',
  ]);
});

test('what depends on a push waits for its approval, and is skipped without it', () => {
  const { jobs } = compile(
    'on: pull_request\nsafe-outputs: { push-to-pull-request-branch: { environment: review }, resolve-pull-request-review-thread: }',
  );
  expect(jobs.resolve_pull_request_review_thread).toMatchObject({
    needs: expect.arrayContaining(['push_to_pull_request_branch']),
    if: expect.stringContaining("needs.push_to_pull_request_branch.result != 'failure'"),
  });
});

test.each([
  ['owner: acme, repositories: [shop, kiosk]', ['acme', 'shop,kiosk']],
  ['repositories: ["*"]', ['${{ github.repository_owner }}', undefined]],
  ['owner: acme', ['acme', '${{ github.event.repository.name }}']],
])("an app's %s says what its token reaches", (keys, expected) => {
  const { step } = compile(`${APP.replace(/ }$/, `, ${keys} }`)}\nsafe-outputs: { add-comment: }`);
  const { owner, repositories } = step('app-token', 'add_comment').with;
  expect([owner, repositories]).toEqual(expected);
});
