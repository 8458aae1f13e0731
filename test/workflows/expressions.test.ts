import { expect, test } from 'vitest';
import { jobsReadBy, secretsIn } from '../../src/workflows/parse/expression-tree.js';
import { compile, refusal } from './project.js';

const wrap = (source: string) => `\${{ ${source} }}`;

test('a condition with a string in double quotes is refused, with its position and the fix', () => {
  const message = refusal('if: contains(github.event.issue.labels.*.name, "bug")');
  expect(message).toMatch(/^triage\.md:2:\d+: GitHub cannot parse the expression .* Put strings in single quotes\.$/);
});

test('a string that looks like a read of a job is only a string', () => {
  const condition = "contains(github.event.issue.title, 'it needs.triage')";
  expect(compile(`if: ${condition}`).jobs.activation.if).toBe(wrap(condition));
});

test.each([
  ['a step condition', 'steps:\n  - run: make\n    if: github.actor = 1', 'triage.md:4:'],
  ['a script', `steps:\n  - run: echo ${wrap('secret.KEY')}`, 'triage.md:3:'],
  ['the policy', `safe-outputs:\n  create-issue:\n    title-prefix: ${wrap('lower(vars.A)')}`, 'triage.md:4:'],
  ['a partly wrapped condition', `if: ${wrap('vars.A')} && vars.B == "b"`, 'triage.md:'],
])('a syntax error in %s is refused', (_where, frontmatter, position) => {
  expect(refusal(frontmatter)).toMatch(new RegExp(`^${position}.*GitHub cannot parse`));
});

test('a syntax error in an imported server is reported in that file', () => {
  const files = { 'a.md': `---\nmcp-servers:\n  notes:\n    url: ${wrap('vars.')}\n---\n` };
  expect(refusal('imports: [a.md]', { files })).toMatch(/^a\.md:4:.*GitHub cannot parse/);
});

test('text that Actions does not evaluate is not parsed', () => {
  const { step } = compile(
    `description: Explains ${wrap('...')}\nsteps: [{ id: a, uses: a/b@v1, with: { if: no files } }]`,
  );
  expect(step('a').with.if).toBe('no files');
});

test('a string that looks like a status function does not replace the wait for the agent', () => {
  const { jobs } = compile(
    "jobs:\n  after:\n    needs: agent\n    if: vars.A == 'always()'\n    steps: [{ run: make }]",
  );
  expect(jobs.after.if).toContain("needs.agent.result == 'success'");
});

test.each([
  ["needs.a.result && NEEDS['b-c'].outputs.d", ['a', 'b-c']],
  ['vars[needs.a.outputs.name]', ['a']],
  ["github.event.needs.a || 'needs.b' || needs.*.result", []],
])('%s reads the jobs %j', (source, jobs) => {
  expect(jobsReadBy(source)).toEqual(jobs);
});

test.each([
  ["secrets.a || Secrets [ 'b' ]", ['A', 'B']],
  ['toJSON(secrets)', ['*']],
  ['(secrets).a', ['*']],
  ['secrets[vars.NAME]', ['*']],
  ["inputs.secrets || 'secrets.a'", []],
])('%s reads the secrets %j', (source, names) => {
  expect(secretsIn({ env: { A: wrap(source) } })).toEqual(names);
});
