import { describe, expect, it } from 'vitest';
import { workflowCommands } from '../../support/run-action.js';
import { ended, runUnder, shown } from './run.js';

const MESSAGES = { 'run-started': 'Started', 'run-success': 'Done', 'run-failure': 'It {status}' };
const SHORT = "Not all was done as asked. The run's summary has the details.\n\n";
const issue = (title: string) => ({ type: 'create-issue', title, body: 'Text' });
const NOOP = { type: 'noop', message: 'All is well' };
const FAILED = { agent: ended('failure') };

describe('the status comment', () => {
  it.each([
    ['issues', { issue: { number: 1 } }, 'issue'],
    ['issue_comment', { issue: { number: 2, pull_request: {} } }, 'pull request comment'],
    ['discussion', { discussion: { number: 3 } }, 'discussion'],
  ])('is posted on %s, and edited at the end', async (name, payload, type) => {
    const messages = { ...MESSAGES, 'run-started': '[{workflow_name}]({run_url}) reads this {event_type} {other}' };
    const { repo, activate, conclude } = await runUnder({ messages }, { name, payload });
    const comments = () => shown([repo.issue(1), repo.pulls[0], repo.discussions[0]].flatMap((one) => one.comments));
    await activate();
    expect(comments()).toEqual([`[Triage](https://github.com/acme/shop/actions/runs/500) reads this ${type} {other}`]);
    const { code, stdout } = await conclude();
    expect(stdout).toContain('has no placeholder {other}');
    expect([code, workflowCommands(stdout), comments()]).toEqual([0, ['warning'], ['Done']]);
  });

  it.each([
    [FAILED, 'It failed'],
    [{ agent: ended('cancelled') }, 'It was cancelled'],
    [{ check: ended('success'), agent: ended('skipped') }, 'It was skipped'],
    [
      { write: ended('success', { line: 1, type: 'report-incomplete', status: 'applied' }) },
      'It could not finish its task',
    ],
  ])('follows the results of the jobs (%#)', async (jobs, text) => {
    const { repo, activate, conclude } = await runUnder({ messages: MESSAGES });
    await activate();
    await conclude(jobs);
    expect(shown(repo.issue(1).comments)).toEqual([text]);
  });

  it.each([
    ['the policy has no message', {}, {}],
    ['the run is staged', { messages: MESSAGES, staged: true }, {}],
    ['only a failure has a message', { messages: { 'run-failure': 'Failed' } }, {}],
    [
      'the run was not activated',
      { messages: MESSAGES },
      { activation: { result: 'success', outputs: { activated: 'false' } } },
    ],
    ['the agent was skipped', { messages: MESSAGES }, { agent: ended('skipped') }],
  ])('is not written when %s', async (_, policy, jobs) => {
    const { fake, conclude } = await runUnder(policy);
    const { code, stdout } = await conclude(jobs);
    expect([code, workflowCommands(stdout), fake.writes]).toEqual([0, [], []]);
  });

  it("follows up the start comment even with another identity's token", async () => {
    const { fake, repo, activate, conclude } = await runUnder({ messages: { 'run-started': 'Started' } });
    await activate();
    await conclude({}, fake.token({ login: 'reporter[bot]' }));
    expect(shown(repo.issue(1).comments)).toEqual(['Started', expect.stringMatching(/\) finished\.$/)]);
  });

  it('is only a warning where it cannot be written', async () => {
    const { fake, conclude } = await runUnder({ messages: MESSAGES });
    const { code, stdout } = await conclude({}, fake.token({ permissions: {} }));
    expect([code, stdout]).toEqual([0, expect.stringMatching(/::warning::The status comment was not written.*issues/)]);
  });
});

describe('the receipts', () => {
  const policy = {
    'create-issue': { max: 3 },
    'add-comment': {},
    messages: { ...MESSAGES, 'issue-created': 'Opened #{item_number}', 'detection-failure': 'Stopped' },
  };

  it('show what was created, and name what failed', async () => {
    const { fake, repo, write, conclude } = await runUnder(policy);
    fake.inject({ at: ({ body }) => body?.title === 'B', fault: { status: 422, body: { message: 'No' } } });
    const items = ['A', 'B', 'C', 'D'].map(issue);
    await conclude({ summary: await write(items, 'noop'), create_issue: await write(items, 'create-issue') });
    expect(shown(repo.issue(1).comments)).toEqual([
      `It failed\n\nOpened #6\n\nOpened #7\n\n${SHORT}- \`create-issue\` failed.\n- A request was rejected.`,
    ]);
  });

  it.each([
    [[], 'It recorded no output'],
    [[NOOP], 'Done'],
  ])('distinguish no output from a noop', async (items, text) => {
    const { repo, write, conclude } = await runUnder(policy);
    await conclude({ first: await write(items, 'add-comment'), summary: await write(items, 'noop') });
    expect(shown(repo.issue(1).comments)).toEqual([text]);
  });

  it('show what threat detection held back, though a report was made', async () => {
    const { repo, write, conclude } = await runUnder(policy);
    const summary = await write(
      [{ type: 'missing-tool', reason: 'No Docker' }, issue('A'), issue('B')],
      'missing-tool',
    );
    await conclude({ summary, detection: ended('failure'), create_issue: ended('skipped') });
    expect(shown(repo.issue(1).comments)).toEqual([
      `Stopped\n\n${SHORT}- \`create-issue\` has no receipt from the job that applies it (2 times).`,
    ]);
  });

  it('do not report a fallback or a preview as the requested write', async () => {
    const messages = { 'pull-request-created': 'Pull {item_url}', 'commit-pushed': 'Pushed {short_sha}' };
    const { repo, conclude } = await runUnder({ messages: { ...messages, 'run-success': 'Done' } });
    const url = 'https://github.com/acme/shop/issues/9';
    const pull = { type: 'create-pull-request', status: 'applied', url };
    const receipts = [
      { ...pull, kind: 'issue', fallback: 'issue' },
      { ...pull, status: 'staged', url: undefined },
      { ...pull, kind: 'pull-request', status: 'already-applied' },
      { type: 'push-to-pull-request-branch', status: 'applied', url, data: { commit: 'abcdef0123' } },
    ];
    await conclude({ write: ended('success', ...receipts.map((one, index) => ({ line: index + 1, ...one }))) });
    expect(shown(repo.issue(1).comments)).toEqual([
      `Done\n\nPull ${url}\n\nPushed abcdef0\n\n${SHORT}- \`create-pull-request\` fell back to [this issue](${url}).\n- \`create-pull-request\` was only previewed.`,
    ]);
  });
});

describe('a re-run', () => {
  it("replaces an earlier attempt's failure, even with no message for a success", async () => {
    const { repo, env, conclude } = await runUnder({ messages: { 'run-failure': 'Failed' } });
    await conclude(FAILED);
    env.GITHUB_RUN_ATTEMPT = '2';
    await conclude();
    expect(shown(repo.issue(1).comments)).toEqual([expect.stringMatching(/\) finished\.$/)]);
  });

  it('with append-only-comments ends in the true status, and repeats none', async () => {
    const { fake, repo, env, activate, conclude } = await runUnder({
      messages: { ...MESSAGES, 'append-only-comments': true },
    });
    await activate();
    for (const [index, jobs] of [FAILED, FAILED, {}, FAILED].entries()) {
      env.GITHUB_RUN_ATTEMPT = String(index + 1);
      await conclude(jobs);
    }
    expect(shown(repo.issue(1).comments)).toEqual(['Started', 'It failed', 'Done', 'It failed']);
    expect(fake.writes.filter(({ method }) => method !== 'POST')).toEqual([]);
  });

  it("posts once after a lost reply, and leaves another run's comment alone", async () => {
    const { fake, repo, env, conclude } = await runUnder({ messages: MESSAGES });
    const fault = fake.inject({ at: ({ write }) => write, fault: 'drop-after' });
    await conclude(FAILED);
    env.GITHUB_RUN_ID = '501';
    await conclude();
    expect([fault.hits, shown(repo.issue(1).comments)]).toEqual([1, ['It failed', 'Done']]);
  });
});
