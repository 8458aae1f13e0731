import { expect, test } from 'vitest';
import { compile, linted, refusal } from './project.js';

const KEY = 'github-token-for-extra-empty-commit';
const app = (name) => `github-app: { client-id: "\${{ vars.${name} }}", private-key: "\${{ secrets.${name} }}" }`;
const pull = (options = '', top = '') => `safe-outputs: { ${top} create-pull-request: { ${options} } }`;

test("a type's own app gets a job of its own, and stays out of the agent's policy", async () => {
  const { step, text } = await linted(
    `safe-outputs: { ${app('ALL')}, close-issue: { ${app('OWN')} }, create-issue: {} }`,
  );
  expect(step('app-token', 'close_issue').with).toEqual({
    'client-id': '${{ vars.OWN }}',
    'private-key': '${{ secrets.OWN }}',
    'permission-issues': 'write',
  });
  expect(step('app-token', 'create_issue').with['private-key']).toBe('${{ secrets.ALL }}');
  expect(text.match(/secrets\.OWN/g)).toHaveLength(1);
});

test('an app is asked for members where allowed-teams needs that, and GITHUB_TOKEN draws a warning', () => {
  const teams = 'mentions: { allowed-teams: [core] },';
  expect(compile(pull(app('OWN'), teams)).step('app-token', 'create_pull_request').with['permission-members']).toBe(
    'read',
  );
  expect(compile(pull('', teams)).warnings).toEqual([expect.stringContaining('"allowed-teams" needs')]);
});

test.each([
  [pull(), '${{ secrets.GH_AW_CI_TRIGGER_TOKEN }}'],
  [pull(`${KEY}: "\${{ secrets.CI }}"`), '${{ secrets.CI }}'],
  [pull(`${KEY}: none`), undefined],
  [pull(app('OWN')), undefined],
  [pull(`${KEY}: app`, `${app('ALL')},`), '${{ steps.app-token.outputs.token }}'],
  [pull(`${KEY}: app, github-token: "\${{ github.token }}"`, `${app('ALL')},`), '${{ steps.ci-token.outputs.token }}'],
])('%s gives apply the token %s', (frontmatter, token) => {
  const { step, text } = compile(frontmatter);
  expect(step('apply', 'create_pull_request').with[KEY]).toBe(token);
  expect(text.split(KEY)).toHaveLength(token ? 2 : 1);
  expect(step('ci-token', 'create_pull_request')?.with['permission-contents']).toBe(
    token?.includes('ci-token') ? 'write' : undefined,
  );
});

test.each([
  [pull(`${KEY}: app`), 'there is no "github-app"'],
  [pull('github-app: { private-key: "${{ secrets.K }}" }'), 'needs "client-id"'],
  [pull('github-app: { client-id: 1, private-key: abc }'), 'holds a credential'],
  [`env: { T: "\${{ secrets.OWN }}" }\n${pull(app('OWN'))}`, 'OWN is a write token'],
  [`env: { T: "\${{ secrets.CI }}" }\n${pull(`${KEY}: "\${{ secrets.CI }}"`)}`, 'CI is a write token'],
])('%s is refused', (frontmatter, words) => {
  expect(refusal(frontmatter)).toContain(words);
});
