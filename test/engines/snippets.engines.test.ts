import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { ROOT } from '../../scripts/build.js';
import { scratch } from '../support/scratch.js';
import { scriptedModel } from '../support/scripted-model.js';
import { runWorkflow } from '../support/workflow-runner.js';
import { world } from '../workflows/project.js';
import { claude, codex, copilot, KEY, programs } from './engines.js';

/** The steps that docs/agents.md gives under a heading. */
function snippet(heading: string, id: string): object[] {
  const sections = readFileSync(join(ROOT, 'docs/agents.md'), 'utf8').split(/^#+ /m);
  const section = sections.find((one) => one.startsWith(`${heading}\n`)) ?? '';
  return parse(/^```yaml steps\n(.*?)^```/ms.exec(section)?.[1].replace('engine: claude', `engine: ${id}`) ?? '');
}

test('the hand-written review reads the diff, and posts a review with its comment', async () => {
  const { fake, repo } = await world();
  const calls = [
    { name: 'Read', input: { file_path: 'changes.diff' } },
    claude.output('create_pull_request_review_comment', { path: 'src/cart.js', line: 3, body: 'It may be missing.' }),
    claude.output('submit_pull_request_review', { event: 'COMMENT', body: 'One defect.' }),
  ];
  const model = await scriptedModel(calls, { key: KEY });
  const workflow = parse(readFileSync(join(ROOT, 'examples/hand-written-review.yml'), 'utf8'));
  const { ANTHROPIC_API_KEY: key, ...settings } = claude.env(model.url);
  workflow.jobs.agent.env = { ...settings, HOME: scratch() };
  const side = (ref: string, name = 'acme/shop') => ({ ref, sha: repo.git.tip(ref), repo: { full_name: name } });
  const run = (from: string) => {
    const pull = {
      number: 2,
      title: 'Count',
      body: 'Multiplies by it.',
      head: side('feature', from),
      base: side('main'),
    };
    const event = { name: 'pull_request', payload: { action: 'opened', pull_request: pull } };
    return runWorkflow(stringify(workflow), {
      fake,
      event,
      secrets: { ANTHROPIC_API_KEY: key },
      bin: programs(model.url),
    });
  };
  expect((await run('visitor/shop')).results).toEqual({ agent: 'skipped', write: 'skipped' });

  const { results, log } = await run('acme/shop');
  expect(results, log).toEqual({ agent: 'success', write: 'success' });
  expect(JSON.stringify(model.requests.at(-1).body), log).toMatch(/Multiplies by it.*diff --git a\/src\/cart\.js/);
  expect(repo.pull(2).reviews.at(-1)).toMatchObject({ state: 'COMMENTED', body: expect.stringMatching(/^One defect/) });
  expect(JSON.stringify(fake.writes)).toContain('It may be missing.');
});

test.each([
  ['An engine', claude],
  ['An engine', codex],
  ['An engine', copilot],
  ['Any command', claude],
  ['A script', claude],
  ['Claude Code', claude],
  ['Codex', codex],
  ['Copilot', copilot],
])("the manual's steps under %j deliver a comment (%#)", async (heading, engine) => {
  const { fake, repo } = await world();
  const model = await scriptedModel([engine.output('add_comment', { body: 'The quantity is ignored.' })], { key: KEY });
  const workflow = {
    name: 'Triage',
    on: { issues: null },
    env: { SAFE_OUTPUTS_CONFIG: 'add-comment:' },
    jobs: {
      agent: {
        permissions: { contents: 'read' },
        env: { ...engine.env(model.url), HOME: scratch() },
        steps: [
          { uses: 'actions/checkout@v7' },
          { run: 'echo "Answer the issue." > prompt.md' },
          ...snippet(heading, engine.id),
          { id: 'ingest', uses: 'OWNER/safe-outputs/actions/ingest@v1' },
          { uses: 'actions/upload-artifact@v7', with: { name: 'outputs', path: '${{ steps.ingest.outputs.path }}' } },
        ],
      },
      apply: {
        needs: 'agent',
        permissions: { issues: 'write' },
        steps: [
          { uses: 'actions/download-artifact@v8', with: { name: 'outputs', path: '${{ runner.temp }}/outputs' } },
          { uses: 'OWNER/safe-outputs@v1', with: { path: '${{ runner.temp }}/outputs' } },
        ],
      },
    },
  };
  const { results, log } = await runWorkflow(stringify(workflow), {
    fake,
    event: { name: 'issues', payload: { issue: { number: 1 } } },
    secrets: { ANTHROPIC_API_KEY: KEY, OPENAI_API_KEY: KEY },
    bin: programs(model.url),
  });
  expect(results, log).toEqual({ agent: 'success', apply: 'success' });
  expect(repo.issue(1).comments.at(-1).body, log).toMatch(/^The (quantity is ignored|nightly build is green again)\./);
});
