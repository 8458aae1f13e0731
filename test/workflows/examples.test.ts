import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { REGISTRY } from '../../src/outputs/registry.js';
import { readDocument } from '../../src/policy/markdown/document.js';
import { compileWorkflow } from '../../src/workflows/compile/compile.js';
import { lockPathOf, readLock } from '../../src/workflows/compile/lock.js';
import { listWorkflows } from '../../src/workflows/parse/folder.js';
import { FRONTMATTER_SCHEMA } from '../../src/workflows/parse/frontmatter.js';
import { actionlint } from '../support/actionlint.cjs';
import { examplePolicy } from '../support/examples.js';
import { ownAction, RUNTIME, type Step } from '../support/workflow-runner-steps.js';
import { CUSTOM_ENGINE, linted, markdown } from './project.js';

const EXAMPLES = listWorkflows('examples/workflows');
const isValid = new Ajv({ allowUnionTypes: true }).compile(FRONTMATTER_SCHEMA);
const lineCount = (text: string) => text.trimEnd().split('\n').length;

/** Where a lock and our action.yml files disagree: on an input that it gives or leaves out, or an output that it reads. */
function mismatches(text: string): string[] {
  return Object.values<{ steps: Step[] }>(parse(text).jobs).flatMap((job) =>
    (job.steps ?? []).flatMap(({ id, uses, with: given = {} }) => {
      const action = ownAction(uses);
      if (action === undefined) return [];
      const { inputs, outputs = {} } = parse(readFileSync(join(action, 'action.yml'), 'utf8'));
      const read = [...JSON.stringify(job).matchAll(new RegExp(`steps\\.${id}\\.outputs\\.([\\w-]+)`, 'g'))];
      return [
        ...Object.keys(given).filter((name) => !(name in inputs)),
        ...Object.keys(inputs).filter((name) => inputs[name].required && !(name in given)),
        ...read.map(([, name]) => name).filter((name) => !(name in outputs)),
      ].map((name) => `${uses}: ${name}`);
    }),
  );
}

test('the examples are found', () => {
  expect(EXAMPLES).toContain(join('examples/workflows', 'fix.md'));
});

test.each(EXAMPLES)('the lock of %s is current, valid and short', async (file) => {
  const { lock, warnings } = compileWorkflow(file, { runtime: RUNTIME });
  expect(readLock(lockPathOf(file))?.text, `Run: safe-outputs compile ${file}`).toBe(lock);
  expect([warnings, await actionlint(lock), mismatches(lock)]).toEqual([[], [], []]);
  expect(lineCount(lock)).toBeLessThanOrEqual(200);
  expect(isValid(readDocument(file).source.value), JSON.stringify(isValid.errors)).toBe(true);
});

test('each workflow in the manual compiles to a valid lock', async () => {
  const page = readFileSync('docs/workflows.md', 'utf8');
  const workflows = [...page.matchAll(/^```markdown workflow\n(.*?)^```$/gms)].map(([, text]) => text);
  expect(workflows.length).toBeGreaterThan(2);
  for (const text of workflows) expect((await linted('', { files: { 'triage.md': text } })).warnings).toEqual([]);
});

test('a key that an action lacks is noticed', () => {
  const lock = readFileSync('examples/workflows/fix.lock.yml', 'utf8').replace(' reaction:', ' emoji:');
  expect(mismatches(lock)).toEqual(['OWNER/safe-outputs/actions/activate@v1: emoji']);
});

test('the schema refuses what the compiler refuses', () => {
  const wrong = [
    {},
    { on: 'issues', engin: 'codex' },
    { on: 'issues', engine: 'gemini' },
    { on: { reaction: 'wave' } },
  ];
  expect(wrong.filter((frontmatter) => isValid(frontmatter))).toEqual([]);
});

const CALLED = {
  files: { 'release.md': markdown('on: { workflow_call: { inputs: { channel: { type: string } } } }') },
};
const PROMPT = { ...CALLED, body: 'A line of the prompt.\n'.repeat(30) };
const ENGINES = ['engine: claude', 'engine: codex', 'engine: copilot', CUSTOM_ENGINE];

test.each(REGISTRY.map((type, index) => [type.name, ENGINES[index % ENGINES.length], type] as const))(
  'a lock for %s with %s and 30 lines of prompt has at most 200',
  async (_name, engine, type) => {
    const { text } = await linted(`${engine}\nsafe-outputs: ${JSON.stringify(examplePolicy([type]))}`, PROMPT);
    expect(mismatches(text)).toEqual([]);
    expect(lineCount(text)).toBeLessThanOrEqual(200);
  },
);

test('a lock with every type at once is valid, and applies each type in exactly one job', async () => {
  const { text, jobs } = await linted(`safe-outputs: ${JSON.stringify(examplePolicy(REGISTRY))}`, CALLED);
  const applied = Object.values<{ steps: { id?: string; with: { types: string } }[] }>(jobs).flatMap(({ steps = [] }) =>
    steps.filter(({ id }) => id === 'apply').flatMap((step) => step.with.types.replace(/\$\{\{.*/, '').split(',')),
  );
  expect(applied.sort()).toEqual(REGISTRY.map(({ name }) => name).sort());
  expect(mismatches(text)).toEqual([]);
});
