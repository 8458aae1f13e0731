import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { runCli } from '../../../src/entry/commands/all-commands.js';
import { withTrailer } from '../../../src/lib/github/markers/marker.js';
import { expire } from '../../../src/operations/expire/expire.js';
import { expireSummary } from '../../../src/operations/expire/report.js';
import { runAction, runnerEnvironment, workflowCommands } from '../../support/run-action.js';
import { RUN, scenario } from '../../support/scenario.js';

const DAY = 86_400_000;
const author = 'github-actions[bot]';
const body = withTrailer('Old news.', [{ key: 'a', expires: '2020-01-01T00:00:00.000Z' }]);

async function world() {
  const { fake, repo, apply } = await scenario();
  const run = ({ token = fake.token(), ...settings } = {}) =>
    expire({ run: RUN, connection: { token, apiUrl: fake.url }, sleep: async () => {}, ...settings });
  return { fake, repo, apply, run };
}

test('closes what apply created once it has expired, and only once', async () => {
  const { fake, repo, apply, run } = await world();
  const items = ['create-issue', 'create-discussion'].map((type) => ({ type, title: 'Report', body: 'All is well.' }));
  await apply({ 'create-issue': { expires: '2d' }, 'create-discussion': { expires: 2 } }, items);
  expect((await run({ now: Date.now() + DAY })).receipts).toEqual([]);
  const now = Date.now() + 3 * DAY;
  expect(await run({ now })).toMatchObject({ ok: true, receipts: [{ number: 6 }, { number: 7 }] });
  const comments = [{ body: expect.stringContaining('expired on') }];
  expect(repo.issue(6)).toMatchObject({ state: 'closed', stateReason: 'not_planned', comments });
  expect(repo.discussion(7)).toMatchObject({ state: 'closed', stateReason: 'outdated', comments });
  const writes = fake.writes.length;
  expect((await run({ now })).receipts).toEqual([]);
  expect(fake.writes).toHaveLength(writes);
});

test("takes gh-aw's marker, but no unticked box, no visitor's copy and no copy in code", async () => {
  const { repo, run } = await world();
  const ghAw = (box) => `Text\n\n> - [${box}] expires <!-- gh-aw-expires: 2020-01-01T00:00:00.000Z --> on Jan 1 UTC`;
  const pull = repo.addPull({ author, body: ghAw('x') });
  repo.addIssue({ author, body: ghAw(' ') });
  repo.addIssue({ body });
  repo.addDiscussion({ author: 'github-actions', body });
  repo.addIssue({ author, body: `\`\`\`\n${body}\n\`\`\`` });
  expect((await run()).receipts).toMatchObject([{ kind: 'pull-request', number: pull.number, status: 'applied' }]);
  expect(pull.state).toBe('closed');
});

test('finds an expired item behind more than 1,000 newer ones', async () => {
  const { repo, run } = await world();
  const createdAt = '2020-01-01T00:00:00Z';
  const old = [repo.addIssue({ author, body, createdAt }), repo.addDiscussion({ author, body, createdAt })];
  for (let n = 0; n < 1050; n++) repo.addDiscussion({ author });
  for (let n = 0; n < 1150; n++) repo.addIssue({ author });
  await run();
  expect(old.map(({ state }) => state)).toEqual(['closed', 'closed']);
});

test('goes on after a failure, closes a locked one, and leaves a reopened one', async () => {
  const { fake, repo, run } = await world();
  const [, issue] = [repo.addPull({ author, body }), repo.addIssue({ author, body })];
  repo.addIssue({ author, body, locked: true });
  const result = await run({ token: fake.token({ permissions: { issues: 'write' } }) });
  expect(result.receipts.map(({ status }) => status)).toEqual(['failed', 'applied', 'applied']);
  expect(result.ok).toBe(false);
  expect(expireSummary(result)).toContain('pull-requests: write');
  Object.assign(issue, { state: 'open', stateReason: 'reopened' });
  expect((await run()).receipts.map(({ status }) => status)).toEqual(['applied', 'skipped']);
  expect(issue.state).toBe('open');
});

test('only warns where the token cannot read discussions', async () => {
  const { fake, repo, run } = await world();
  repo.settings.private = true;
  const result = await run({ token: fake.token({ permissions: { issues: 'write' } }) });
  expect(result).toMatchObject({ ok: true, warnings: [expect.stringContaining('discussions: write')] });
});

test.each(['error-before', 'error-after', 'drop-after'])('comments once after %s at each request', async (fault) => {
  for (let at = 1, hits = 1; hits > 0; at++) {
    const { fake, repo, run } = await world();
    const due = [repo.addIssue({ author, body }), repo.addDiscussion({ author, body })];
    const injection = fake.inject({ at, fault });
    expect((await run()).ok).toBe(true);
    for (const one of due) expect([one.state, one.comments.length]).toEqual(['closed', 1]);
    hits = injection.hits;
  }
});

test('the command previews without a write, and asks for a token', async () => {
  const { fake, repo } = await world();
  repo.addIssue({ author, body, title: 'Report' });
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  const io = { stdout, stderr, interruption: () => new AbortController().signal };
  const args = ['expire', '--repo', 'acme/shop', '--api-url', fake.url, '--staged'];
  expect(await runCli(args, { ...io, env: { GITHUB_TOKEN: fake.token() } })).toBe(0);
  expect(String(stdout.read())).toBe(
    'Would close issue acme/shop#6 "Report", due on 2020-01-01.\n1 item due, 0 closed.\n',
  );
  expect(fake.writes).toEqual([]);
  expect(await runCli(args, { ...io, env: {} })).toBe(2);
  expect(String(stderr.read())).toContain('GITHUB_TOKEN');
});

test('the action previews, closes in the repository that it is given, and fails where it may not', async () => {
  const { fake } = await world();
  const issue = fake.addRepo('acme/app').addIssue({ author, body, title: '::error::Report' });
  const step = (inputs) =>
    runAction(
      'actions/expire',
      { repo: 'acme/app', 'github-token': fake.token(), ...inputs },
      { env: runnerEnvironment(fake) },
    );
  const preview = await step({ staged: 'true' });
  expect(preview).toMatchObject({
    code: 0,
    outputs: { 'closed-count': '0' },
    summary: expect.stringContaining('Would close'),
  });
  const denied = await step({ 'github-token': fake.token({ permissions: { issues: 'read' } }) });
  expect(denied).toMatchObject({ code: 1, stdout: expect.stringContaining('issues: write') });
  expect(issue.state).toBe('open');
  const closed = await step({});
  expect([closed.code, closed.outputs, workflowCommands(closed.stdout), issue.state]).toEqual([
    0,
    { 'closed-count': '1' },
    [],
    'closed',
  ]);
});
