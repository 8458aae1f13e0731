/** The manual's recipe for a policy in a file. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { ROOT } from '../../scripts/build.js';
import { jsonl, scratch } from '../support/scratch.js';
import { ISSUE, world } from '../workflows/project.js';

const SECTION = readFileSync(join(ROOT, 'docs/agents.md'), 'utf8').split('## A policy in a file\n')[1];
const fence = (tag: string) => new RegExp(`^\`\`\`yaml ${tag}\\n(.*?)^\`\`\``, 'ms').exec(SECTION)?.[1] ?? '';
const STEPS = parse(fence('steps'));

async function write(steps: object[]) {
  const { repo, run } = await world();
  repo.commit('main', { '.github/safe-outputs.yml': fence('policy') });
  const items = jsonl({ type: 'add-comment', body: 'It rounds twice.' });
  const ended = await run(
    stringify({ on: { issues: null }, jobs: { write: { permissions: { contents: 'read', issues: 'write' }, steps } } }),
    {},
    {
      event: { name: 'issues', payload: { issue: ISSUE, repository: { default_branch: 'main' } } },
      artifacts: new Map([['safe-outputs', scratch({ 'outputs.jsonl': items })]]),
    },
  );
  return { ...ended, repo };
}

test('the write job reads the policy from the default branch', async () => {
  const { results, log, repo } = await write(STEPS);
  expect(results, log).toEqual({ write: 'success' });
  expect(repo.issue(1).comments.at(-1).body).toMatch(/^It rounds twice\./);
});

test('without the checkout, the error names the cause and the fix', async () => {
  const { results, log } = await write(STEPS.slice(1));
  expect(results).toEqual({ write: 'failure' });
  expect(log).toMatch(/has not checked out the repository.*actions\/checkout with "ref"/);
});
