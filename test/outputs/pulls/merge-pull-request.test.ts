import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { describeEvent } from '../../../src/lib/run-context/event.js';
import { oneType, receipt } from '../../support/one-type.js';

const type = 'merge-pull-request';
const target = 5;

test.each([
  [undefined, 2],
  ['SQUASH', 1],
  ['rebase', 1],
])('merges by the method %j, once, with a clean message', async (merge_method, parents) => {
  const { fake, repo, send } = await oneType(type);
  const fields = { merge_method, commit_title: 'Explain paying', commit_message: 'Fixes #1' };
  expect(await send({ target }, fields)).toMatchObject({ status: 'applied', data: { sha: repo.git.tip('release') } });
  const log = (format) =>
    execFileSync('git', ['-C', repo.gitDir, 'log', '-1', `--format=${format}`, 'release'], { encoding: 'utf8' }).trim();
  expect([log('%B'), log('%P').split(' ').length]).toEqual(['Explain paying\n\nFixes issue #1', parents]);
  expect(await send({ target }, fields)).toMatchObject(receipt('skipped', 'merged already'));
  expect(fake.writes).toHaveLength(1);
});

const change = (fields) => (repo) => Object.assign(repo.pull(target), fields);
const check = (conclusion) => (repo) => repo.checks.push({ ref: 'ready', name: 'lint', conclusion });

test.each([
  ['it is a draft', change({ draft: true })],
  ['it has conflicts', (repo) => repo.commit('release', { 'docs/guide.md': 'Other.\n' })],
  ['is the default branch', change({ base: 'main' })],
  ['is protected', (repo) => Object.assign(repo.settings.protectedBranches, { release: {} })],
  ['is protected', (repo) => Object.assign(repo.settings.rules, { release: {} })],
  ['lint: failure', check('failure')],
  ['lint: pending', check(null)],
  ['deploy: error', (repo) => repo.statuses.push({ ref: 'ready', context: 'deploy', state: 'error' })],
  ['reviewer is pending', change({ reviewers: ['reviewer'] })],
  ['core is pending', change({ teamReviewers: ['core'] })],
  [
    'reviewer requested changes',
    (repo) => ['CHANGES_REQUESTED', 'COMMENTED'].map((state) => repo.addReview(target, { author: 'reviewer', state })),
  ],
  [
    '1 unresolved review thread',
    (repo) => Array.from({ length: 101 }, (_, at) => repo.addThread(target, { resolved: at < 100 })),
  ],
])('is refused: %s', async (words, seed) => {
  const { fake, repo, send } = await oneType(type);
  seed(repo);
  expect(await send({ target })).toMatchObject(receipt('rejected', words));
  expect(fake.writes).toEqual([]);
});

test('a skipped check, a resolved thread and a review that was since approved stand in no way', async () => {
  const { repo, send } = await oneType(type);
  check('skipped')(repo);
  repo.addThread(target, { resolved: true });
  for (const state of ['CHANGES_REQUESTED', 'APPROVED']) repo.addReview(target, { author: 'reviewer', state });
  expect((await send({ target })).status).toBe('applied');
});

test.each([
  ['allowed-labels', ['ship'], ['ship', 'doc*']],
  ['allowed-branches', ['bot/*'], ['bot/*', 'rea*']],
])('%s: %j refuses what %j allows', async (option, refusing, allowing) => {
  const { repo, send } = await oneType(type);
  repo.pull(target).labels = ['documentation'];
  expect(await send({ target, [option]: refusing })).toMatchObject(receipt('rejected', option));
  expect((await send({ target, [option]: allowing })).status).toBe('applied');
});

test("a fork's branch is not an allowed one, whatever its name", async () => {
  const { repo, send } = await oneType(type);
  repo.pull(target).headRepo = 'visitor/shop';
  expect(await send({ target, 'allowed-branches': ['ready'] })).toMatchObject(receipt('rejected', 'allowed-branches'));
});

test('merges no commit that came after the event, or after the checks were read', async () => {
  const { fake, repo, send } = await oneType(type);
  const event = describeEvent('pull_request', {
    pull_request: { number: target, head: { sha: repo.git.tip('ready') } },
  });
  fake.inject({ at: ({ write }) => write, fault: { hook: () => repo.commit('ready', { 'late.md': 'Late.\n' }) } });
  expect(await send({}, {}, { run: { event } })).toMatchObject(receipt('failed', 'new commit'));
  expect(await send({}, {}, { run: { event } })).toMatchObject(receipt('rejected', 'head has moved'));
  expect(repo.pull(target).merged).toBe(false);
});

test('waits a bounded time for GitHub to look for conflicts, and fails on a closed one', async () => {
  const { repo, send } = await oneType(type);
  change({ state: 'closed' })(repo);
  expect(await send({ target })).toMatchObject(receipt('failed', 'closed'));
  change({ state: 'open', mergeable: null })(repo);
  expect(await send({ target })).toMatchObject(receipt('failed', 'not yet worked out'));
  const sleep = async () => void change({ mergeable: true })(repo);
  expect((await send({ target }, {}, { sleep })).status).toBe('applied');
});
