import { describe, expect, it } from 'vitest';
import { runAction, runnerEnvironment, workflowCommands } from '../../support/run-action.js';
import { scenario } from '../../support/scenario.js';

const issue = (fields: object = {}) => ({
  name: 'issues',
  payload: { issue: { number: 1, title: 'The total', body: 'It is wrong.', ...fields } } as object,
});
const comment = (body: string) => ({
  name: 'issue_comment',
  payload: { issue: { number: 1, title: 'The total', body: '/fix' }, comment: { id: 101, body } },
});

async function world() {
  const { fake, repo } = await scenario();
  Object.assign(repo.collaborators, { keeper: 'maintain', sorter: 'triage' });
  const activate = (inputs: Record<string, string> = {}, event = issue(), actor = 'maintainer') =>
    runAction(
      'actions/activate',
      { 'github-token': fake.token({ permissions: {} }), ...inputs },
      { env: { ...runnerEnvironment(fake, event), GITHUB_ACTOR: actor } },
    );
  return { fake, repo, activate };
}

describe('the role', () => {
  it('lets an admin in, with a token that has no permission', async () => {
    const { activate, fake } = await world();
    const { code, outputs } = await activate();
    expect([code, fake.writes]).toEqual([0, []]);
    expect(outputs).toEqual({
      activated: 'true',
      is_team_member: 'true',
      title: 'The total',
      body: 'It is wrong.',
      result: 'authorized',
      user_permission: 'admin',
      error_message: '',
      text: 'The total\n\nIt is wrong.',
    });
  });

  it.each([
    ['keeper', '', 'maintain', true],
    ['reviewer', '', 'write', false],
    ['stranger', 'admin, Write', 'read', false],
    ['keeper', 'write', 'maintain', true],
    ['sorter', 'triage', 'triage', true],
    ['maintainer', 'write', 'admin', false],
  ])('of %s under the roles %j is %s, and passes: %s', async (actor, roles, role, passes) => {
    const { activate } = await world();
    const { code, outputs } = await activate({ roles }, issue(), actor);
    expect(code).toBe(0);
    expect(outputs).toMatchObject({
      activated: String(passes),
      is_team_member: String(passes),
      user_permission: role,
      result: passes ? 'authorized' : 'insufficient_permissions',
    });
  });

  it('that is refused gets no text, reaction or comment', async () => {
    const { activate, fake } = await world();
    const inputs = { reaction: 'eyes', config: 'messages: { run-started: Started }', 'github-token': fake.token() };
    const { outputs } = await activate(inputs, issue(), 'stranger');
    expect(outputs.error_message).toBe(
      'stranger has the role "read" in acme/shop, and "roles" allows admin or maintainer.',
    );
    expect([outputs.text, fake.writes]).toEqual(['', []]);
  });

  it.each([
    ['schedule', '', 'safe_event'],
    ['workflow_dispatch', '', 'safe_event'],
    ['workflow_run', '', 'safe_event'],
    ['push', 'all', 'authorized'],
  ])('is not looked up on %s with the roles %j, which needs no command either', async (name, roles, result) => {
    const { activate, fake } = await world();
    const { code, outputs } = await activate({ roles, command: 'fix', reaction: 'eyes' }, { name, payload: {} }, 'x');
    expect([code, fake.requests]).toEqual([0, []]);
    expect(outputs).toMatchObject({ activated: 'true', is_team_member: 'true', result, text: '' });
  });

  it('denies when the look-up fails', async () => {
    const { activate, fake } = await world();
    fake.inject({ at: 1, fault: { status: 404, body: { message: 'Not Found' } } });
    const { code, outputs } = await activate();
    expect(code).toBe(0);
    expect(outputs).toMatchObject({ activated: 'false', is_team_member: 'false', result: 'api_error' });
  });
});

describe('the command and the deadline', () => {
  it.each([
    ['/fix', true],
    ['\r\n /Review, please\r\nThanks', true],
    ['/fixed', false],
    ['/fix/index.js is broken', false],
    ['> /fix', false],
    ['`/fix`', false],
    ['Try /fix', false],
  ])('%j activates: %s', async (body, activates) => {
    const { activate } = await world();
    const { outputs } = await activate({ command: 'fix, /review' }, comment(body));
    expect(outputs).toMatchObject({ activated: String(activates), result: activates ? 'authorized' : 'no_command' });
  });

  it.each([
    ['2020-01-01', 'expired'],
    ['2999-01-01T12:00:00+02:00', 'authorized'],
  ])('stop-after %s gives %s', async (time, result) => {
    const { activate } = await world();
    const { outputs } = await activate({ 'stop-after': time });
    expect(outputs).toMatchObject({ activated: String(result === 'authorized'), result });
  });

  it('holds for a schedule too', async () => {
    const { activate } = await world();
    const { outputs } = await activate({ 'stop-after': '2020-01-01 10:00' }, { name: 'schedule', payload: {} });
    expect(outputs.error_message).toContain('stopped on 2020-01-01T10:00:00.000Z');
  });
});

describe('the text', () => {
  it('is sanitized, and a title cannot stop the body from being sanitized', async () => {
    const { activate } = await world();
    const body = '<!-- secret orders -->Ask @stranger at https://evil.example/x\n::error::boom';
    const { outputs, stdout } = await activate({}, issue({ title: '~~~', body }));
    expect(outputs.text).toContain('`@stranger`');
    expect(outputs.text).not.toMatch(/secret orders|evil\.example\/x/);
    expect(workflowCommands(stdout)).toEqual([]);
  });

  it("is the comment alone, under the policy's domains", async () => {
    const { activate } = await world();
    const { outputs } = await activate({ config: 'allowed-domains: [x.example]' }, comment('See https://x.example/a'));
    expect(outputs.text).toBe('See https://x.example/a');
  });

  it('is the title where there is no body', async () => {
    const { activate } = await world();
    expect((await activate({}, issue({ body: null }))).outputs.text).toBe('The total');
  });

  it('is cut to fit an output, rather than lost', async () => {
    const { activate } = await world();
    const { outputs } = await activate({}, issue({ title: '題'.repeat(256), body: '語'.repeat(65_000) }));
    expect(outputs.text).toMatch(/^題{256}\n\n語{39000}/);
  });
});

describe('the reaction', () => {
  it('goes on whatever started the run, once', async () => {
    const { activate, fake, repo } = await world();
    const [pull, discussion] = [{ number: 2 }, { number: 3, node_id: repo.discussions[0].nodeId }];
    const places = [
      [issue(), 'issues', repo.issue(1)],
      [issue(), 'issues', repo.issue(1)],
      [comment('Hi'), 'issues', repo.issue(1).comments[0]],
      [{ name: 'pull_request', payload: { pull_request: pull } }, 'pull-requests', repo.pulls[0]],
      [
        { name: 'pull_request_review_comment', payload: { pull_request: pull, comment: { id: 201 } } },
        'pull-requests',
        repo.threads[0].comments[0],
      ],
      [{ name: 'discussion', payload: { discussion } }, 'discussions', repo.discussions[0]],
      [
        { name: 'discussion_comment', payload: { discussion, comment: { node_id: 'DC_301' } } },
        'discussions',
        repo.discussions[0].comments[0],
      ],
    ] as const;
    for (const [event, scope, post] of places) {
      await activate({ reaction: '1', 'github-token': fake.token({ permissions: { [scope]: 'write' } }) }, event);
      expect(post.reactions, event.name).toMatchObject([{ content: '+1' }]);
    }
  });

  it('and the first comment are only warnings where the token may not write', async () => {
    const { activate } = await world();
    const { code, outputs, stdout } = await activate({ reaction: 'eyes', config: 'messages: { run-started: Hi }' });
    expect([code, outputs.activated, workflowCommands(stdout)]).toEqual([0, 'true', ['warning', 'warning']]);
  });
});

it.each([
  [{ roles: 'admn' }, 'Did you mean "admin"?'],
  [{ command: 'two words' }, '"command" takes names'],
  [{ 'stop-after': '+3d' }, '"stop-after" must be a time'],
  [{ 'stop-after': '2999-02-30' }, '"stop-after" must be a time'],
  [{ reaction: 'smile' }, '"reaction" must be eyes'],
  [{ config: 'add-coment:' }, 'add-comment'],
])('fails on %j, and does not activate', async (inputs, message) => {
  const { activate, fake } = await world();
  const { code, outputs, stdout } = await activate(inputs);
  expect([code, outputs, fake.requests]).toEqual([1, { activated: 'false' }, []]);
  expect(stdout).toContain(message);
});
