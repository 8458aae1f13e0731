import { expect, test } from 'vitest';
import { loadPolicy } from '../../../src/policy/load.js';
import { caller } from '../../support/calls.js';
import { scenario } from '../../support/scenario.js';

const comment = (body, more = {}) => [{ type: 'add-comment', body, ...more }];
const posted = (repo) =>
  repo
    .issue(1)
    .comments.at(-1)
    .body.replace(/\n\n<!--.*$/, '');

test('body-footer and disclosure-header surround the text, without a footer too, and change no key', async () => {
  const { repo, apply } = await scenario();
  const policy = {
    'body-footer': 'From {workflow_name}.',
    messages: { 'disclosure-header': 'By a model.', 'body-header': 'Hello.' },
    'add-comment': { footer: false, 'body-footer': 'Reply below.' },
  };
  await apply(policy, comment('Text.'));
  expect(posted(repo)).toBe('By a model.\n\nHello.\n\nText.\n\nFrom Triage.\n\nReply below.');
  expect((await apply({ 'add-comment': {} }, comment('Text.'))).receipts[0].status).toBe('already-applied');
  await apply({ messages: { 'disclosure-header': true }, 'add-comment': {} }, comment('More.'));
  expect(posted(repo)).toMatch(/^> \[!NOTE\]\n> An AI agent wrote this, in the workflow Triage\..*\n\nMore\./);
});

test('the agent is told of the room that they take', async () => {
  const call = caller({ 'body-footer': 'x'.repeat(1000), 'add-comment': { 'body-footer': 'y'.repeat(500) } });
  expect(await call('add_comment', { body: 'a '.repeat(32_000) })).toContain('the limit is 63,500');
});

test("each part of a review gets its own type's body-footer", async () => {
  const { repo, apply } = await scenario();
  const [inline, verdict] = ['create-pull-request-review-comment', 'submit-pull-request-review'];
  await apply(
    { [inline]: { target: 2, 'body-footer': 'Inline.' }, [verdict]: { target: 2, 'body-footer': 'Whole.' } },
    [
      { type: inline, path: 'src/cart.js', line: 3, body: 'Here.' },
      { type: verdict, body: 'Good.' },
    ],
  );
  expect(repo.pull(2).threads.at(-1).comments[0].body).toMatch(/^Here\.\n\nInline\.\n\n<!--/);
  expect(repo.pull(2).reviews.at(-1).body).toMatch(/^Good\.\n\nWhole\.\n\n> Generated/);
});

test.each([
  ['allowed-only', false],
  ['allowed-or-code-region', true],
])('urls: %s', async (urls, stays) => {
  const { repo, apply } = await scenario();
  await apply({ urls, 'add-comment': {} }, comment('Run `curl https://example.org/x`.'));
  expect(posted(repo).includes('https://example.org/x')).toBe(stays);
});

test('urls may not contradict blocked-links', () => {
  expect(() => loadPolicy('urls: allowed-only\nblocked-links: inert')).toThrow('Keep one');
});

test("allowed-teams keeps only its members' mentions live, and says what a token lacks", async () => {
  const { fake, repo, apply } = await scenario();
  repo.teamMembers = { core: ['Designer'] };
  const policy = { mentions: { 'allowed-teams': ['acme/core'], 'allow-team-members': false }, 'add-comment': {} };
  const text = '@designer @reviewer @stranger @acme/core';
  await apply(policy, comment(text));
  expect(posted(repo)).toMatch(/^@designer `@reviewer` `@stranger` `@acme\/core`/);
  expect(fake.requests.filter(({ path }) => path.includes('/teams/'))).toHaveLength(1);

  const token = fake.token({ permissions: { issues: 'write' } });
  const [{ warnings }] = (await apply(policy, comment(text), { token, run: { id: '501' } })).receipts;
  expect(posted(repo)).toMatch(/^`@designer`/);
  expect(warnings.join()).toContain('"members: read"');
});

test("an item's data is named as not supported", async () => {
  const { apply } = await scenario();
  const { receipts } = await apply({ 'add-comment': {} }, comment('Text.', { data: { a: 1 } }));
  expect(receipts).toMatchObject([
    { status: 'applied', warnings: [expect.stringContaining('not supported, and was dropped')] },
  ]);
});
