/** A program, a workflow or a lock that was written for a release must work with every later one. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { publicInterface } from './support/public-interface.js';
import { shipped } from './support/shipped.js';
import { ISSUE, world } from './workflows/project.js';

/** Made by commit a035d28. */
const stored = (name: string) => readFileSync(join(import.meta.dirname, 'stored/release-1', name), 'utf8');

test('every released flag, action input, action output and export is still there', async () => {
  const released = stored('interface.txt').trim().split('\n');
  const present = await publicInterface(await shipped());
  expect(released.filter((line) => !line.includes(' requires ') && !present.includes(line))).toEqual([]);

  const isReleasedAction = (line: string) => released.some((old) => old.startsWith(`${line.split(' ', 2).join(' ')} `));
  const required = present.filter((line) => line.includes(' requires ') && isReleasedAction(line));
  expect(required.filter((line) => !released.includes(line))).toEqual([]);
});

const secrets = { ANTHROPIC_API_KEY: 'made-up-model-key' };

test('a released lock posts its comment', async () => {
  const { repo, run } = await world();
  const calls = [['add_comment', { body: 'The quantity is ignored.' }]];
  const { results, log, started } = await run(stored('triage.lock.yml'), { calls }, { secrets });
  expect(results, log).toEqual({ activation: 'success', agent: 'success', summary: 'success', add_comment: 'success' });
  expect(started('claude').prompt).toContain(ISSUE.body);
  expect(repo.issue(1).comments.at(-1).body).toMatch(/^The quantity is ignored\./);
});

test('a released lock opens its pull request, and reports that in its status comment', async () => {
  const { repo, run } = await world();
  const { id } = repo.addComment(1, { body: '/fix', author: 'maintainer' });
  const payload = { action: 'created', issue: ISSUE, comment: { id, body: '/fix', user: { login: 'maintainer' } } };
  const plan = {
    script: 'echo "Totals are rounded once." > docs/rounding.md',
    calls: [['create_pull_request', { title: 'Explain rounding', body: 'One page.' }]],
  };
  const event = { name: 'issue_comment', payload };
  const { results, log } = await run(stored('fix.lock.yml'), plan, { event, secrets });
  expect(new Set(Object.values(results)), log).toEqual(new Set(['success']));
  expect(repo.readFile(repo.pull(6).head, 'docs/rounding.md')).toBe('Totals are rounded once.\n');
  expect(repo.issue(1).comments.at(-1).body).toContain('is done.');
});
