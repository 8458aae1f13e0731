import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadWorkflow } from '../../src/workflows/parse/workflow.js';
import { scratch } from '../support/scratch.js';
import { compile, DIR, linted, markdown, type Project, refusal } from './project.js';

function prepared(frontmatter: string, project: Project) {
  const { prompt, agents = '{}' } = compile(frontmatter, project).step('run-agent').with;
  return { prompt: prompt.slice(0, prompt.lastIndexOf('\n---\nTo change anything')), agents: parse(agents) };
}

test('imports come first and once, and an include is expanded in place, relative to its file', () => {
  const files = {
    'shared/a.md': '---\nimports: [b.md]\n---\nA.',
    'shared/b.md': 'B.',
    'shared/c.md': 'C.\n@include ../../../docs/style.md#Tone',
    '../../docs/style.md': '# Style\n## Tone\nBe kind.\n### More\nAnd brief.\n## Layout\nNot this.',
  };
  const body = 'Start.\n@include shared/c.md\n@include? absent.md\n```\n@include code.md\n```\nEnd.\n';
  expect(prepared('imports: [shared/a.md, shared/b.md]', { body, files }).prompt).toBe(
    'B.\nA.\nStart.\nC.\n## Tone\nBe kind.\n### More\nAnd brief.\n```\n@include code.md\n```\nEnd.\n',
  );
});

test('the tools and servers of included files are merged', () => {
  const files = {
    'a.md': '---\ntools: { bash: [make], github: { allowed: [get_issue] } }\n---\n',
    'b.md': '---\ntools: { web-fetch: }\nmcp-servers: { notes: { command: notes } }\n---\n',
  };
  const { step } = compile('imports: [a.md]\ntools: { bash: [ls, make], github: { allowed: [get_me] } }', {
    body: 'Go.\n@include b.md\n',
    files,
  });
  const { tools, 'mcp-servers': servers } = step('run-agent').with;
  expect(parse(tools)).toMatchObject({ bash: expect.arrayContaining(['ls', 'make']), 'web-fetch': true });
  expect(parse(servers)).toMatchObject({ github: { allowed: ['get_me', 'issue_read'] }, notes: { command: 'notes' } });
});

test.each([
  ['@include absent.md', {}, 'triage.md:4:1: Cannot include "absent.md": there is no file'],
  ['@include a.md#Tone', { 'a.md': 'A.' }, 'the file has no such heading'],
  ['@include triage.md', {}, 'the files form a cycle'],
  [
    '@include a.md',
    { 'a.md': '@include b.md', 'b.md': '\n@include a.md' },
    `b.md:2:1: Cannot include "a.md": the files form a cycle (${DIR}/a.md → ${DIR}/b.md → ${DIR}/a.md)`,
  ],
  [
    '@include a.md',
    { 'a.md': '---\nimports: [a.md]\n---\n' },
    'a.md:2:11: Cannot include "a.md": the files form a cycle',
  ],
  ['@include ../../../out.md', { '../../../out.md': 'Out.' }, 'it is outside the repository'],
  ['@include ../../.git/config', { '../../.git/config': '' }, 'it is outside the repository'],
  ['@include /../out.md', { '../../../out.md': 'Out.' }, 'it is outside the repository'],
  ['@include a.md', { 'a.md': '---\npermissions: write-all\n---\n' }, 'a.md:2:1: This file needs "write-all".'],
  [
    '@include a.md',
    { 'a.md': '---\nmcp-servers:\n  notes: {}\n---\n' },
    'a.md:3:3: "mcp-servers.notes" needs exactly one of',
  ],
  ['@include a.md', { 'a.md': 'A.\n  ${{ secrets.X }}' }, 'a.md:2:3: "secrets.X" is not allowed.'],
])('%j with %j is refused', (body, files, message) => {
  expect(refusal('', { body, files })).toContain(message);
});

test('a link is followed only as far as the repository goes', () => {
  const dir = scratch({
    'out/notes.md': 'Out.',
    'shop/docs/notes.md': 'In.',
    [`shop/${DIR}/in.md`]: markdown('', '@include in/notes.md'),
    [`shop/${DIR}/out.md`]: markdown('', '@include? out/notes.md'),
  });
  const workflows = join(dir, 'shop', DIR);
  symlinkSync(join(dir, 'shop/docs'), join(workflows, 'in'));
  symlinkSync(join(dir, 'out'), join(workflows, 'out'));
  expect(loadWorkflow(join(workflows, 'in.md')).prompt.text).toBe('In.\n');
  expect(() => loadWorkflow(join(workflows, 'out.md'))).toThrow('it is outside the repository');
});

test('the number of includes is limited', () => {
  const levels = Array.from({ length: 30 }, (_, n) => [`${n}.md`, `@include? ${n + 1}.md\n`.repeat(2)]);
  expect(refusal('', { body: '@include 0.md', files: Object.fromEntries(levels) })).toContain('at most 200 files');
});

test('each allowed expression travels through env, and none appears in the prompt or a script', async () => {
  const allowed = [
    ...'actor job repository run_id run_number server_url workflow workspace'.split(' ').map((key) => `github.${key}`),
    ...'issue.number comment.id pull_request.head.sha workflow_run.head_sha after release.tag_name inputs.topic'
      .split(' ')
      .map((key) => `github.event.${key}`),
    'inputs.topic',
    'steps.look.outputs.found',
    'needs.activation.outputs.text',
    "github.event.issue.number || 'none'",
  ].map((source) => `\${{ ${source} }}`);
  const { step, warnings } = await linted(
    'on: { workflow_dispatch: { inputs: { topic: { type: string } } } }\nsteps: [{ id: look, run: date }]',
    { body: `${allowed.join('\n')}\n\${{github.owner}}\n` },
  );
  expect(Object.values(step('run-agent').env)).toEqual(
    expect.arrayContaining([
      // The runner drops a job's output that looks like a secret, so the text comes from a step of the same job.
      ...allowed.map((expression) => expression.replace('needs.activation', 'steps.setup')),
      '${{ github.repository_owner }}',
    ]),
  );
  expect(JSON.stringify(step('run-agent').with)).not.toContain('${{');
  expect(warnings).toEqual([]);
});

test('every other expression is listed in one error, each with its position', () => {
  const refused = [
    'secrets.TOKEN',
    'github.token',
    'toJSON(github)',
    "github.event.issue['title']",
    'github.event.comment.body',
    'github.event.pull_request.head.ref',
    'github.event.client_payload.id',
    'github.event.deployment.payload.id',
    'github.event.check_run.external_id',
    'github.actor || secrets.TOKEN',
    'github.actor && github.event.issue.body',
  ];
  const lines = refusal('', { body: refused.map((source) => `- \${{ ${source} }}\n`).join('') }).split('\n');
  expect(lines.slice(0, -1)).toEqual(refused.map((source, at) => `triage.md:${at + 4}:3: "${source}" is not allowed.`));
  expect(lines.at(-1)).toContain('use needs.activation.outputs.text');
});

test.each([
  ['```\n${{\n  secrets.X }}\n```', 'triage.md:5:1: "secrets.X" is not allowed.'],
  ['See ${{ github.actor', 'triage.md:4:5: This "${{" is never closed.'],
  ['${{ needs.summary.result }}', 'reads the job "summary", which does not run before the agent.'],
  ['${{ needs.activation.outputs.txt }}', 'That job has no such output. Did you mean "text"?'],
  ['Go.\n## agent: `a`\n${{ secrets.X }}', 'triage.md:6:1: "secrets.X" is not allowed.'],
  ['Go.\n## agent: `../up`\nText', 'triage.md:5:1: "../up" cannot name a sub-agent.'],
  ['Go.\n## agent: `Big`\nText', '"Big" cannot name a sub-agent.'],
  ['Go.\n## agent: `a`\n## agent: `a`', 'triage.md:6:1: The sub-agent "a" is already defined at triage.md:5.'],
  ['Go.\n## agent: `a`\n---\ntools: [x]\n---\n', 'triage.md:7:1: "tools" is not supported here.'],
])('the body %j is refused', (body, message) => {
  expect(refusal('', { body })).toContain(message);
});

test('what would silently be empty gives a warning', () => {
  expect(compile('', { body: '${{ steps.look.outputs.title }}\n' }).warnings).toEqual([
    'triage.md:4:1: No step under "steps" has the id "look", so this is empty.',
  ]);
});

test('a sub-agent leaves the prompt, and ends at the next ## outside code', () => {
  const text = 'Read.\n### Detail\n```md\n## Not the end\n## agent: `none`\n```';
  const body = `Start.\n## agent: \`first_1\`\n---\nmodel: small\ndescription: "Reads: all"\n---\n${text}\n## agent: \`b\`\nB.\n## Rest\nEnd.\n`;
  expect(prepared('', { body })).toEqual({
    prompt: 'Start.\n## Rest\nEnd.\n',
    agents: {
      first_1: `---\nname: first_1\ndescription: "Reads: all"\nmodel: small\n---\n${text}\n`,
      b: '---\nname: b\ndescription: The b sub-agent.\n---\nB.\n',
    },
  });
});

test('a sub-agent in an included file ends with that file', () => {
  const { prompt, agents } = prepared('', {
    body: '@include a.md\nEnd.\n',
    files: { 'a.md': 'A.\n## agent: `a`\nHelp.' },
  });
  expect([prompt, Object.keys(agents)]).toEqual(['A.\nEnd.\n', ['a']]);
});

test.each([
  '  indented\n\ttab \nkey: value # text\n---\n...\n',
  'bell \u0007 and \u001b[0m\n',
  '\'"\\n `$(date)` 👩‍💻\n',
])('the prompt %j is kept as it is', async (body) => {
  await linted('', { body });
  expect(prepared('', { body }).prompt).toBe(body);
});
