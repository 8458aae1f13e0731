import { expect, test } from 'vitest';
import { describeEvent } from '../../../src/lib/run-context/event.js';
import { runAction, runnerEnvironment } from '../../support/run-action.js';
import { CUSTOM_ENGINE, compile, linted, world } from '../../workflows/project.js';
import { comment, POLICY, pullRun, SUBMIT, submit } from './pull-run.js';

const commentOn = (number: number) => ({
  name: 'issue_comment',
  payload: { action: 'created', issue: { number, pull_request: {} }, comment: { id: 101, body: '/review' } },
});
const eventOn = (number: number) => describeEvent('issue_comment', commentOn(number).payload);
const APPROVE = submit({ event: 'APPROVE' });
const LATER = { 'NOTES.md': 'Later.\n' };

test('a compiled /review run approves the commit that it started on, and not one pushed meanwhile', async () => {
  const { fake, repo, run } = await world();
  const { text } = await linted(`on: /review\n${CUSTOM_ENGINE}\nsafe-outputs: { ${SUBMIT}: {} }`);
  const read = repo.headSha(repo.pull(2));
  repo.git.setRef('refs/pull/2/head', read);
  const push = { hook: () => repo.commit('feature', LATER), after: true };
  fake.inject({ at: ({ path }) => path.endsWith('/pulls/2'), fault: push });
  const calls = [['submit_pull_request_review', { event: 'APPROVE', body: 'The sum is right.' }]];
  const { log } = await run(text, { calls }, { event: commentOn(2) });
  expect(repo.headSha(repo.pull(2))).not.toBe(read);
  expect(repo.pull(2).reviews, log).toMatchObject([{ state: 'APPROVED', commitId: read }]);
});

test('after a comment, the head is read only to check it out, to review it or to merge it', () => {
  const permissionsOf = (on: string, type: string, checkout = 'checkout: false') =>
    compile(`on: ${on}\n${checkout}\nsafe-outputs: { ${type}: {} }`).jobs.activation.permissions;
  expect(permissionsOf('/merge', 'merge-pull-request')).toEqual({ 'pull-requests': 'read' });
  expect(permissionsOf('/help', 'add-comment')).toEqual({});
  expect(permissionsOf('/help', 'add-comment', '')).toEqual({ 'pull-requests': 'read' });
  expect(permissionsOf('pull_request', SUBMIT)).toEqual({});
});

test("the noted head wins over the commit that the agent's job claims", async () => {
  const { repo, pull, read, apply } = await pullRun();
  const pushed = repo.commit('feature', LATER);
  const run = { event: eventOn(2), headAtStart: read };
  const { receipts } = await apply([{ ...APPROVE, commit_id: pushed }], POLICY, { run });
  expect(pull.reviews).toMatchObject([{ commitId: read }]);
  expect(receipts[0].warnings).toBeUndefined();
});

test('a pull request whose head has moved since the comment is not merged', async () => {
  const { repo, apply } = await pullRun();
  const run = { event: eventOn(5), headAtStart: repo.headSha(repo.pull(5)) };
  repo.commit('ready', LATER);
  const { receipts } = await apply([{ type: 'merge-pull-request' }], { 'merge-pull-request': {} }, { run });
  expect(receipts[0].reason).toContain('its head has moved');
  expect(repo.pull(5).state).toBe('open');
});

test('with no head known, each receipt of the review says which commit it is on', async () => {
  const { read, apply } = await pullRun();
  const { receipts } = await apply([comment(3), APPROVE], POLICY, { run: { event: eventOn(2) } });
  const warned = { status: 'applied', warnings: [expect.stringMatching(`is not known.*${read.slice(0, 7)}`)] };
  expect(receipts).toMatchObject([warned, warned]);
});

test('so does the approval of a pull request that did not trigger the run', async () => {
  const { read, apply } = await pullRun();
  const run = { event: eventOn(2), headAtStart: read };
  const { receipts } = await apply([{ ...APPROVE, pull_request_number: 5 }], { [SUBMIT]: { target: '*' } }, { run });
  expect(receipts).toMatchObject([{ status: 'applied', warnings: [expect.stringContaining('is not known')] }]);
});

test('a token that cannot read the head still activates the run', async () => {
  const { fake } = await world();
  const env = { ...runnerEnvironment(fake, commentOn(2)), GITHUB_ACTOR: 'maintainer' };
  const inputs = { 'github-token': fake.token({ permissions: {} }) };
  const { code, outputs } = await runAction('actions/activate', inputs, { env });
  expect([code, outputs.activated, outputs.head_sha]).toEqual([0, 'true', undefined]);
});
