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
  'jobs: { notify: { artifacts: [/tmp/gh-aw/x] } }',
  'push-to-pull-request-branch: { head-repo: acme/fork }',
  'update-project: { field-definitions: [] }',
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

test.each(['tool', 'data'])('report-missing-%s is read under its older name, unless a job has that name', (what) => {
  const name = `report-missing-${what}`;
  expect(ruleFor(loadPolicy(`${name}: { max: 3 }`), name)).toMatchObject({ max: 3, type: { name: `missing-${what}` } });
  expect(ruleFor(loadPolicy(`jobs: { ${name}: {} }`), name.replaceAll('-', '_')).custom).toBe(true);
});

test.each([
  ['jobs: { notify: { inputs: INPUTS } }', (note) => ({ type: 'notify', note })],
  [
    'dispatch-workflow: { workflows: [ci], inputs: { ci: INPUTS } }',
    (note) => ({ type: 'dispatch-workflow', workflow_name: 'ci', inputs: { note } }),
  ],
])("an input's maxLength holds in %s", async (policy, item) => {
  const gate = new Gate(loadPolicy(policy.replace('INPUTS', '{ note: { maxLength: 5 } }')), { run: RUN });
  expect(JSON.stringify((await gate.validate(item('short'))).fields)).toContain('short');
  await expect(gate.validate(item('longer'))).rejects.toThrow('Shorten it');
  expect(() => loadPolicy(policy.replace('INPUTS', '{ n: { type: number, maxLength: 5 } }'))).toThrow('only a string');
});
