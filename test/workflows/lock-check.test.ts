import { expect, test } from 'vitest';
import { compile, linted, refusal } from './project.js';

const wrap = (source: string) => `\${{ ${source} }}`;
const POLICY = 'safe-outputs:\n  add-comment:\n  create-issue:';

test.each([
  ['if over env', "name: A\nif: env.GO == 'yes'", 3, 'does not let a job\'s "if" use "env"'],
  ['if over secrets, beside a command', "on: /fix\nif: secrets.KEY != ''", 3, 'use "secrets"'],
  ['the runner in env', `env:\n  A: b\n  OUT: ${wrap('runner.temp')}/x`, 4, '"env" is read before any job runs'],
  ['a level that the scope lacks', 'permissions:\n  contents: read\n  id-token: read', 4, "Unexpected value 'read'"],
  ['a misspelt key of a step', 'steps:\n  - run: a\n  - run: b\n    working-dir: c', 5, 'no key "working-dir"'],
  [
    'the same mistake in the last of two lists',
    'steps:\n  - { run: a, timeout-minutes: 1 }\npost-steps:\n  - run: b\n    timeout-minutes: soon',
    6,
    "Unexpected value 'soon'",
  ],
  ['a secret in the condition of a step', "steps:\n  - run: a\n    if: secrets.A != ''", 4, 'a step\'s "if"'],
  ['an id of ours in all write jobs', `${POLICY}\n  steps:\n    - run: a\n      id: apply`, 7, 'has a step "apply"'],
  ["an id of ours in the agent's job", 'steps:\n  - run: a\n    id: Ingest', 4, 'has a step "ingest" of its own'],
  ['a key of a job of your own', 'jobs:\n  lint:\n    steps: [{ run: a }]\n    retries: 2', 5, 'no key "retries"'],
  ["a job's name", 'jobs:\n  2nd:\n    steps: [{ run: a }]', 3, 'starts with a letter'],
  ['a group with no name', 'name: A\nconcurrency:\n  cancel-in-progress: true', 3, 'missing: group'],
  ['a cron line', 'on:\n  schedule:\n    - cron: "0 9 * * *"\n    - cron: "0 25 * * *"', 5, 'cron'],
  ['a type of an event', 'on:\n  issues:\n    types: [opend]', 3, "Unexpected value 'opend'"],
  ['a runner', `name: A\nruns-on: ${wrap('env.RUNNER')}`, 3, '"runs-on" use "env"'],
])('%s is refused once, at its line', (_what, frontmatter, line, words) => {
  const message = refusal(frontmatter);
  expect(message).toMatch(new RegExp(`^triage\\.md:${line}:\\d+: [^\\n]+$`));
  expect(message).toContain(words);
});

test('a mistake in an imported step is reported in that file', () => {
  const files = { 'a.md': '---\nsteps:\n  - run: a\n    working-dir: b\n---\n' };
  expect(refusal('imports: [a.md]\nsteps: [{ run: b }]', { files })).toMatch(/^a\.md:4:5: GitHub knows no key/);
});

test('code-quality is a scope, and id-token draws a warning', async () => {
  const { jobs, warnings } = await linted('permissions: { code-quality: read, id-token: write }');
  expect(jobs.agent.permissions).toEqual({ 'code-quality': 'read', 'id-token': 'write' });
  expect(warnings).toEqual([expect.stringMatching(/^triage\.md:2:36: "id-token: write" lets the agent's job publish/)]);
});

test.each(
  ['claude', 'codex', 'copilot'].flatMap((engine) =>
    ['add-comment', 'create-pull-request', 'push-to-pull-request-branch'].map((type) => [engine, type]),
  ),
)('a lock for %s and %s stays within 200 lines', (engine, type) => {
  const { text } = compile(`on: /fix\nengine: ${engine}\nsafe-outputs: { ${type}: }`);
  expect(text.split('\n').length).toBeLessThanOrEqual(200);
});
