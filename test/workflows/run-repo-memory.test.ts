import { rmSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { runFrom } from '../../src/lib/run-context/environment.js';
import { branchOf, memoriesOf } from '../../src/outputs/code/push-repo-memory/memory.js';
import { loadPolicy } from '../../src/policy/load.js';
import { CUSTOM_ENGINE, compile, linted, markdown, refusal, world } from './project.js';

test("a lock's agent finds what the previous run left in its memory", async () => {
  const id = `notes-${process.pid}`;
  const folder = `/tmp/gh-aw/repo-memory/${id}`;
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const { repo, run } = await world();
  const { text, jobs } = await linted(
    `${CUSTOM_ENGINE}\ntools: { repo-memory: { id: ${id}, description: Seen issues } }`,
  );
  expect(JSON.stringify(jobs.push_repo_memory.steps)).not.toContain('checkout');

  const first = await run(text, { script: `echo one > ${folder}/seen.md`, calls: [['noop', { message: 'Done' }]] });
  expect(first.results, first.log).toMatchObject({ agent: 'success', push_repo_memory: 'success' });
  expect(first.started().prompt).toContain(`${folder} are kept from run to run (Seen issues)`);
  expect(repo.readFile(`memory/${id}`, 'seen.md')).toBe('one\n');

  rmSync(folder, { recursive: true });
  const second = await run(text, { script: `cat ${folder}/seen.md`, calls: [['noop', { message: 'Done' }]] });
  expect(second.started().printed).toBe('one\n');
  expect(second.results, second.log).toMatchObject({ agent: 'success', push_repo_memory: 'skipped' });
});

test.each(['repo-memory:', 'repo-memory: true', 'repo-memory: {}', 'repo-memory: [{ id: a }, { id: b }]'])(
  '%s gives the compiler and a preview the same policy',
  (tool) => {
    const frontmatter = `safe-outputs: { noop: }\ntools:\n  ${tool}`;
    expect(compile(frontmatter).jobs.push_repo_memory.permissions).toEqual({ contents: 'write' });
    const { rules } = loadPolicy(markdown(frontmatter), { file: 'triage.md' });
    expect(rules.map(({ type }) => type.name)).toContain('push-repo-memory');
  },
);

test('a mistake is reported under the key that the author wrote', () => {
  expect(compile('tools: { repo-memory: false }').jobs).not.toHaveProperty('push_repo_memory');
  expect(refusal('tools:\n  repo-memory:\n    max-file-cont: 3')).toMatch(/^triage\.md:4:5: .*max-file-count/);
  expect(refusal('tools: { repo-memory: { wiki: true } }')).toContain('not supported');
  expect(refusal('tools:\n  repo-memory: [{}, {}]')).toMatch(/^triage\.md:3:.*an "id" of its own/);
  expect(refusal('permissions: { issues: read }\ntools: { repo-memory: true }')).toContain('Add "contents: read"');
});

test("a called workflow has its own memory, and not its caller's", () => {
  const { env } = compile('on: workflow_call\ntools: { repo-memory: true }').lock;
  const runOf = (file: string) => runFrom({ ...env, GITHUB_WORKFLOW_REF: `acme/shop/.github/workflows/${file}@main` });
  expect(branchOf(memoriesOf({})[0], runOf('caller.yml'))).toBe('memory/triage');
  expect(runOf('triage.lock.yml').calledId).toBeUndefined();
});
