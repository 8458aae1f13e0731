import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadPolicy, loadPolicyFile, policyInEnvironment } from '../../src/policy/load.js';
import { permissionsFor, ruleFor } from '../../src/policy/policy.js';
import { scratch } from '../support/scratch.js';

const BLOCK = 'create-issue:\n  max: 2\n  title-prefix: "[é] "\nadd-comment:\n';
const indented = (text, spaces) => text.replace(/^(?=.)/gm, ' '.repeat(spaces));
const essence = ({ rules }) => rules.map(({ type, max, options }) => [type.name, max, options]);

describe('every form gives the same policy', () => {
  test.each([
    ['a key', 'p.yml', `safe-outputs:\n${indented(BLOCK, 2)}`],
    ['a document start', 'p.yml', `---\n${BLOCK}`],
    ['frontmatter', 'p.md', `---\non: push\nsafe-outputs:\n${indented(BLOCK, 2)}---\n# Prompt\n\n---\n: [`],
    ['a workflow', 'p.yml', `on: push\nenv:\n  SAFE_OUTPUTS_CONFIG: |\n${indented(BLOCK, 4)}jobs: {}\n`],
    ['JSON with slips', 'p.json', `{create_issue: {'max': "2", "title_prefix": "[é] ",},\n\t"Add-Comment": true,}`],
    ['a fence', 'p.yml', `\`\`\`yaml\n${BLOCK}\`\`\`\n`],
    ['a BOM and CRLF', 'p.yml', `\uFEFF${BLOCK.replaceAll('\n', '\r\n')}`],
    ['CR alone', 'p.yml', BLOCK.replaceAll('\n', '\r')],
    ['no-break spaces', 'p.yml', BLOCK.replace(/^ +|(?<=:) /gm, (spaces) => '\u00a0'.repeat(spaces.length))],
    ['UTF-16', 'p.yml', Buffer.from(`\uFEFF${BLOCK}`, 'utf16le')],
    ['Windows-1252', 'p.yml', Buffer.from(BLOCK, 'latin1')],
  ])('%s', (_form, name, content) => {
    expect(essence(loadPolicyFile(join(scratch({ [name]: content }), name)))).toEqual(essence(loadPolicy(BLOCK)));
  });
});

test.each([
  ['create-isue:', 'p:1:1: Unknown key "create-isue". Did you mean "create-issue"?'],
  ['noop:\ncreate-issue:\n  lables: [a]', 'p:3:3: Unknown key "lables" in create-issue. Did you mean "labels"?'],
  [
    'on: push\nenv:\n  SAFE_OUTPUTS_CONFIG: |\n    noop:\n      mx: 1',
    'p:5:7: Unknown key "mx" in noop. Did you mean "max"?',
  ],
  ['---\nsafe-outputs:\n  stagd: true\n---\n', 'p:3:3: Unknown key "stagd". Did you mean "staged"?'],
  ['add-comment: { max: many }', 'p:1:16: "add-comment.max" must be a whole number'],
  ['add-comment:\n  target: *', 'Put the star in quotes'],
  ['create-issue:\n  title-prefix: [bot] x', 'Put a text that starts with "[" in quotes'],
  ['add-comment: { min: 2 }', 'above the "max" of 1'],
  ['add-comment:\nadd_comment:', 'appears twice'],
  ['upload-artifact:', '"upload-artifact" is a gh-aw feature that is not supported'],
  ['github-token: abc', 'the agent can read the policy'],
  ['allowed-domains: [https://a.example/path]', 'must be a host'],
  ['jobs: { noop: {} }', 'already is a tool named "noop"'],
  ['jobs: { a: { inputs: { b: { type: choice } } } }', 'needs "options"'],
  ['- add-comment', 'A policy is a map'],
  ['', 'The policy is empty'],
  ['['.repeat(1_000_000), 'limit of 512 KiB'],
  ['['.repeat(1000), 'limit of 63 levels'],
  [
    `a: &a [1]\n${[...'bcdefgh'].map((key, at) => `${key}: &${key} [${`*${'abcdefg'[at]},`.repeat(9)}]`).join('\n')}`,
    'the limit is 100',
  ],
  ['a: &a [*a]', 'aliases cannot be expanded'],
])('refuses policy %# and says why', (text, words) => {
  expect(() => loadPolicy(text, { file: 'p' })).toThrow(words);
});

test('lists every problem at once, in the order of the file', () => {
  expect(() => loadPolicy('nop:\nstaged: maybe\nadd-comment: { maxx: 1 }', { file: 'p' })).toThrow(
    /^p:1:.*\np:2:.*\np:3:.*$/,
  );
});

test('reporting types are on unless set to false, and no type that writes is', () => {
  const policy = loadPolicy('noop: false');
  expect(policy.rules.map(({ type }) => type.name)).toEqual(['missing-tool', 'missing-data', 'report-incomplete']);
  expect(permissionsFor(policy.rules)).toEqual({});
});

test('a type overrides what it inherits, and a staged one needs no permission', () => {
  const policy = loadPolicy('footer: false\nadd-comment: { max: 0, staged: true }\ncreate-issue: { footer: true }');
  expect(ruleFor(policy, 'create-issue')?.options.footer).toBe(true);
  expect(ruleFor(policy, 'add_comment')).toMatchObject({ max: 1, options: { staged: true, footer: false } });
  expect(permissionsFor(policy.rules)).toEqual({ issues: 'write' });
});

test('an expression loads, and blocks only its own type', () => {
  const policy = loadPolicy('add-comment:\n  target-repo: ${{ vars.REPO }}\ncreate-issue:');
  expect(policy.rules.slice(0, 2).map(({ unevaluated }) => unevaluated)).toEqual([['add-comment.target-repo'], []]);
});

test('a variable is substituted as a value, whatever it holds', () => {
  const variables = { SAFE_OUTPUTS_VAR_1: '"\nmerge-pull-request:\n$&' };
  const policy = loadPolicy('create-issue:\n  title-prefix: ${SAFE_OUTPUTS_VAR_1}', { variables });
  expect(policy.rules[0].options['title-prefix']).toBe(variables.SAFE_OUTPUTS_VAR_1);
  expect(ruleFor(policy, 'merge-pull-request')).toBeUndefined();
});

test("gh-aw's variables come after ours, and its compiled JSON counts expires in hours", () => {
  const compiled = '{"create_issue":{"expires":48}}';
  const GH_AW_SAFE_OUTPUTS_CONFIG_PATH = join(scratch({ 'config.json': compiled }), 'config.json');
  for (const env of [
    { GH_AW_SAFE_OUTPUTS_CONFIG_PATH },
    { GITHUB_AW_SAFE_OUTPUTS_CONFIG: compiled },
    { SAFE_OUTPUTS_CONFIG: 'create-issue: { expires: 2 }', GH_AW_SAFE_OUTPUTS_CONFIG: 'noop:' },
  ]) {
    expect(policyInEnvironment(env).rules[0].options.expires).toBe(48);
  }
});

test('a job setting outside a Markdown workflow gets a warning', () => {
  expect(loadPolicy('runs-on: big').warnings).toEqual([expect.stringContaining('only "compile" uses it')]);
});

test('an encoding that had to be guessed gets a warning, and one with a BOM does not', () => {
  const dir = scratch({ guessed: Buffer.from(BLOCK, 'latin1'), marked: Buffer.from(`\uFEFF${BLOCK}`, 'utf16le') });
  expect(loadPolicyFile(join(dir, 'guessed')).warnings).toEqual([
    expect.stringMatching(/Windows-1252.*save it as UTF-8/),
  ]);
  expect(loadPolicyFile(join(dir, 'marked')).warnings).toEqual([]);
});
