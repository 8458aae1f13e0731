import { expect, test } from 'vitest';
import { REGISTRY } from '../../src/outputs/registry.js';
import { loadPolicy } from '../../src/policy/load.js';
import { scratch } from '../support/scratch.js';
import { runCli } from '../support/shipped.js';
import { compile } from '../workflows/project.js';

test.each([
  ['add-labels: { labels: [bug] }', 'Did you mean "allowed"?'],
  ['add-labels: { allowed-labels: [bug] }', 'Did you mean "allowed"?'],
  ['create-issue: { allowed: [bug] }', 'Did you mean "allowed-labels"?'],
  ['create-issue:\nmax: 2', 'Indent it under the type'],
  ['add-comment: { allowed-domains: [example.com] }', 'It belongs at the top of the policy. Move it up.'],
  ['add-comment:\n  create-issue:', 'Move it up.'],
  ['run-started: Hello', 'Indent it under "messages".'],
  ['dry-run: true', 'Did you mean "staged"?'],
  ['create-pr:', 'Did you mean "create-pull-request"?'],
  ['close-issue: { colour: red }', /Choose from: max, min, .*target/],
  ['water-plants:', /Choose from: .*create-issue/],
])('the unknown key in %j gets a hint that is right', (policy, hint) => {
  expect(() => loadPolicy(policy)).toThrow(hint);
});

test.each([
  ['create-issue: { labels: "bug, triage" }', 'For several, write ["bug", "triage"].'],
  ['create-pull-request: { auto-merge: true }', 'Set "draft: false".'],
  ['messages: { footer: "by {workflow}" }', 'has no placeholder {workflow}'],
  ['add-labels: { allowed: [] }', '"add-labels.allowed" is empty, so it sets no limit.'],
  ['add-labels: { allowed: "${SAFE_OUTPUTS_VAR_X}" }', 'is empty, so it sets no limit.'],
  ['add-labels: { allowed: ["${SAFE_OUTPUTS_VAR_X}"] }', 'is empty, so it sets no limit.'],
  ['create-pull-request: { allowed-files: [] }', 'is empty, so it sets no limit.'],
])('%j is valid, with a warning', (policy, warning) => {
  const { warnings } = loadPolicy(policy, { variables: { SAFE_OUTPUTS_VAR_X: '' } });
  expect(warnings).toEqual([expect.stringContaining(warning)]);
});

test.each([
  'create-issue: { labels: ["bug, triage"], allowed-repos: [] }',
  'create-pull-request: { auto-merge: true, draft: false, allowed-files: "*.{js,ts}" }',
  'messages: { footer: "by {workflow_name} ${{ vars.X }}", run-failure: "{status}" }',
  ...REGISTRY.map(({ name, example }) => JSON.stringify({ [name]: example.options ?? {} })),
])('%s has no warning', (policy) => {
  expect(loadPolicy(policy).warnings).toEqual([]);
});

test('compile warns of a type that no event gives a target', () => {
  const warning = expect.stringMatching(/triage.md:4:3: add-comment acts on .*set target: "\*"/);
  expect(compile('on: daily\nsafe-outputs:\n  add-comment:').warnings).toContainEqual(warning);
  expect(compile('on: daily\nsafe-outputs:\n  add-comment: { target: "*" }').warnings).toEqual([]);
  expect(compile('on: /fix\nsafe-outputs:\n  add-reviewer:').warnings).toEqual([]);
});

test('compile warns of a workflow or an import whose encoding it had to guess', () => {
  const cyrillic = Buffer.from([0xcf, 0xf0, 0xe8, 0xe2, 0xe5, 0xf2, 0x0a]);
  const own = Buffer.concat([Buffer.from('---\non: issues\nimports: [part.md]\n---\n'), cyrillic]);
  expect(compile('', { files: { 'triage.md': own, 'part.md': cyrillic } }).warnings).toEqual([
    expect.stringContaining('triage.md is not valid UTF-8'),
    expect.stringContaining('part.md is not valid UTF-8'),
  ]);
});

test('check warns of a write job that lacks a permission, and of a missing target', async () => {
  const workflow = (on, permissions, inputs = '{}') =>
    `on: ${on}\nenv:\n  SAFE_OUTPUTS_CONFIG: |\n    close-issue:\njobs:\n  write:\n    permissions: ${permissions}\n    steps:\n      - { uses: acme/safe-outputs@v1, with: ${inputs} }\n`;
  const cwd = scratch({
    'lacks.yml': workflow('issues', '{ contents: read }'),
    'has.yml': workflow('issues', '{ issues: write }'),
    'token.yml': workflow('issues', '{}', '{ github-token: "${{ secrets.PAT }}" }'),
    'push.yml': workflow('push', 'write-all'),
    'daily.md': '---\non: daily\nsafe-outputs:\n  close-issue:\n---\nWork.\n',
  });
  const { code, stderr } = await runCli(['check', 'lacks.yml', 'has.yml', 'token.yml', 'push.yml', 'daily.md'], {
    cwd,
  });
  expect(code).toBe(0);
  expect(stderr.trim().split('\n')).toEqual([
    'warning: lacks.yml:7:5: The job "write" lacks permissions that the policy needs. Add permissions: { issues: write }.',
    expect.stringContaining('push.yml:4:5: close-issue acts on the issue'),
    expect.stringContaining('daily.md:4:3: close-issue acts on the issue'),
  ]);
});
