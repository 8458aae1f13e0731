import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { renderTemplate } from '../../src/workflows/agent-setup/template.js';
import { filesInWorkspace } from '../../src/workflows/agent-setup/template-files.js';
import { scratch } from '../support/scratch.js';
import { compile, refusal } from './project.js';

async function render(prompt: string, dir = scratch(), env = {}) {
  const template = { values: { '#if yes': 'true', '#if no': 'false' } };
  return (await renderTemplate({ prompt, template }, env, filesInWorkspace(dir))).prompt;
}

test.each([
  ['{{#if no}}a{{#else-if yes}}b{{#else}}c{{#endif}}', 'b'],
  ['{{#if no}}`a`{{else}}`b`{{/if}}', '`b`'],
  ['a\n{{#if no}}\nb\n{{/if}}\nc', 'a\nc'],
  ['{{#if no}}{{#runtime-import absent.md}}{{/if}}', ''],
])('%j becomes %j', async (prompt, expected) => {
  expect(await render(prompt)).toBe(expected);
});

test.each(['```\n{{#if no}}\n```', 'Write `{{#if no}}` and `{{/if}}`.', '{{#each a}}b{{else}}c{{/each}}'])(
  '%j only shows a directive',
  async (prompt) => {
    expect(await render(prompt)).toBe(prompt);
    expect(compile('', { body: prompt }).text).not.toContain('template:');
  },
);

test('an imported file has sections, directives and the facts of the run', async () => {
  const dir = scratch({
    '.github/workflows/a.md': '# A\nNo.\n# B\n{{#if github.event.issue.number}}{{#runtime-import /b.md}}{{/if}}',
    'b.md': '${{ github.event.pull_request.number || github.event.issue.number }} by ${{ github.actor }}, \\${{ x }}',
    'event.json': '{"issue": {"number": 7}}',
  });
  const env = { GITHUB_ACTOR: 'maintainer', GITHUB_EVENT_PATH: join(dir, 'event.json') };
  expect(await render('{{#runtime-import a.md#B}}', dir, env)).toBe('# B\n7 by maintainer, ${{ x }}');
});

test.each([
  ['${{ github.token }}', 'a.md: The lock file has no value for "github.token". Compile the workflow again.'],
  ['${{ github.event.issue.body }}', 'The lock file has no value'],
  ['{{#runtime-import a.md}}', 'Look for files that import each other'],
  ['{{#runtime-import? ../../../out.md}}', 'it is outside the repository'],
  ['{{#runtime-import? /.git/config}}', 'it is outside the repository'],
  ['{{#runtime-import? link.md}}', 'it is a link that leaves the repository'],
  ['{{#runtime-import a.md:1-2}}', 'the file ends at line 1'],
  ['{{/if}}', 'a.md: "{{/if}}" has no {{#if}} before it.'],
])('a file that has become %j stops the run', async (text, message) => {
  const dir = scratch({ 'shop/a.md': text, 'out.md': 'Out.' });
  symlinkSync(join(dir, 'out.md'), join(dir, 'shop/link.md'));
  await expect(render('{{#if yes}}{{#runtime-import a.md}}{{/if}}', join(dir, 'shop'))).rejects.toThrow(message);
});

test.each([
  ['Go.\n  {{#if github.actor}}', 'triage.md:6:3: This {{#if}} is never closed.'],
  ['{{#if 1}}{{else}}{{else}}{{/if}}', 'follows an {{else}}'],
  ['{{#if colour}}a{{/if}}', 'triage.md:5:1: The condition "colour" is not an expression.'],
  ['{{#if secrets.KEY}}a{{/if}}', 'reads a secret'],
  ['{{#if needs.late.result}}a{{/if}}', 'reads the job "late"'],
  ['${{ env.key }}', '"env.key" is not allowed.'],
  ['{{#runtime-import https://example.com/a.md}}', 'nothing is downloaded'],
  ['{{#runtime-import ${{ inputs.file }}}}', 'a path cannot hold an expression'],
  ['{{#runtime-import a.md:3-2}}', 'write its lines as FIRST-LAST'],
  ['{{#runtime-import a.md}}', 'a.md:2:1: "secrets.KEY" is not allowed.'],
  ['{{#runtime-import b.md}}', 'the files form a cycle (b.md → b.md)'],
])('compile refuses %j', (body, message) => {
  const files = { 'a.md': 'A.\n${{ secrets.KEY }}', 'b.md': '{{#runtime-import b.md}}' };
  expect(refusal('env: { KEY: "${{ secrets.KEY }}" }', { body, files })).toContain(message);
});

test('compile warns of a missing file, unless it is optional', () => {
  expect(compile('', { body: '{{#runtime-import? a.md}}\n{{#runtime-import b.md}}' }).warnings).toEqual([
    expect.stringContaining('triage.md:5:1: There is no file .github/b.md, so the run fails here.'),
  ]);
});
