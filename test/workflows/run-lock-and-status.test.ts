import { expect, test } from 'vitest';
import { CUSTOM_ENGINE, compile, linted, world } from './project.js';
import { gated, onPull } from './starts.js';

const LOCKING = `on: { issues: { lock-for-agent: true }, status-comment: true }
${CUSTOM_ENGINE}
safe-outputs: { add-comment: }`;

test('the issue is locked while the agent works, and unlocked before the writes even if the agent fails', async () => {
  const { fake, repo, run } = await world();
  const { text } = await linted(LOCKING);
  const { results, log } = await run(text, { calls: [['add_comment', { body: 'Found it.' }]], exit: 1 });
  expect(results, log).toMatchObject({ agent: 'failure', unlock: 'success', add_comment: 'success' });
  expect(fake.writes.map(({ method, path }) => `${method} ${path.split('/').at(-1)}`).slice(0, 4)).toEqual([
    'POST comments',
    'PUT lock',
    'DELETE lock',
    'POST comments',
  ]);
  expect(repo.issue(1).locked).toBe(false);
});

test("a person's lock stays, whether it came before the run or during it", async () => {
  const { repo, run } = await world();
  const { text } = compile(
    `on: { issues: { lock-for-agent: true } }\n${CUSTOM_ENGINE}\njobs: { wait: { environment: e, steps: [{ run: date }] } }`,
  );
  const lockAnew = () => {
    repo.events.push({ number: 1, actor: 'maintainer', createdAt: repo.site.now(), details: { event: 'locked' } });
    return false;
  };
  const during = await run(text, {}, { approve: lockAnew });
  expect(during.jobs.unlock.log).toContain('#1 stays locked, because maintainer locked it.');
  expect([(await run(text)).results.unlock, repo.issue(1).locked]).toEqual(['skipped', true]);
});

const statusOf = (comments: { author: string; body: string }[]) =>
  comments
    .filter(({ author }) => author.endsWith('[bot]'))
    .map(({ author, body }) => `${author}: ${body.split('\n')[0].replace(/\(.*\)/, '')}`);

test("status-comment posts one comment, with the app's token under `on`, and updates it at the end", async () => {
  const { fake, repo, run } = await world();
  const { text, jobs } = await linted(`name: Triage
on:
  issues:
  status-comment: true
  github-app: { app-id: helper, private-key: "\${{ secrets.KEY }}" }
${CUSTOM_ENGINE}`);
  await run(text, { calls: [['noop', { message: 'All is well.' }]] }, { secrets: { KEY: 'a-private-key' } });
  expect(JSON.stringify(fake.writes[0].body)).toContain('has started on this issue.');
  expect(statusOf(repo.issue(1).comments)).toEqual(['helper[bot]: [Triage] finished.']);
  expect([jobs.activation.permissions, jobs.conclusion.permissions]).toEqual([{}, {}]);
});

test.each([
  ['status-comment: false', 'messages: { run-started: Hello. }'],
  ['status-comment: true', 'activation-comments: false'],
  ['status-comment: { issues: false }, reaction: { type: rocket, issues: false }', 'noop:'],
])('%s with %s writes nothing on an issue', async (on, policy) => {
  const { fake, run } = await world();
  const { text } = await linted(`on: { issues:, pull_request:, ${on} }\n${CUSTOM_ENGINE}\nsafe-outputs: { ${policy} }`);
  const { results, log } = await run(text);
  expect([results.agent, fake.writes, log.includes('not written')], log).toEqual(['success', [], false]);
});

test('a reaction and a status comment go to the places that are left, with the token under `on`', async () => {
  const { fake, starts } = await gated(
    '{ issues:, pull_request:, status-comment: { issues: false }, reaction: { issues: false }, github-token: "${{ github.token }}" }',
  );
  await starts(onPull('acme/shop'));
  expect(fake.writes.map(({ path, status }) => [path.split('/').at(-1), status])).toEqual([
    ['reactions', 201],
    ['comments', 201],
  ]);
});

test('a status comment reaches the pull request of a workflow_run', async () => {
  const { repo, run } = await world();
  const { text } = await linted(
    `on: { workflow_run: { workflows: [CI] } }\n${CUSTOM_ENGINE}\nsafe-outputs: { messages: { run-started: Started., run-failure: Over. } }`,
  );
  await run(
    text,
    {},
    { event: { name: 'workflow_run', payload: { workflow_run: { pull_requests: [{ number: 2 }] } } } },
  );
  expect(statusOf(repo.pull(2).comments)).toEqual(['github-actions[bot]: Over.']);
});
