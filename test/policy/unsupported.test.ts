import { expect, test } from 'vitest';
import { REGISTRY } from '../../src/outputs/registry.js';
import { loadPolicy } from '../../src/policy/load.js';
import { isUnsupportedKey, UNSUPPORTED_KEYS } from '../../src/policy/unsupported.js';

test.each([
  ...UNSUPPORTED_KEYS.map((key) => `${key.replace('*', 'create-issue')}:`),
  'push_repo_memory:',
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
