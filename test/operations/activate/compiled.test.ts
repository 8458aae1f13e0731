import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { scratch } from '../../support/scratch.js';
import { runCli } from '../../support/shipped.js';

async function jobsOf(frontmatter: string) {
  const cwd = scratch({ 'a.md': `---\n${frontmatter}\n---\nHelp.\n` });
  expect(await runCli(['compile', 'a.md', '--runtime', 'o/r@v1'], { cwd })).toMatchObject({ code: 0 });
  return parse(readFileSync(join(cwd, 'a.lock.yml'), 'utf8')).jobs;
}

it('asks for the command only on the events that it listens to', async () => {
  const { activation } = await jobsOf(
    'on: { command: { name: fix, events: [issue_comment] }, issues: { types: [labeled] } }',
  );
  expect(activation.steps[0].with.command).toBe("${{ !(github.event_name == 'issues') && 'fix' || '' }}");
});

it.each(['messages: { issue-created: Opened }', 'group-reports: true'])(
  'hands the receipts to a last job for %s',
  async (setting) => {
    const jobs = await jobsOf(`on: issues\nsafe-outputs: { create-issue: {}, ${setting} }`);
    expect(jobs.conclusion.permissions).toMatchObject({ issues: 'write' });
    for (const job of [jobs.summary, jobs.create_issue]) expect(job.outputs).toHaveProperty('receipts');
  },
);
