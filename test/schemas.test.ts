import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { ROOT } from '../scripts/build.js';
import { schemas } from '../scripts/generate/schemas.js';
import { REGISTRY } from '../src/outputs/registry.js';
import { splitFrontmatter } from '../src/policy/source.js';
import { FRONTMATTER_SCHEMA } from '../src/workflows/parse/frontmatter.js';
import { examplePolicy } from './support/examples.js';

const ajv = new Ajv({ strictTypes: false });
for (const [name, schema] of Object.entries(schemas(FRONTMATTER_SCHEMA))) ajv.addSchema(schema, name);
const errors = (name: string, value: unknown) => (ajv.validate(name, value) ? [] : ajv.errors);

test.each(REGISTRY)('the schema of $name takes its example, and no unknown field', ({ name, example }) => {
  expect(errors(`${name}.json`, { type: name, ...example.item })).toEqual([]);
  expect(errors(`${name}.json`, { type: name, ...example.item, colour: 'red' })).not.toEqual([]);
});

test("the policy's schema takes what the loader takes, and marks a typo", () => {
  expect(errors('policy.json', examplePolicy(REGISTRY))).toEqual([]);
  const loose = { 'add-comment': null, noop: false, 'create-issue': { labels: 'bug', max: '${{ inputs.max }}' } };
  expect(errors('policy.json', loose)).toEqual([]);
  expect(errors('policy.json', { 'create-issue': { lables: ['bug'] } })).not.toEqual([]);
  expect(errors('policy.json', { 'create-isue': null })).not.toEqual([]);
});

test("the workflow's schema takes the examples' frontmatter", () => {
  const folder = join(ROOT, 'examples/workflows');
  const files = readdirSync(folder).filter((name) => name.endsWith('.md'));
  const frontmatters = files.map((name) => splitFrontmatter(readFileSync(join(folder, name), 'utf8'))?.frontmatter);
  expect(frontmatters.map((text) => errors('workflow.json', parse(text ?? '')))).toEqual(files.map(() => []));
  expect(errors('workflow.json', { on: 'issues', engin: 'claude' })).not.toEqual([]);
});
