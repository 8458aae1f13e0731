import { rmSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { RUNTIME } from '../support/workflow-runner-steps.js';
import { world } from '../workflows/project.js';
import { ENGINES } from './engines.js';
import { runEngineLock } from './run-lock.js';

test.each(ENGINES)('$id can write to its repo-memory with no other tool granted', async (engine) => {
  const id = `${engine.id}-${process.pid}`;
  const folder = `/tmp/gh-aw/repo-memory/${id}`;
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = `${folder}/seen.md`;
  const write = {
    claude: { name: 'Write', input: { file_path: path, content: 'one\n' } },
    copilot: { name: 'create', input: { path, file_text: 'one\n' } },
    codex: engine.shell(`echo one > ${path}`),
  }[engine.id];
  const { results, log, repo } = await runEngineLock(engine, `tools: { github: false, repo-memory: { id: ${id} } }`, [
    write,
    engine.output('noop', { message: 'Done' }),
  ]);
  expect(results, log).toMatchObject({ agent: 'success', push_repo_memory: 'success' });
  expect(repo.readFile(`memory/${id}`, 'seen.md')).toBe('one\n');
});

test('the run action restores the memory when no setup action has', async () => {
  const id = `by-hand-${process.pid}`;
  const folder = `/tmp/gh-aw/repo-memory/${id}`;
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const workflow = `
on: { issues: }
env: { SAFE_OUTPUTS_CONFIG: 'push-repo-memory: [{ id: ${id} }]' }
jobs:
  agent:
    runs-on: ubuntu-latest
    permissions: { contents: read }
    steps:
      - uses: ${RUNTIME.replace('@', '/actions/run@')}
        with: { command: echo again >> ${folder}/seen.md }
      - id: ingest
        uses: ${RUNTIME.replace('@', '/actions/ingest@')}
      - uses: actions/upload-artifact@v7
        with: { name: safe-outputs, path: '\${{ steps.ingest.outputs.path }}' }
  write:
    needs: agent
    runs-on: ubuntu-latest
    permissions: { contents: write }
    steps:
      - uses: actions/download-artifact@v8
        with: { name: safe-outputs, path: '\${{ runner.temp }}/recording' }
      - uses: ${RUNTIME}
        with: { path: '\${{ runner.temp }}/recording' }
`;
  const { repo, run } = await world();
  for (const expected of ['again\n', 'again\nagain\n']) {
    const { results, log } = await run(workflow);
    expect(results, log).toEqual({ agent: 'success', write: 'success' });
    expect(repo.readFile(`memory/${id}`, 'seen.md')).toBe(expected);
    rmSync(folder, { recursive: true });
  }
});
