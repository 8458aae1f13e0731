import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadLocalPolicy } from '../../src/operations/past-runs/local-workflow.js';
import { findPolicies } from '../../src/policy/find.js';
import { loadPolicy, loadPolicyFile } from '../../src/policy/load.js';
import { permissionsFor } from '../../src/policy/policy.js';
import { loadWorkflow } from '../../src/workflows/parse/workflow.js';
import { scratch } from '../support/scratch.js';

const typesOf = (policy) => policy.rules.filter(({ path }) => path).map(({ type }) => type.name);

describe('a Markdown workflow has the same policy when loaded and when compiled', () => {
  function readBothWays(frontmatter) {
    const file = join(scratch({ 'triage.md': `---\n${frontmatter}\n---\nAnswer.\n` }), 'triage.md');
    const loaded = loadPolicyFile(file);
    expect(loaded.block).toEqual(loadWorkflow(file).policy.block);
    return loaded;
  }

  test.each([
    ['discussion', 'write'],
    ['[issues, discussion_comment]', 'write'],
    ['{ discussion: { types: [created] } }', 'write'],
    ['{ command: { name: ask, events: "*" } }', 'write'],
    ['{ slash_command: { name: ask, events: [discussion_comment] } }', 'write'],
    ['/discussion', undefined],
    ['issues', undefined],
  ])('on: %s needs discussions: %s', (on, level) => {
    const { rules } = readBothWays(`on: ${on}\nsafe-outputs:\n  add-comment:`);
    expect(permissionsFor(rules).discussions).toBe(level);
  });

  test.each(['\u00a0\u00a0add-comment:', '  add-comment:\u2028'])('with pasted white space: %j', (line) => {
    expect(typesOf(readBothWays(`on: issues\nsafe-outputs:\n${line}`))).toEqual(['add-comment']);
  });
});

describe('a top-level github-app', () => {
  const withApp = (more = '') => {
    const app = `github-app:\n  app-id: \${{ vars.APP }}\n  private-key: \${{ secrets.KEY }}${more}`;
    const text = `---\non: issues\n${app}\nsafe-outputs:\n  add-comment:\n---\nAnswer.\n`;
    return join(scratch({ 'triage.md': text }), 'triage.md');
  };

  test('is part of the compiled policy', () => {
    const { policy } = loadWorkflow(withApp());
    expect(policy.settings['github-app']).toBeDefined();
    expect(policy.rules.flatMap(({ unevaluated }) => unevaluated)).toEqual([]);
  });

  test('that the compiler refuses does not stop the policy from loading', () => {
    const file = withApp('\n  ignore-if-missing: true');
    expect(() => loadWorkflow(file)).toThrow('ignore-if-missing');
    expect(typesOf(loadPolicyFile(file))).toEqual(['add-comment']);
  });
});

describe('a YAML workflow', () => {
  const step = (config) => `      - uses: acme/safe-outputs@v1\n        with:\n          config: ${config}\n`;
  const workflow = (...configs) => `on: issues\njobs:\n  write:\n    steps:\n${configs.map(step).join('')}`;

  test("has the policy of its apply step's config input, which overrides env", () => {
    const env = 'env:\n  SAFE_OUTPUTS_CONFIG: "create-issue:"\n';
    expect(typesOf(loadPolicy(workflow('"add-comment:"') + env))).toEqual(['add-comment']);
    expect(typesOf(loadPolicy(workflow('${{ env.SAFE_OUTPUTS_CONFIG }}') + env))).toEqual(['create-issue']);
  });

  test('reports a mistake at its line in the workflow', () => {
    expect(() => loadPolicy(workflow('|\n            add-coment:'), { file: 'w.yml' })).toThrow('w.yml:8:13: Unknown');
  });

  test('can name a policy file, relative to the repository', () => {
    const dir = scratch({ '.github/workflows/w.yml': workflow('.github/p.yml'), '.github/p.yml': 'add-labels:' });
    expect(typesOf(loadPolicyFile(join(dir, '.github/workflows/w.yml')))).toEqual(['add-labels']);
  });

  test('with two policies yields both, and cannot be loaded as one', () => {
    const text = workflow('"add-comment:"', '"add-labels:"', '"add-comment:"');
    expect(findPolicies(text, 'w.yml')).toHaveLength(2);
    expect(() => loadPolicy(text)).toThrow('has several policies');
  });

  test.each([
    [['${{ needs.plan.outputs.policy }}'], 'is an Actions expression'],
    [['"add-comment:"', '"add-labels:"'], 'has several policies'],
    [['absent.yml'], 'absent.yml'],
  ])(
    'whose apply steps have %j loads the policy in env with a warning, but is not replayed under it',
    (configs, why) => {
      const text = `${workflow(...configs)}env:\n  SAFE_OUTPUTS_CONFIG: |\n    create-issue:\n`;
      const file = join(scratch({ 'w.yml': text }), 'w.yml');
      for (const policy of [loadPolicy(text), loadPolicyFile(file)]) {
        expect(typesOf(policy)).toEqual(['create-issue']);
        expect(policy.warnings).toEqual([expect.stringContaining(why)]);
      }
      expect(() => loadLocalPolicy({ file, value: parse(text) }, {})).toThrow(why);
    },
  );

  test('whose policy only a run knows is refused', () => {
    expect(() => loadPolicy(workflow('${{ vars.POLICY }}'))).toThrow('is an Actions expression');
  });
});
