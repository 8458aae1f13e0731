import { expect, test } from 'vitest';
import { runnerEnvironment } from '../support/run-action.js';
import { runCli } from '../support/shipped.js';
import { CUSTOM_ENGINE, linted, type Plan, world } from './project.js';

type Call = NonNullable<Plan['calls']>[number];

const ISSUE: Call = ['create_issue', { title: 'Round once', body: 'Each line is rounded.', temporary_id: 'aw_round' }];
const COMMENT: Call = ['add_comment', { body: 'The quantity is ignored.' }];
const REFERRING: Call = ['add_comment', { body: 'Tracked in #aw_round.' }];
const workflow = async (policy: string, more = '') =>
  (await linted(`${CUSTOM_ENGINE}\n${more}\nsafe-outputs:\n${policy.trim().replace(/^/gm, '  ')}`)).text;

test('a temporary id flows from one write job to the next, whatever the order of the calls', async () => {
  const { fake, repo, run } = await world();
  const { jobs, log } = await run(await workflow('add-comment:\ncreate-issue:'), { calls: [REFERRING, ISSUE] });
  expect(repo.issue(1).comments.at(-1).body, log).toMatch(/^Tracked in #6\./);
  expect(fake.writes.map(({ token }) => token)).toEqual([jobs.create_issue.token, jobs.add_comment.token]);
});

test('a later job that has the permissions applies the types that use its ids, and only in such a run', async () => {
  const text = await workflow('create-issue:\nupdate-issue:\ncreate-discussion:\nadd-comment:');
  const talk: Call = ['create_discussion', { title: 'Rounding', body: 'See #aw_round.', temporary_id: 'aw_talk' }];
  const [citing, plain] = [await world(), await world()];
  const update: Call = ['update_issue', { body: 'Discussed in #aw_talk.' }];
  const { results, log } = await citing.run(text, { calls: [update, talk, ISSUE, REFERRING] });
  expect(results, log).toMatchObject({ create_issue: 'skipped', create_discussion: 'success', add_comment: 'success' });
  expect(citing.repo.discussion(7).body).toMatch(/^See #6\./);
  expect(citing.repo.issue(1).body).toContain('Discussed in #7.');
  expect(citing.repo.issue(1).comments.at(-1).body).toMatch(/^Tracked in #6\./);

  const { jobs } = await plain.run(text, { calls: [talk, ISSUE] });
  expect(plain.fake.writes.map(({ token }) => token)).toEqual([jobs.create_issue.token, jobs.create_discussion.token]);
});

test("otherwise an item that uses a later job's id fails, and a replay writes it without repeating the rest", async () => {
  const { fake, repo, run } = await world();
  const policy = 'create-issue:\ncreate-discussion: { fallback-to-issue: false }';
  const calls: Call[] = [
    ['create_discussion', { title: 'Rounding', body: 'Where should it happen?', temporary_id: 'aw_talk' }],
    ['create_issue', { title: 'Round once', body: 'See #aw_talk.' }],
  ];
  const { results, artifacts } = await run(await workflow(policy, 'name: Triage'), { calls });
  expect(results).toMatchObject({ create_issue: 'failure', create_discussion: 'success' });
  const env = { ...runnerEnvironment(fake), GITHUB_TOKEN: fake.token(), SAFE_OUTPUTS_CONFIG: policy };
  const { stdout } = await runCli(['replay', artifacts.get('safe-outputs'), '--live', '--json'], { env });
  expect(JSON.parse(stdout).receipts).toMatchObject([{ status: 'already-applied' }, { status: 'applied' }]);
  expect(repo.issue(7).body).toMatch(/^See #6\./);
});

test('a job still runs when an earlier write job is skipped', async () => {
  const { repo, run } = await world();
  const text = await workflow(
    'create-issue:\nadd-comment:',
    `jobs:
  announce:
    needs: add_comment
    steps: [{ run: 'echo "$URL"', env: { URL: "\${{ needs.add_comment.outputs.comment_url }}" } }]
  after_issue: { needs: create_issue, steps: [{ run: date }] }
  after_all: { needs: safe_outputs, steps: [{ run: date }] }`,
  );
  const { results, jobs, log } = await run(text, { calls: [COMMENT] });
  expect(results, log).toMatchObject({
    create_issue: 'skipped',
    add_comment: 'success',
    announce: 'success',
    after_issue: 'skipped',
    after_all: 'success',
  });
  expect(repo.issue(1).comments.at(-1).body).toMatch(/^The quantity is ignored\./);
  expect(jobs.announce.log).toContain('/issues/1#issuecomment-');
});

test('a write job that fails does not stop the next', async () => {
  const { repo, run } = await world();
  const text = await workflow(
    'create-issue: { github-token: "${{ secrets.WEAK }}" }\nadd-comment:',
    'jobs: { after_all: { needs: safe_outputs, steps: [{ run: date }] } }',
  );
  const { results } = await run(text, { calls: [ISSUE, COMMENT] }, { secrets: { WEAK: 'not-a-known-token' } });
  expect(results).toMatchObject({ create_issue: 'failure', add_comment: 'success', after_all: 'skipped' });
  expect(repo.issue(1).comments).toHaveLength(2);
});

test('an unmet min fails the run, though nothing was recorded', async () => {
  const { run } = await world();
  const { results, log } = await run(await workflow('add-comment: { min: 1 }'));
  expect(results.add_comment, log).toBe('failure');
});

test("each type writes with its own token, and no other job sees it or the app's key", async () => {
  const { fake, repo, run } = await world();
  const secrets = { PAT: fake.token({ login: 'maintainer' }), APP_KEY: 'the-key-of-the-app' };
  const text = await workflow(`github-app: { app-id: helper, private-key: "\${{ secrets.APP_KEY }}" }
create-issue: { github-token: "\${{ secrets.PAT }}" }
add-comment:`);
  const { jobs, log } = await run(text, { calls: [ISSUE, COMMENT] }, { secrets });
  expect([repo.issue(6).author, repo.issue(1).comments.at(-1).author], log).toEqual(['maintainer', 'helper[bot]']);
  const holders = (secret: string) => Object.keys(jobs).filter((name) => JSON.stringify(jobs[name]).includes(secret));
  expect([holders(secrets.PAT), holders(secrets.APP_KEY)]).toEqual([['create_issue'], ['add_comment']]);
});

const APPROVAL = 'create-issue: { environment: review }\nadd-comment:';

test('only the type with an environment waits, with its preview in the summary, and a refusal writes nothing', async () => {
  const { repo, run } = await world();
  const asked: unknown[] = [];
  const approve = (environment, ended) => {
    asked.push([environment, repo.issue(1).comments.length, ended.summary.summary.includes('Each line is rounded.')]);
    return false;
  };
  const issue: Call = ['create_issue', { title: 'Round once', body: 'Each line is rounded.' }];
  const { results, log } = await run(await workflow(APPROVAL), { calls: [issue, COMMENT] }, { approve });
  expect(asked, log).toEqual([['review', 2, true]]);
  expect(results).toMatchObject({
    create_issue: 'failure',
    add_comment: 'success',
    add_comment_after_approval: 'skipped',
  });
  expect(repo.issues.map(({ title }) => title)).not.toContain('Round once');
});

test('a comment that may refer to what waits for approval waits too', async () => {
  const { repo, run } = await world();
  const { results, log } = await run(await workflow(APPROVAL), { calls: [ISSUE, REFERRING] });
  expect(results, log).toMatchObject({ add_comment: 'skipped', add_comment_after_approval: 'success' });
  expect(repo.issue(1).comments.map(({ body }) => body.split('\n')[0])).toEqual(['I see this too.', 'Tracked in #6.']);
});

const NOTIFY = `jobs:
  notify-team:
    inputs: { message: { required: true } }
    steps: [{ run: 'cat "$GH_AW_AGENT_OUTPUT"' }]`;

test('a custom job runs only when its type was recorded, and gets its own clean items', async () => {
  const { run } = await world();
  const text = await workflow(`create-issue:\n${NOTIFY}`);
  expect((await run(text, { calls: [ISSUE] })).results.notify_team).toBe('skipped');
  const { results, jobs, log } = await run(text, { calls: [['notify_team', { message: 'Hi @all' }]] });
  expect(results, log).toMatchObject({ create_issue: 'skipped', notify_team: 'success' });
  expect(jobs.notify_team.log).toContain('{"items":[{"type":"notify_team","message":"Hi `@all`"}]');
});

test('threat detection reads the recording before any write, and its failure stops them all', async () => {
  const { fake, repo, run } = await world();
  const text = await workflow(`add-comment:
threat-detection:
  steps: [{ run: '! grep -q casino "$SAFE_OUTPUTS_RECORDING/outputs.jsonl"' }]
${NOTIFY}`);
  const stopped = await run(text, { calls: [COMMENT, ['notify_team', { message: 'Visit the casino.' }]] });
  expect(stopped.results).toMatchObject({ detection: 'failure', add_comment: 'skipped', notify_team: 'skipped' });
  expect(fake.writes).toEqual([]);

  const passed = await run(text, { calls: [COMMENT] });
  expect(passed.results, passed.log).toMatchObject({ detection: 'success', add_comment: 'success' });
  expect(repo.issue(1).comments).toHaveLength(2);
});
