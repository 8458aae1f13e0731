import { expect, test } from 'vitest';
import { compile, linted, markdown, refusal } from './project.js';

test('the keys that Actions knows are passed through', async () => {
  const { lock, jobs } = await linted(`name: "Triage: all"
run-name: Issue \${{ github.event.issue.number }}
on: { push: { branches: [main] }, workflow_dispatch: }
permissions: { contents: read, id-token: write }
runs-on: [self-hosted, linux]
concurrency: { group: triage, cancel-in-progress: true }
env: { LEVEL: 3, PATHS: [a, b], MAP: { a: 1 }, EMPTY: }
if: github.actor != 'ghost' || github.run_attempt > 1
timeout_minutes: 5
steps: [{ id: before, run: date }]
post-steps: [{ id: after, run: date }]`);
  expect(lock).toMatchObject({
    name: 'Triage: all',
    'run-name': 'Issue ${{ github.event.issue.number }}',
    on: { push: { branches: ['main'] }, workflow_dispatch: null },
    concurrency: { group: 'triage', 'cancel-in-progress': true },
    env: { LEVEL: '3', PATHS: '["a","b"]', MAP: '{"a":1}', EMPTY: '' },
  });
  expect([lock.permissions, jobs.agent.permissions]).toEqual([{}, { contents: 'read', 'id-token': 'write' }]);
  expect(jobs.activation.if).toBe("${{ github.actor != 'ghost' || github.run_attempt > 1 }}");
  expect(jobs.agent).toMatchObject({
    'runs-on': ['self-hosted', 'linux'],
    'timeout-minutes': expect.toSatisfy((minutes) => minutes > 5),
  });
  const order = jobs.agent.steps.flatMap(({ id, name }) => id ?? name ?? []).slice(1);
  expect(order).toEqual(['setup', 'before', 'run-agent', 'after', 'ingest', 'upload']);
});

test("the name is the prompt's first heading, or else the file's", () => {
  expect(compile('', { body: '```\n# Code\n```\n# Sort issues\n' }).lock.name).toBe('Sort issues');
  expect(compile().lock.name).toBe('triage');
});

test('description and emoji stay a comment, whatever they hold', async () => {
  const { text, lock } = await linted('emoji: 🧭\ndescription: "Sorts issues.\\rjobs: {}\\u2028on: push"');
  expect(text).toContain('# 🧭 Sorts issues.\n# jobs: {}\n# on: push\n');
  expect(lock.on).toEqual({ issues: null });
});

test('one cache or a list becomes cache steps', async () => {
  const caches = async (yaml: string) =>
    (await linted(`cache: ${yaml}`)).jobs.agent.steps.flatMap((step) => (/cache@/.test(step.uses) ? step.with : []));
  expect(await caches('{ key: a, path: node_modules }')).toEqual([{ key: 'a', path: 'node_modules' }]);
  expect(
    await caches('[{ key: a, path: [x, y], restore-keys: [b, c] }, { key: d, path: z, lookup-only: true }]'),
  ).toEqual([
    { key: 'a', path: 'x\ny', 'restore-keys': 'b\nc' },
    { key: 'd', path: 'z', 'lookup-only': true },
  ]);
});

test("no checkout keeps its credentials, and the author's own takes the place of ours", () => {
  const checkouts = (frontmatter: string) =>
    compile(frontmatter).jobs.agent.steps.flatMap((step) => (/checkout@/.test(step.uses) ? step.with : []));
  expect(checkouts('')).toEqual([{ 'persist-credentials': false }]);
  expect(checkouts('checkout: { fetch-depth: 0 }')).toEqual([{ 'persist-credentials': false, 'fetch-depth': 0 }]);
  expect(checkouts('steps: [{ uses: actions/checkout@v7, with: { ref: next } }]')).toEqual([
    { 'persist-credentials': false, ref: 'next' },
  ]);
  expect([checkouts('checkout: false'), checkouts('permissions: { issues: read }')]).toEqual([[], []]);
});

test.each([
  ['engin: codex', 'triage.md:2:1: Unknown key "engin". Did you mean "engine"?'],
  [
    'tools:\n  github:\n    toolsest: [a]',
    'triage.md:4:5: Unknown key "tools.github.toolsest". Did you mean "toolsets"?',
  ],
  ['tools:\n  comment-memory:', 'triage.md:3:3: "tools.comment-memory" is a gh-aw feature that is not supported.'],
  ['add-comment:', 'triage.md:2:1: "add-comment" is a key of the policy. Indent it under "safe-outputs".'],
  ['safe-outputs:\n  add-coment:', 'triage.md:3:3: Unknown key "add-coment". Did you mean "add-comment"?'],
  ['safe-outputs: [add-comment]', 'triage.md:2:1: A policy is a map of types'],
  ['name: a\nname: b', 'triage.md:3:1: This is not valid YAML'],
  ['timeout-minutes: soon', 'triage.md:2:1: "timeout-minutes" must be a whole number'],
  ['timeout-minutes: 5\ntimeout_minutes: 6', 'triage.md:3:1: "timeout_minutes" is another name'],
  ['steps:\n  - run: date\n  - name: Nothing', 'triage.md:4:5: "steps.1" must be a step'],
  ['steps:\n  - { id: ingest, run: date }', 'triage.md:3:7: The agent\'s job has a step "ingest" of its own.'],
  ['env: { A: "${{ needs.activation.outputs.text }}" }', 'triage.md:2:8: "env" is read before any job runs.'],
  ['cache: { key: a }', 'triage.md:2:1: "cache" needs "path".'],
  ['tracker-id: two words', 'triage.md:2:1: "tracker-id" must be letters'],
  ['env:\n  SAFE_OUTPUTS_CONFIG: x', 'triage.md:3:3: The lock file sets SAFE_OUTPUTS_CONFIG itself.'],
  ['permissions:\n  isues: read', 'triage.md:3:3: Unknown permission "isues". Did you mean "issues"?'],
  ['checkout: false\nsafe-outputs: { create-pull-request: }', 'triage.md:2:1: create-pull-request needs a checkout.'],
  ['permissions: {}\nsafe-outputs: { create-pull-request: }', 'Add "contents: read"'],
])('%j is refused with its position', (frontmatter, message) => {
  expect(refusal(frontmatter)).toContain(message);
});

test('every wrong key is reported at once, in order', () => {
  const positions = refusal('engin: a\nname: b\ntols: c').match(/^\S+/gm);
  expect(positions).toEqual(['triage.md:2:1:', 'triage.md:4:1:']);
});

test.each([
  ['# Only text\n', 'It has no frontmatter.'],
  ['', 'It has no frontmatter.'],
  ['---\nname: a\n---\nText\n', 'It has no "on" key.'],
  ['---\non: issues\n---\n \n', 'It has no prompt.'],
])('the file %j is no workflow', (text, message) => {
  expect(refusal('', { files: { 'triage.md': text } })).toContain(`triage.md:1:1: ${message}`);
});

test.each([
  ['{ issues: write }', 'create-issue'],
  ['{ contents: write }', 'create-pull-request'],
  ['{ discussions: write }', 'create-discussion'],
  ['{ packages: write }', 'a job of your own'],
  ['write-all', 'create-issue'],
])('the permission %s is refused in favour of %s, unless strict is false', (permissions, instead) => {
  expect(refusal(`permissions: ${permissions}`)).toMatch(
    new RegExp(`^triage.md:2:.*use [^"]*${instead}.*strict: false`),
  );
  expect(compile(`permissions: ${permissions}\nstrict: false`).warnings).toEqual([expect.stringContaining(instead)]);
});

test('copilot-requests and id-token are no write permissions', () => {
  expect(compile('permissions: { copilot-requests: write, id-token: write }').warnings).toEqual([
    expect.stringContaining('publish packages'),
  ]);
});

const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const crlf = (text: string) => text.replaceAll('\n', '\r\n');

test.each([
  ['a BOM', (text: string) => `\uFEFF${text}`],
  ['CRLF', crlf],
  ['UTF-16 and CRLF', (text: string) => utf16(crlf(text))],
])('files saved with %s give the same lock, and the same positions', (_name, save) => {
  const sources = {
    'triage.md': markdown(
      'steps:\n  - run: |\n      one\n      two',
      '# Tri\n@include part.md\n## agent: `a`\n---\nmodel: m\n---\nÉté\n',
    ),
    'part.md': '---\ntools: { edit: }\n---\nShared.\n',
  };
  const saved = Object.fromEntries(Object.entries(sources).map(([name, text]) => [name, save(text)]));
  expect(compile('', { files: saved }).text).toBe(compile('', { files: sources }).text);
  expect(refusal('', { files: { 'triage.md': save(markdown('name: a\nengin: b')) } })).toMatch(/^triage.md:3:1: /);
});

test('a prompt or a policy that one variable cannot hold is refused', () => {
  expect(refusal('', { body: 'word '.repeat(27_000) })).toContain("over the runner's limit of 127 KiB");
  const labels = Array.from({ length: 4000 }, (_, index) => `${'label'.repeat(6)}${index}`);
  expect(refusal(`safe-outputs: { add-labels: { allowed: [${labels}] } }`)).toMatch(/^triage.md:2:1: The policy takes/);
});
