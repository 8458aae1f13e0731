/** What real GitHub answers or demands, where a plain reading of its API would expect otherwise. */
import { describe, expect, test } from 'vitest';
import { GitHubError } from '../../src/lib/github/errors.js';
import { isKnownError } from '../../src/lib/github/known-errors.js';
import { buildSarif } from '../../src/outputs/scanning/create-code-scanning-alert.js';
import { oneType, receipt } from '../support/one-type.js';
import { PULL_REQUEST } from './code/agent-job.js';
import { setUp } from './code/set-up.js';

const WRITES = ({ write }) => write;

describe('without contents: write', () => {
  const permissions = { 'pull-requests': 'write' };

  test.each([
    ['resolve-pull-request-review-thread', { thread_id: 'PRRT_1' }],
    ['mark-pull-request-as-ready-for-review', { reason: 'The tests pass.' }],
    ['update-pull-request', { draft: false }],
  ])('%s fails, and asks for it', async (type, fields) => {
    const { fake, send } = await oneType(type);
    const token = fake.token({ permissions });
    expect(await send({ target: 2 }, fields, { token })).toMatchObject(receipt('failed', 'contents: write'));
  });

  test('an update keeps its title, and warns of the draft state', async () => {
    const { fake, repo, send } = await oneType('update-pull-request');
    const sent = await send({ target: 2 }, { title: 'Count', draft: false }, { token: fake.token({ permissions }) });
    expect(sent).toMatchObject({ status: 'applied', warnings: [expect.stringContaining('contents: write')] });
    expect(repo.pull(2)).toMatchObject({ title: 'Count', draft: true });
  });

  test('the draft field is offered only by a policy that asks for the permission', async () => {
    const { tool } = await oneType('update-pull-request');
    expect(tool({ target: 2 }).inputSchema.properties).not.toHaveProperty('draft');
    expect(tool({ target: 2, draft: true }).inputSchema.properties).toHaveProperty('draft');
  });
});

describe('assigning Copilot', () => {
  const permissions = { issues: 'write', 'pull-requests': 'write' };

  test("takes a user's token, and sends the model with the preview headers", async () => {
    const { fake, repo, send } = await oneType('assign-to-agent');
    const token = fake.token({ kind: 'user', permissions });
    expect((await send({ model: 'large' }, {}, { token })).status).toBe('applied');
    expect(repo.issue(1).agentAssignment).toEqual({ model: 'large' });
    expect(fake.writes[0].headers['graphql-features']).toBe(
      'issues_copilot_assignment_api_support,coding_agent_model_selection',
    );
  });

  test.each([
    ["an app's token", { kind: 'app' }, "nor can an app's token"],
    ['a narrow fine-grained token', { kind: 'user', fineGrained: true }, 'actions: write, contents: write'],
  ] as const)('fails with %s, and says what it takes', async (_name, caller, advice) => {
    const { fake, repo, send } = await oneType('assign-to-agent');
    const token = fake.token({ ...caller, permissions });
    expect(await send({}, {}, { token })).toMatchObject(receipt('failed', advice));
    expect(repo.issue(1).assignees).toEqual(['maintainer']);
  });

  test("to a new issue with an app's token is a warning", async () => {
    const { fake, send } = await oneType('create-issue');
    const fields = { title: 'Round once', body: 'Each line is rounded.' };
    expect(await send({ assignees: 'copilot' }, fields, { token: fake.token({ permissions }) })).toMatchObject({
      status: 'applied',
      warnings: [expect.stringContaining("nor can an app's token")],
    });
  });
});

test('a team that the token cannot see is explained, and the people are still requested', async () => {
  const { fake, repo, send } = await oneType('add-reviewer');
  const application = { token: fake.token({ permissions: { 'pull-requests': 'write' } }) };
  const teams = { team_reviewers: ['core'] };
  expect(await send({ target: 5 }, teams, application)).toMatchObject(receipt('failed', 'members: read'));
  expect(fake.writes).toHaveLength(1);
  expect(await send({ target: 5 }, { ...teams, reviewers: ['reviewer'] }, application)).toMatchObject({
    status: 'applied',
    warnings: [expect.stringContaining('members: read')],
  });
  expect(repo.pull(5)).toMatchObject({ reviewers: ['reviewer'], teamReviewers: [] });
});

describe('a new pull request that GitHub cannot resolve yet', () => {
  async function open(options: object, unresolvedWrites: number, more: object[] = []) {
    const { repo, apply, policy, clone, job } = await setUp(options);
    clone.write({ 'NOTES.md': 'Round once.\n' });
    const recording = await job.finish({ ...PULL_REQUEST, temporary_id: 'aw_pull' });
    const entries = [...recording.entries, ...more.map((value, index) => ({ line: index + 2, value, repairs: [] }))];
    repo.settings.unresolvedWrites = unresolvedWrites;
    const waits: number[] = [];
    const sleep = async (ms: number) => void waits.push(ms);
    const others = Object.fromEntries(more.map(({ type }) => [type, {}]));
    const { receipts } = await apply({ ...policy, ...others }, { ...recording, entries }, { sleep });
    return { pull: repo.pull(6), receipts, waits };
  }

  test.each([
    ['labels', ['bug']],
    ['assignees', ['maintainer']],
    ['reviewers', ['reviewer']],
  ])('gets its %s after a wait', async (key, names) => {
    const { pull, receipts, waits } = await open({ [key]: names }, 2);
    expect([pull[key], receipts[0].warnings, waits]).toEqual([names, undefined, [3000, 3000]]);
  });

  test.each([
    ['add-labels', 'labels', ['bug'], 'item_number'],
    ['add-reviewer', 'reviewers', ['reviewer'], 'pull_request_number'],
  ])('gets what a later %s item asks for', async (type, key, names, field) => {
    const { pull, receipts } = await open({}, 2, [{ type, [key]: names, [field]: 'aw_pull' }]);
    expect([pull[key], receipts[1].status]).toEqual([names, 'applied']);
  });

  test('is still delivered, with a warning, when the waits run out', async () => {
    const { receipts, waits } = await open({ reviewers: ['reviewer'] }, 99);
    expect(receipts).toMatchObject([{ status: 'applied', warnings: [expect.stringContaining('request the reviews')] }]);
    expect(waits).toHaveLength(5);
  });
});

test('a preview of a pull request with every follow-up has no warning', async () => {
  const options = { labels: ['bug'], reviewers: ['reviewer'], assignees: ['maintainer'], draft: false };
  const { apply, policy, clone, job } = await setUp({ ...options, 'auto-merge': true });
  clone.write({ 'NOTES.md': 'Round once.\n' });
  const { receipts } = await apply(policy, await job.finish(PULL_REQUEST), { staged: true });
  expect([receipts[0].status, receipts[0].warnings]).toEqual(['staged', undefined]);
});

test('an alert keeps its rule and fingerprint when the findings change order or wording', () => {
  const identities = (...alerts) =>
    JSON.parse(buildSarif(alerts, { name: 'Scanner', version: '1', workflowId: 'scan' })).runs[0].results.map(
      ({ ruleId, partialFingerprints }) => `${ruleId} ${partialFingerprints.primaryLocationLineHash}`,
    );
  const alert = (line: number, message: string) => ({ file: 'src/cart.js', line, severity: 'error', message });
  const [first, second, twin] = identities(alert(3, 'Unchecked.'), alert(8, 'Unused.'), alert(3, 'Slow.'));
  expect(identities(alert(8, 'Never used.'), alert(3, 'Not checked.'))).toEqual([second, first]);
  expect(new Set([first, second, twin]).size).toBe(3);
});

describe('an error is known by its status and a whole phrase', () => {
  test("in GitHub's words, and not in the request's", () => {
    const phrase = 'Repository was archived';
    const error = (status: number, message: string, answer: string) =>
      new GitHubError(message, { request: 'POST /repos/acme/shop/issues', status }, answer);
    const errors = [error(403, phrase, phrase), error(422, phrase, phrase), error(403, phrase, 'Forbidden')];
    expect(errors.map((one) => isKnownError(one, 'repositoryArchived'))).toEqual([true, false, false]);
  });

  test('so a branch named after drafts does not make a pull request ready', async () => {
    const { fake, apply, policy, clone, job } = await setUp({ 'fallback-as-issue': false });
    clone.write({ 'NOTES.md': 'Round once.\n' });
    const body = {
      message: 'Validation Failed',
      errors: [{ message: 'No commits between main and fix-draft-saving' }],
    };
    const at = ({ write, path }) => write && path.endsWith('/pulls');
    fake.inject({ at, fault: { status: 422, body } });
    const { receipts } = await apply(policy, await job.finish({ ...PULL_REQUEST, branch: 'fix-draft-saving' }));
    expect(receipts).toMatchObject([receipt('failed', 'No commits between')]);
    expect(fake.writes.filter(at)).toHaveLength(1);
  });

  test('so a repository named "archived" is not said to be archived', async () => {
    const { fake, send } = await oneType('create-issue');
    fake.addRepo('acme/archived');
    const fields = { title: 'Round once', body: 'Each line is rounded.' };
    const { reason } = await send({ 'target-repo': 'acme/archived' }, fields, {
      token: fake.token({ permissions: {} }),
    });
    expect(reason).toContain('issues: write');
    expect(reason).not.toContain('read-only');
  });

  test('so a repository that is locked for migration fails the run, and a locked conversation does not', async () => {
    const { fake, apply, send } = await oneType('add-comment');
    fake.inject({ at: WRITES, fault: { status: 403, body: { message: 'Repository has been locked for migration' } } });
    const issue = { type: 'create-issue', title: 'Round once', body: 'Each line is rounded.' };
    expect(await apply({ 'create-issue': {} }, [issue])).toMatchObject({
      ok: false,
      receipts: [receipt('failed', 'acme/shop is locked')],
    });
    const body = { message: 'Unable to create comment because issue is locked.' };
    fake.inject({ at: WRITES, fault: { status: 403, body } });
    expect(await send({}, { body: 'The quantity is ignored.' })).toMatchObject(receipt('skipped', 'locked'));
  });
});
