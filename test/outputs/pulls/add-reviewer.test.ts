import { expect, test } from 'vitest';
import { expectSameAfterFaults } from '../../support/lost-replies.js';
import { oneType, receipt } from '../../support/one-type.js';

const type = 'add-reviewer';
const target = 5;

test('requests people, Copilot and teams in one write, once', async () => {
  const { fake, repo, send } = await oneType(type);
  const fields = { reviewers: ['@reviewer', 'Copilot'], team_reviewers: ['acme/core'] };
  expect(await send({ target }, fields)).toMatchObject({ status: 'applied' });
  expect(repo.pull(target)).toMatchObject({
    reviewers: ['reviewer', 'copilot-pull-request-reviewer[bot]'],
    teamReviewers: ['core'],
  });
  expect((await send({ target }, fields)).status).toBe('skipped');
  expect(fake.writes).toHaveLength(1);
});

test.each([
  [{ 'allowed-reviewers': ['reviewer'] }, ['reviewer'], [], ['reviewers']],
  [{ reviewers: 'reviewer' }, ['reviewer'], [], ['reviewers']],
  [{ 'allowed-team-reviewers': ['core'] }, [], ['core'], ['team_reviewers']],
  [
    { 'allowed-reviewers': ['rev*'], 'allowed-team-reviewers': ['core'] },
    ['reviewer'],
    ['core'],
    ['reviewers', 'team_reviewers'],
  ],
])('%j refuses others at the call, and drops them later', async (lists, reviewers, teamReviewers, offered) => {
  const { repo, send, call, tool } = await oneType(type);
  const options = { target, ...lists };
  repo.teams.push('admins');
  const fields = { reviewers: ['maintainer', 'reviewer'], team_reviewers: ['admins', 'core'] };
  await expect(call(options, fields)).rejects.toThrow('not allowed');
  expect((await send(options, { reviewers: ['maintainer'] })).status).toBe('rejected');
  await send(options, fields);
  expect(repo.pull(target)).toMatchObject({ reviewers, teamReviewers });
  expect(Object.keys(tool(options).inputSchema.properties)).toEqual(offered);
});

test('a name that GitHub refuses does not block the others, and the item fails if it refuses all', async () => {
  const { repo, send, call } = await oneType(type);
  await expect(call({ target })).rejects.toThrow('Name someone');
  expect(await send({ target }, { reviewers: ['visitor'] })).toMatchObject(receipt('failed', 'author'));
  expect(await send({ target }, { reviewers: ['visitor', 'stranger'] })).toMatchObject(receipt('failed', 'none of'));
  const { status, warnings } = await send(
    { target },
    { reviewers: ['stranger', 'reviewer'], team_reviewers: ['absent'] },
  );
  expect([status, warnings.length, repo.pull(target).reviewers]).toEqual(['applied', 2, ['reviewer']]);
});

test('a re-run does not ask again for a review that has been given', async () => {
  const { fake, repo, send } = await oneType(type);
  repo.addReview(target, { author: 'reviewer', state: 'APPROVED' });
  expect((await send({ target }, { reviewers: ['reviewer'] }, { run: { attempt: 2 } })).status).toBe('skipped');
  expect(fake.writes).toEqual([]);
  expect((await send({ target }, { reviewers: ['reviewer'] })).status).toBe('applied');
});

test('asking one by one survives faults', () =>
  expectSameAfterFaults({ [type]: { target } }, [
    { type, reviewers: ['stranger', 'reviewer'], team_reviewers: ['core'] },
  ]));
