import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { describeEvent } from '../../../src/lib/run-context/event.js';
import { permissionsFor } from '../../../src/policy/policy.js';
import { render } from '../../support/render.js';
import { policyOf } from '../../support/scenario.js';
import { scratch } from '../../support/scratch.js';
import { agentJob } from '../code/agent-job.js';
import { COMMENT, comment, POLICY, postsReview, pullRun, submit } from './pull-run.js';

const statuses = ({ receipts }) => receipts.map(({ status }) => status);
const numbered = (edit = (line: number) => `line ${line}`) =>
  `${Array.from({ length: 40 }, (_, index) => edit(index + 1)).join('\n')}\n`;

test('comments and the verdict are one review, and a line outside the diff goes in its body', async () => {
  const { fake, pull, threads, apply } = await pullRun();
  const result = await apply([comment(3), submit(), comment(12), comment(5, { start_line: 2, path: './src/cart.js' })]);
  expect(statuses(result)).toEqual(Array(4).fill('applied'));
  expect(fake.writes).toHaveLength(1);
  expect(pull.reviews).toMatchObject([{ state: 'CHANGES_REQUESTED' }]);
  expect(pull.reviews[0].body).toMatch(
    /^Not yet\.\n[\s\S]*`src\/cart\.js`, line 12\*\*\n\nAbout line 12\.\n\n> Generated/,
  );
  expect(threads()).toMatchObject([
    { line: 3, startLine: null, side: 'RIGHT' },
    { line: 5, startLine: 2 },
  ]);
  expect(result.receipts.map(({ id }) => id)).toEqual(Array(4).fill(pull.reviews[0].id));
  expect(result.receipts.map(({ warnings }) => warnings?.[0])).toEqual([
    undefined,
    undefined,
    expect.stringContaining('the line is not in the diff'),
    undefined,
  ]);
});

test('every kind of anchor is judged before GitHub sees it', async () => {
  const { fake, repo, apply } = await pullRun();
  repo.commit('main', { 'long.txt': numbered(), 'gone.txt': 'one\n' });
  const long = numbered((line) => (line === 5 ? 'five\nand\nmore' : line === 30 ? 'thirty' : `line ${line}`));
  const pull = repo.addPull({ files: { 'long.txt': long, 'gone.txt': null, 'logo.png': Buffer.from([0, 1, 2]) } });
  const cases = [
    [{ line: 10, start_line: 2 }, undefined],
    [{ line: 6, start_line: 6 }, undefined],
    [{ line: 27, side: 'left' }, undefined],
    [{ line: 1, side: 'LEFT', path: 'gone.txt' }, undefined],
    [{ line: 27 }, 'not in the diff'],
    [{ line: 10, side: 'LEFT' }, 'not in the diff'],
    [{ line: 1, path: 'gone.txt' }, 'not in the diff'],
    [{ line: 32, start_line: 5 }, 'one hunk'],
    [{ line: 1, path: 'logo.png' }, 'no diff'],
    [{ line: 1, path: 'README.md' }, 'does not change'],
  ] as const;
  const items = cases.map(([anchor]) => comment(1, { path: 'long.txt', ...anchor }));
  const { receipts } = await apply(items, { [COMMENT]: { max: 10, target: pull.number } });
  expect(receipts.map(({ status, warnings = [] }) => [status, warnings.find((one) => one.includes('body'))])).toEqual(
    cases.map(([, why]) => ['applied', why && expect.stringContaining(why)]),
  );
  expect(fake.writes).toHaveLength(1);
  expect(pull.threads).toHaveLength(4);
  expect(pull.reviews[0].state).toBe('COMMENTED');
});

test("the policy's side is the default, and a range must not run backwards", async () => {
  const { threads, apply } = await pullRun();
  const items = [comment(3), comment(4, { side: 'RIGHT' }), comment(2, { start_line: 3 })];
  const { receipts } = await apply(items, { [COMMENT]: { max: 5, side: 'LEFT' } });
  expect(threads().map(({ side }) => side)).toEqual(['LEFT', 'RIGHT']);
  expect(receipts[2]).toMatchObject({ status: 'rejected', reason: expect.stringContaining('"start_line" (3)') });
});

test('after a push, the review is on the commit that the agent read, and is judged by that diff', async () => {
  const { fake, repo, pull, read, threads, apply } = await pullRun();
  repo.settings.private = true;
  repo.commit('feature', { 'src/cart.js': repo.readFile('main', 'src/cart.js').replace('=== 0', '< 1') });
  const token = fake.token({ permissions: permissionsFor(policyOf(POLICY).rules) });
  await apply([comment(3), comment(12), submit()], POLICY, { token });
  expect(fake.writes).toHaveLength(1);
  expect(pull.reviews).toMatchObject([{ commitId: read, body: expect.stringContaining('About line 12') }]);
  expect(threads()).toMatchObject([{ line: 3, commitId: read }]);
});

test.each([
  ['feature', 'read'],
  ['main', 'pushed'],
  ['ready', 'pushed'],
  [undefined, 'pushed'],
])("after a comment's event, with %s checked out, the review is on the commit that was %s", async (branch, which) => {
  const { repo, pull, read, apply } = await pullRun();
  const dir = scratch();
  if (branch) execFileSync('git', ['clone', '--quiet', '--branch', branch, repo.gitDir, dir]);
  const run = { event: describeEvent('issue_comment', { issue: { number: 2, pull_request: {} } }) };
  const job = agentJob(dir, POLICY, run);
  await job.call(comment(3));
  await job.call(submit());
  const pushed = repo.commit('feature', { 'NOTES.md': 'Later.\n' });
  await apply(await job.finish(), POLICY, { run });
  expect(pull.reviews).toMatchObject([{ commitId: { read, pushed }[which] }]);
});

test('a token that cannot read the older diff still posts on the older commit', async () => {
  const { fake, repo, read, threads, apply } = await pullRun();
  repo.settings.private = true;
  repo.commit('feature', { 'NOTES.md': 'Later.\n' });
  await apply([comment(3), comment(12)], POLICY, { token: fake.token({ permissions: { 'pull-requests': 'write' } }) });
  expect(threads()).toMatchObject([{ line: 3, commitId: read }]);
});

test('with no diff to go by, an anchor that GitHub refuses moves them all into the body', async () => {
  const { fake, pull, threads, apply } = await pullRun();
  fake.inject({ at: ({ path }) => path.endsWith('/files'), fault: 'error-before', times: 9 });
  const result = await apply([comment(3), comment(12), submit()]);
  expect(statuses(result)).toEqual(Array(3).fill('applied'));
  expect(threads()).toEqual([]);
  expect(pull.reviews).toMatchObject([
    { state: 'CHANGES_REQUESTED', body: expect.stringMatching(/line 3\..*line 12\./s) },
  ]);
});

test('when the commit was force-pushed away, the comments go in the body and nothing is approved', async () => {
  const { pull, eventAt, apply } = await pullRun();
  const run = { event: eventAt('a'.repeat(40)) };
  const { receipts } = await apply([submit({ event: 'APPROVE' }), comment(3)], POLICY, { run });
  expect(receipts).toMatchObject([
    { status: 'failed', reason: expect.stringContaining('Not approved') },
    { status: 'applied' },
  ]);
  expect(pull.reviews).toMatchObject([{ state: 'COMMENTED', body: expect.stringMatching(/aaaaaaa.*About line 3/s) }]);
});

test('what the body cannot hold follows in a further review, untruncated', async () => {
  const { pull, apply } = await pullRun();
  const bodies = ['a', 'b', 'c'].map((letter) => `${letter} `.repeat(15_000).trim());
  const items = [submit(), ...bodies.map((body) => comment(12, { body }))];
  expect(statuses(await apply(items))).toEqual(Array(4).fill('applied'));
  expect(statuses(await apply(items, POLICY, { run: { attempt: 2 } }))).toEqual(Array(4).fill('already-applied'));
  expect(pull.reviews.map(({ body }) => bodies.filter((one) => body.includes(one)).length)).toEqual([2, 1]);
});

test('a path stays text in the body', async () => {
  const { pull, apply } = await pullRun();
  await apply([comment(1, { path: 'a`\n\n@maintainer <img src=x> fixes #1 `' })]);
  expect(render(pull.reviews[0].body)).toMatchObject({ mentions: [], closings: [] });
  expect(render(pull.reviews[0].body).elements).not.toContain('img');
});

test('any other refusal fails every item, and posts nothing', async () => {
  const { fake, pull, apply } = await pullRun();
  fake.inject({ at: postsReview, fault: { status: 422, body: { message: 'Unprocessable Entity' } } });
  const result = await apply([comment(3), submit()]);
  expect([statuses(result), result.ok, pull.reviews]).toEqual([['failed', 'failed'], false, []]);
});

test('a lost reply to an amended review posts it once, and keeps its warnings', async () => {
  const { fake, pull, apply } = await pullRun();
  pull.author = 'github-actions[bot]';
  fake.inject({ at: (request) => postsReview(request) && request.body?.event === 'COMMENT', fault: 'drop-after' });
  const { receipts } = await apply([comment(12), submit()]);
  expect(receipts).toMatchObject([
    { status: 'applied', warnings: [expect.stringContaining("review's body")] },
    { status: 'applied', warnings: [expect.stringContaining('Posted as COMMENT')] },
  ]);
  expect(pull.reviews).toHaveLength(1);
});

test('a re-run posts only what the first attempt lacked, and a pasted marker does not count', async () => {
  const { pull, threads, apply } = await pullRun();
  await apply([comment(3), comment(12), comment(4)]);
  const items = [submit(), comment(3), comment(12), comment(4), comment(5)];
  const again = await apply(items, POLICY, { run: { attempt: 2 } });
  expect(statuses(again)).toEqual(['applied', ...Array(3).fill('already-applied'), 'applied']);
  expect(threads().map(({ line }) => line)).toEqual([3, 4, 5]);
  pull.reviews[1].author = 'visitor';
  expect(statuses(await apply([submit()], POLICY, { run: { attempt: 3 } }))).toEqual(['applied']);
});

test('each pull request gets its own review, however its repository is spelt', async () => {
  const { repo, apply } = await pullRun();
  const items = [
    comment(3, { pull_request_number: 2 }),
    comment(4, { pull_request_number: 5, path: 'docs/guide.md' }),
    comment(4, { pull_request_number: 2, repo: 'Acme/Shop' }),
  ];
  await apply(items, { [COMMENT]: { max: 5, target: '*' } });
  expect([2, 5].map((number) => repo.pull(number).reviews.length)).toEqual([1, 1]);
});

test('a manual run reviews the configured pull request, and fails clearly with none', async () => {
  const { pull, read, apply } = await pullRun();
  const run = { event: describeEvent('workflow_dispatch', {}) };
  expect((await apply([comment(3)], POLICY, { run })).receipts[0].reason).toContain('Set the policy\'s "target"');
  await apply([comment(3)], { [COMMENT]: { target: 2 } }, { run });
  expect(pull.reviews).toMatchObject([{ commitId: read }]);
});

test('a preview says which comments would move', async () => {
  const { fake, apply } = await pullRun();
  const { receipts } = await apply([comment(3), comment(12)], POLICY, { staged: true });
  expect(receipts).toMatchObject([
    { status: 'staged', preview: { requests: ['POST /repos/acme/shop/pulls/2/reviews'] } },
    { status: 'staged', warnings: [expect.stringContaining('not in the diff')] },
  ]);
  expect(fake.writes).toEqual([]);
});
