import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadPolicy, loadPolicyFile } from '../../src/policy/load.js';
import { listWorkflows } from '../../src/workflows/parse/folder.js';
import { loadWorkflow } from '../../src/workflows/parse/workflow.js';
import { scratch } from '../support/scratch.js';
import { compile, DIR, markdown, refusal } from './project.js';

const shared = (frontmatter: string, body = '') => `---\n${frontmatter}\n---\n${body}`;

function write(frontmatter: string, files: Record<string, string>): string {
  const all = Object.entries({ 'triage.md': markdown(frontmatter), ...files });
  return join(scratch(Object.fromEntries(all.map(([name, text]) => [join(DIR, name), text]))), DIR, 'triage.md');
}

const load = (frontmatter: string, files: Record<string, string>) => loadWorkflow(write(frontmatter, files));

test.each([
  ['tools: { bash: }', 'tools: { bash: [make] }', { tools: { bash: expect.arrayContaining(['ls:*', 'make']) } }],
  ['tools: { bash: [ls] }', 'tools: { bash: true }', { tools: { bash: ['ls', '*'] } }],
  ['tools: { bash: false }', 'tools: { bash: [make] }', { tools: { bash: false } }],
  ['tools: { github: }', 'tools: { github: { toolsets: repos } }', { tools: { github: { toolsets: ['repos'] } } }],
  ['', 'network: { allowed: [python] }', { network: { allowed: ['defaults', 'python'] } }],
  ['network: {}', 'network: { allowed: [python] }', { network: { allowed: ['python'] } }],
  ['env: { A: own }', 'env: { A: theirs, B: theirs }', { env: { A: 'own', B: 'theirs' } }],
  ['on: { issues: , skip-bots: a }', 'on: { skip-bots: b }', { on: { 'skip-bots': ['a', 'b'] } }],
  ['checkout: false', 'checkout: { fetch-depth: 0 }', { checkout: false }],
  ['engine: codex', 'engine: { id: copilot, model: small }', { engine: 'codex' }],
  ['name: Own', 'name: Theirs\ndescription: Theirs', { name: 'Own' }],
])('%j and the imported %j are merged', (own, theirs, expected) => {
  const { frontmatter } = load(`imports: [a.md]\n${own}`, { 'a.md': shared(theirs) });
  expect(frontmatter).toMatchObject(expected);
  expect(frontmatter.description).toBeUndefined();
});

test("every command sees the imports' policy, and the workflow's own type wins", () => {
  const file = write('imports: [a.md, b.md]\nsafe-outputs: { add-comment: { max: 1 }, messages: { footer: Own } }', {
    'a.md': shared('safe-outputs: { add_comment: { max: 5 }, create-issue: , messages: { body-header: A } }'),
    'b.md': shared('safe-outputs: { add-comment: { max: 6 }, staged: true }'),
  });
  const messages = { footer: 'Own', 'body-header': 'A' };
  const block = { 'add-comment': { max: 1 }, 'create-issue': null, staged: true, messages };
  expect([loadWorkflow(file).policy.block, loadPolicyFile(file).block]).toEqual([block, block]);
});

test('a policy whose imports cannot be read says so', () => {
  const frontmatter = 'imports: [a.md]\nsafe-outputs: { add-comment: }';
  for (const { warnings } of [loadPolicyFile(write(frontmatter, {})), loadPolicy(markdown(frontmatter))])
    expect(warnings).toEqual([expect.stringContaining('only the workflow\'s own "safe-outputs" is used')]);
});

test.each([
  ['safe-outputs:\n  add-labels:', 'b.md:3:3: "add-labels" is also set at a.md:3. Keep one'],
  ['safe-outputs:\n  add-comment: { max: many }', 'b.md:3:18: "add-comment.max" must be'],
  ['steps:\n  - run: date\n  - name: Nothing', 'b.md:4:5: "steps.2" must be a step'],
  ['steps:\n  - run: echo ${{ a b }}', 'b.md:3:5: GitHub cannot parse the expression'],
  ['env: { A: two }', 'b.md:2:8: "A" is also set at a.md:5.'],
  ['permissions: { actions: read }', 'b.md:2:16: This file needs "actions: read". Add that to "permissions" in'],
  ['roles: [admin]', 'b.md:2:1: "roles" cannot come from an imported file.'],
  ['on: { push: }', 'b.md:2:1: An imported file cannot start a run.'],
  ['tool: {}', 'b.md:2:1: Unknown key "tool". Did you mean "tools"?'],
])('the imported %j is refused at its own line', (frontmatter, message) => {
  const a = shared('safe-outputs:\n  add-labels:\nsteps: [{ run: date }]\nenv: { A: one }');
  expect(refusal('imports: [a.md, b.md]', { files: { 'a.md': a, 'b.md': shared(frontmatter) } })).toContain(message);
});

test('a key that only the workflow may set, and that guards nothing, has no effect in an import', () => {
  const files = { 'a.md': shared('timeout-minutes: 5\nstrict: false') };
  const { jobs, warnings } = compile('imports: [a.md]', { files });
  expect(jobs.agent['timeout-minutes']).toBe(30);
  expect(warnings[0]).toBe('a.md:2:1: "timeout-minutes" has no effect in an imported file. Move it to the workflow.');
  expect(refusal('imports: [a.md]\npermissions: { issues: write }', { files })).toContain('strict: false');
});

const SHA = 'ab12'.repeat(10);
const COPIES = {
  [`../aw/imports/acme/kit/${SHA}/workflows_shared_a.md`]: shared('imports: [shared/b.md]', 'Copy A.'),
  [`../aw/imports/acme/kit/${SHA}/workflows_shared_b.md`]: 'Copy B.',
};

test.each([
  ['[shared/deep/a.md]', 'B.\nA.'],
  ['{ aw: [/.github/workflows/shared/b.md] }', 'B.'],
  ['["absent.md?", "c.md#One", { path: "c.md#Two" }]', '# One\n# Two'],
  [`[acme/kit/workflows/shared/a.md@${SHA}]`, 'Copy B.\nCopy A.'],
  ['[acme/kit/workflows/shared/b.md@v1]', 'Copy B.'],
  ['[.github/agents/poet.agent.md]', 'Rhyme.'],
])('imports: %s finds its files', (imports, text) => {
  const { prompt } = load(`imports: ${imports}`, {
    ...COPIES,
    'shared/deep/a.md': shared('imports: [shared/b.md]', 'A.'),
    'shared/b.md': 'B.',
    'c.md': '# One\n# Two\n# Three',
    '../agents/poet.agent.md': shared('name: Poet\ntools: [read]', 'Rhyme.'),
  });
  expect(prompt.text).toBe(`${text}\nDo the work.\n`);
});

test('what an import cannot give is said', () => {
  const files = { ...COPIES, '../agents/a.md': shared('tools: [read]'), '../../docs/a.md': shared('title: A') };
  const imports = 'imports: [.github/agents/a.md, /docs/a.md, acme/kit/workflows/shared/b.md@v1]';
  expect(compile(imports, { files }).warnings).toEqual([
    expect.stringContaining('agents/a.md:2:1: "tools" has no effect here.'),
    expect.stringContaining('docs/a.md:2:1: "title" has no effect here.'),
    expect.stringContaining(`the copy from commit ${SHA} is used`),
  ]);
  expect(refusal('imports: [acme/kit/x/c.md@1234567]', { files })).toContain(
    'Save it as .github/aw/imports/acme/kit/1234567/x_c.md',
  );
});

const TAKES_INPUTS = shared(
  `import-schema:
  region: { type: choice, options: [north, south], required: true }
  count: { type: number, default: 2 }
  hosts: { type: array, items: { type: string }, default: [] }
  who: { type: object, properties: { name: { type: string, default: nobody } } }
network: { allowed: [python, "\${{ github.aw.import-inputs.hosts }}"] }
steps: [{ if: "github.aw.import-inputs.who.name != ''", run: date }]
safe-outputs:
  add-comment:
    max: \${{ github.aw.import-inputs.count }}`,
  'Greet ${{ github.aw.import-inputs.who.name }} in the ${{ github.aw.inputs.region }}.',
);

test('inputs keep their type, and cannot add YAML or change an expression', () => {
  const inputs = `{ region: north, hosts: [a.example, b.example], who: { name: "it's: me" } }`;
  const { frontmatter, policy, prompt } = load(`imports: [{ uses: a.md, with: ${inputs} }]`, { 'a.md': TAKES_INPUTS });
  expect(frontmatter.network).toEqual({ allowed: ['defaults', 'python', 'a.example', 'b.example'] });
  expect(frontmatter.steps[0].if).toBe("${{ 'it''s: me' != '' }}");
  expect([policy.rules[0].max, prompt.text]).toEqual([2, "Greet it's: me in the north.\nDo the work.\n"]);
});

test.each([
  ['a.md', 'triage.md:2:11: The imported file needs the input "region".'],
  ['{ uses: a.md, with: { region: west } }', 'triage.md:2:33: "imports.0.with.region" must be "north" or "south"'],
  ['{ path: a.md, inputs: { region: north, cont: 1 } }', 'no input "cont". Did you mean "count"?'],
  ['{ uses: a.md, with: { region: north, hosts: [[1]] } }', '"imports.0.with.hosts.0" must be text'],
  ['{ uses: a.md, with: { region: north } }, { uses: a.md, with: { region: south } }', 'imported with other inputs'],
  ['b.md', 'b.md:2:1: This file has no input "colour".'],
])('the import %s is refused', (entry, message) => {
  const files = { 'a.md': TAKES_INPUTS, 'b.md': 'B.\n${{ github.aw.import-inputs.colour }}' };
  expect(refusal(`imports: [${entry}]`, { files })).toContain(message);
});

test('an imported file beside the workflows is not compiled by itself', () => {
  const file = write('imports: [a.md]', { 'a.md': shared('engine: codex'), 'b.md': shared('engine: codex') });
  expect(listWorkflows(join(file, '..'))).toEqual([join(file, '../b.md'), file]);
});

test.each([
  ['true', '{ id: theirs }', [{ id: 'default' }, { id: 'theirs' }]],
  ['{ id: own }', '{ id: theirs, format-json: true }', [{ id: 'own' }, { id: 'theirs', 'format-json': true }]],
  ['[{ id: own }]', '', [{ id: 'own' }, { id: 'default' }]],
  [
    '{ max-file-count: 3 }',
    '[{ max-file-count: 9, format-json: true }]',
    [{ 'max-file-count': 3, 'format-json': true }],
  ],
  ['{ id: own }', 'false', [{ id: 'own' }]],
])('repo-memory: %s and the imported %j keep each memory, for the compiler and a preview', (own, theirs, memories) => {
  const file = write(`imports: [a.md]\ntools: { repo-memory: ${own} }`, {
    'a.md': shared(`tools: { repo-memory: ${theirs} }`),
  });
  for (const { rules } of [loadWorkflow(file).policy, loadPolicyFile(file)])
    expect(rules.find(({ type }) => type.keepsFolders).options.memories).toMatchObject(memories);
});
