import { expect, test } from 'vitest';
import { REGISTRY } from '../../src/outputs/registry.js';
import { Gate } from '../../src/pipeline/gate/gate.js';
import { loadPolicy } from '../../src/policy/load.js';
import { ruleFor } from '../../src/policy/policy.js';
import { isUnsupportedKey, UNSUPPORTED_KEYS } from '../../src/policy/unsupported.js';
import { RUN } from '../support/scenario.js';

test.each([
  ...UNSUPPORTED_KEYS.map((key) => `${key.replace('*', 'create-issue')}:`),
  'comment_memory:',
  'add-labels: { footer: false }',
  'add-labels: { body-footer: Thanks }',
  'add-comment: { data: true }',
  'data: true',
  'steer: true',
])('%s is not supported, and is not taken for a typo', (policy) => {
  expect(() => loadPolicy(policy)).toThrow(/^policy:1:\d+: (?!.*Did you mean).*gh-aw feature that is not supported/);
});

test('an unsupported type may be turned off, and no built-in type counts as one', () => {
  expect(loadPolicy('upload-artifact: false').rules.filter(({ path }) => path)).toEqual([]);
  expect(REGISTRY.filter(({ name }) => isUnsupportedKey(name))).toEqual([]);
});

test("the names in gh-aw's compiled configuration are read", () => {
  const [{ options }] = loadPolicy('{"create_pull_request":{"protected_files_policy":"allowed","expires":48}}').rules;
  expect(options).toMatchObject({ 'protected-files': 'allowed', expires: 48 });
});

test.each(UNSUPPORTED_KEYS.map((key) => key.replace('*', 'add-comment').replaceAll('-', '_')))(
  'a recorded %s is not supported, and is not taken for a type that the policy lacks',
  async (type) => {
    const gate = new Gate(loadPolicy('add-comment:'), { run: RUN });
    await expect(gate.validate({ type })).rejects.toThrow('is a gh-aw type that is not supported');
  },
);

test('a job of your own keeps its name when a type of that name is added, unless the policy enables both', () => {
  const job = 'jobs: { create-check-run: {} }';
  expect(ruleFor(loadPolicy(job), 'create_check_run').custom).toBe(true);
  expect(() => loadPolicy(`${job}\ncreate-check-run:`)).toThrow('already is a tool named');
});
