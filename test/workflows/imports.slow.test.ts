import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { runCli } from '../support/shipped.js';
import { CUSTOM_ENGINE, compile, DIR, linted, markdown, world } from './project.js';

const note = (word: string) => `[{ run: 'echo ${word} >> order; cat order' }]`;

test('a run uses the engine, steps, job, variable and policy of its imports', async () => {
  const { repo, run } = await world();
  const files = {
    'shared/outer.md': `---
imports: [{ uses: shared/inner.md, with: { label: bug } }]
${CUSTOM_ENGINE}
steps: ${note('outer')}
post-steps: ${note('last')}
jobs: { pick: { outputs: { word: "\${{ steps.a.outputs.word }}" }, steps: [{ id: a, run: 'echo word=pear >> "$GITHUB_OUTPUT"' }] } }
---
Pick \${{ needs.pick.outputs.word }}.`,
    'shared/inner.md': `---
import-schema: { label: { type: string } }
env: { LABEL: "\${{ github.aw.import-inputs.label }}" }
steps: ${note('inner')}
safe-outputs: { create-issue: { labels: ["\${{ github.aw.import-inputs.label }}"] } }
---
`,
  };
  const { text } = await linted(`imports: [shared/outer.md]\nsteps: ${note('own')}\npost-steps: ${note('post')}`, {
    files,
  });
  const { started, jobs, log } = await run(text, { calls: [['create_issue', { title: 'Pears', body: 'Ripe.' }]] });
  expect(started(), log).toMatchObject({ prompt: expect.stringContaining('Pick pear.'), env: { LABEL: 'bug' } });
  expect(jobs.agent.log).toContain('inner\nouter\nown\npost\nlast\n');
  expect(repo.issues.at(-1)).toMatchObject({ title: 'Pears', labels: ['bug'] });
});

test('top-level bots, runs-on-slim and copilot-requests act', async () => {
  const { run } = await world();
  const { text, jobs } = await linted(
    `${CUSTOM_ENGINE}\nbots: [renovate]\nruns-on-slim: ubuntu-22.04\nsafe-outputs: { add-comment: }`,
  );
  expect([jobs.activation['runs-on'], jobs.add_comment['runs-on'], jobs.agent['runs-on']]).toEqual([
    'ubuntu-22.04',
    'ubuntu-22.04',
    'ubuntu-latest',
  ]);
  expect((await run(text, {}, { actor: 'renovate[bot]' })).results.agent).toBe('success');

  const copilot = compile('engine: copilot\nsandbox: false\nfeatures: { copilot-requests: true }');
  const ended = await run(copilot.text);
  expect(copilot.jobs.agent.permissions['copilot-requests']).toBe('write');
  expect(ended.started('copilot')?.env.COPILOT_GITHUB_TOKEN, ended.log).toBe(ended.jobs.agent.token);
});

test('check finds a workflow by its name, and says what compile says', async () => {
  const cwd = scratch({
    [join(DIR, 'good.md')]: markdown('imports: [shared/a.md]\nlabels: [a]'),
    [join(DIR, 'shared/a.md')]: '---\nsafe-outputs: { add-comment: }\n---\n',
    [join(DIR, 'bad.md')]: markdown('rate-limit: { max: 1 }\nsafe-outputs: { add-comment: }'),
  });
  const checked = await runCli(['check', 'good', 'bad'], { cwd });
  const compiled = await runCli(['compile', '--no-emit', 'good', 'bad'], { cwd });
  expect(checked.stdout).toContain(`${DIR}/good.md: valid\n  types: add-comment (max 1)`);
  expect(checked.stderr).toMatch(/"labels" has no effect here.*"rate-limit" is a gh-aw feature that is not supported/s);
  expect([checked.code, checked.stderr]).toEqual([compiled.code, compiled.stderr]);
});
