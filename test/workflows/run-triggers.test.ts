import { expect, test } from 'vitest';
import { CUSTOM_ENGINE, linted, world } from './project.js';
import { gated, onIssue, onPull } from './starts.js';

const by = (login: string) => ({ user: { login } });
const labeled = (name: string, issue: object = {}) => onIssue('labeled', issue, { label: { name } });
const SCHEDULE = { name: 'schedule', payload: {} };

test('skip-if-match and skip-if-no-match count the results in this repository', async () => {
  const { repo, start, starts } = await gated(
    `{ schedule: daily, skip-if-match: { query: 'is:pr is:open', max: 3 }, skip-if-no-match: 'is:issue label:bug' }`,
  );
  expect(await starts(SCHEDULE)).toBe(true);
  repo.issue(1).labels = [];
  expect((await start(SCHEDULE)).log).toContain('has 0 results, and "skip-if-no-match" needs 1.');
  repo.issue(1).labels = ['bug'];
  repo.addPull({ title: 'A third', head: 'release' });
  const { results, log } = await start(SCHEDULE);
  expect([results.activation, results.agent]).toEqual(['success', 'skipped']);
  expect(log).toContain('"repo:acme/shop is:pr is:open" has 3 results');
});

test('scope: none searches other repositories, and a search that fails starts no agent', async () => {
  const wide = await gated(`{ schedule: daily, skip-if-match: { query: 'org:acme in:title "frozen"', scope: none } }`);
  wide.fake.addRepo('acme/ops').addIssue({ title: 'All is frozen' });
  expect(await wide.starts(SCHEDULE)).toBe(false);
  const broken = await gated(`{ schedule: daily, skip-if-match: 'no:such' }`);
  expect((await broken.start(SCHEDULE)).results).toEqual({ activation: 'failure', agent: 'skipped' });
});

test('skip-if-check-failing waits for the checks that count', async () => {
  const { repo, starts } = await gated('{ schedule: daily, skip-if-check-failing: { exclude: [lint] } }');
  repo.checks.push({ ref: 'main', name: 'lint', conclusion: 'failure' });
  expect(await starts(SCHEDULE)).toBe(true);
  repo.checks.push({ ref: 'main', name: 'test', conclusion: null });
  expect(await starts(SCHEDULE)).toBe(false);
  const patient = await gated('{ schedule: daily, skip-if-check-failing: { branch: ready, allow-pending: true } }');
  patient.repo.checks.push({ ref: 'ready', name: 'slow', conclusion: null });
  expect(await patient.starts(SCHEDULE)).toBe(true);
  patient.repo.checks.push({ ref: 'ready', name: 'build', conclusion: 'failure' });
  expect(await patient.starts(SCHEDULE)).toBe(false);
});

test('skip-roles, skip-bots and skip-author-associations leave out those that they name', async () => {
  const { starts } = await gated(
    '{ issues:, roles: all, skip-roles: [write], skip-bots: [renovate, copilot], skip-author-associations: { issues: member } }',
  );
  const actors = ['stranger', 'reviewer', 'renovate[bot]', 'copilot-swe-agent[bot]', 'dependabot[bot]'];
  expect(await Promise.all(actors.map((actor) => starts(onIssue('opened'), actor)))).toEqual([
    true,
    false,
    false,
    false,
    true,
  ]);
  expect(await starts(onIssue('opened', { author_association: 'MEMBER' }), 'stranger')).toBe(false);
});

test('a label command runs for its label only, removes it, and may stand beside a slash command', async () => {
  const { repo, start, starts } = await gated('{ label_command: bug, slash_command: fix }');
  expect((await start(labeled('other', { body: '/fix it' }))).results.activation).toBe('skipped');
  expect(await starts(onIssue('opened', { body: '/fix it' }))).toBe(true);
  expect(await starts(labeled('bug'), 'stranger')).toBe(false);
  expect(repo.issue(1).labels).toEqual(['bug']);
  expect(await starts(labeled('bug', by('stranger')))).toBe(true);
  expect(repo.issue(1).labels).toEqual([]);
});

test('a label command removes the label from a discussion, or leaves it if told to', async () => {
  const { repo, starts } = await gated('{ label_command: { name: bug, events: [discussion] } }');
  const discussion = repo.discussion(3);
  discussion.labels = ['bug'];
  const label = { name: 'bug', node_id: repo.label('bug').nodeId };
  const payload = { action: 'labeled', label, discussion: { number: 3, node_id: discussion.nodeId } };
  expect([await starts({ name: 'discussion', payload }), discussion.labels]).toEqual([true, []]);
  const keeping = await gated('{ label_command: { name: bug, remove_label: false } }');
  expect([await keeping.starts(labeled('bug')), keeping.fake.writes, keeping.jobs.activation.permissions]).toEqual([
    true,
    [],
    {},
  ]);
});

test.each([
  ['{ issues: { types: [opened, labeled], names: ["it\'s a bug"] } }', labeled("it's a bug"), labeled('other')],
  ['{ issues: { types: [opened, labeled], names: [bug] } }', onIssue('opened'), labeled('other')],
  ['issue labeled bug urgent', labeled('urgent'), labeled('other')],
  ['{ issues:, labels: [bug] }', labeled('bug'), labeled('other')],
  ['{ pull_request: { draft: false } }', onPull('acme/shop'), onPull('acme/shop', { draft: true })],
  ['{ pull_request:, roles: all }', onPull('acme/shop'), onPull('stranger/shop')],
  ['{ pull_request:, issues: }', onIssue('opened'), onPull('stranger/shop')],
  ['{ pull_request: { forks: [friends/*] } }', onPull('friends/shop'), onPull('friendsofmine/shop')],
  [
    '{ pull_request_target: { forks: friend/shop } }',
    onPull('friend/shop', {}, 'pull_request_target'),
    onPull('stranger/shop', {}, 'pull_request_target'),
  ],
  [
    '{ workflow_run: { workflows: [CI], conclusion: [failure, timed_out] } }',
    { name: 'workflow_run', payload: { workflow_run: { conclusion: 'timed_out' } } },
    { name: 'workflow_run', payload: { workflow_run: { conclusion: 'success' } } },
  ],
  [
    '{ deployment_status: { state: failure } }',
    { name: 'deployment_status', payload: { deployment_status: { state: 'failure' } } },
    { name: 'deployment_status', payload: { deployment_status: { state: 'success' } } },
  ],
  ['{ command: fix, issues: { types: [closed] } }', onIssue('closed'), onIssue('opened')],
])('on: %s starts no runner for an event that it filters out', async (on, wanted, unwanted) => {
  const { start, starts } = await gated(on);
  expect([await starts(wanted), (await start(unwanted)).results.activation]).toEqual([true, 'skipped']);
});

test("an edit starts a command only if it adds it, and never on a stranger's text", async () => {
  const { start, starts } = await gated('/fix');
  const edit = (author: string, changes: object) => onIssue('edited', { body: '/fix it', ...by(author) }, { changes });
  expect(await starts(edit('maintainer', { body: { from: 'It is broken.' } }))).toBe(true);
  expect(await starts(edit('maintainer', { body: { from: '/fix ti' } }))).toBe(false);
  expect(await starts(edit('maintainer', { title: { from: 'Tpyo' } }))).toBe(false);
  expect(await starts(edit('stranger', { body: { from: 'It is broken.' } }))).toBe(false);
  const { results, log } = await start(onIssue('reopened', { body: '/fix it', ...by('stranger') }));
  expect([results.agent, log]).toEqual(['skipped', expect.stringContaining('on the work of stranger')]);
});

test("a listed bot's push does not let in a stranger's pull request", async () => {
  const { starts } = await gated('{ pull_request:, bots: [dependabot] }');
  const push = (author: string) => {
    const { name, payload } = onPull('acme/shop', by(author));
    return starts({ name, payload: { ...payload, action: 'synchronize' } }, 'dependabot[bot]');
  };
  expect([await push('dependabot[bot]'), await push('stranger')]).toEqual([true, false]);
});

test("workflow_run checks the role only after a fork's run", async () => {
  const { starts } = await gated('{ workflow_run: { workflows: [CI] } }');
  const after = (head: string, author: string, actor = author) => {
    const run = { head_repository: { full_name: head }, actor: { login: author } };
    return starts({ name: 'workflow_run', payload: { workflow_run: run } }, actor);
  };
  expect(await after('acme/shop', 'reviewer')).toBe(true);
  expect(await after('stranger/shop', 'stranger')).toBe(false);
  expect(await after('stranger/shop', 'stranger', 'maintainer')).toBe(false);
  expect(await after('maintainer/shop', 'maintainer')).toBe(true);
});

test('manual-approval asks only about a start that passed the checks, and before any reaction', async () => {
  const { fake, run } = await world();
  const { text } = await linted(`on: { issues:, manual-approval: review, reaction: eyes }\n${CUSTOM_ENGINE}`);
  const asked: string[] = [];
  const approve = (name: string) => asked.push(name) < 0;
  await run(text, {}, { approve, actor: 'stranger' });
  expect(asked).toEqual([]);
  expect([(await run(text, {}, { approve })).results.agent, asked, fake.writes]).toEqual(['skipped', ['review'], []]);
});

test("on.steps run after the checks, and their results reach `if`, the workflow's jobs and the prompt", async () => {
  const { fake, run } = await world();
  const { text, jobs } = await linted(
    `on:
  issues:
  reaction: eyes
  needs: [first]
  permissions: { actions: read }
  steps:
    - id: check
      continue-on-error: true
      run: |
        echo "word=\${{ needs.first.outputs.word }}" >> "$GITHUB_OUTPUT"
        test -n "$GH_TOKEN" # gh needs it
        test "\${{ github.event.action }}" = opened
if: needs.pre_activation.outputs.check_result == 'success'
${CUSTOM_ENGINE}
jobs:
  first:
    outputs: { word: "\${{ steps.say.outputs.word }}" }
    steps: [{ id: say, run: 'echo word=early >> "$GITHUB_OUTPUT"' }]
  pre-activation:
    outputs: { word: "\${{ steps.check.outputs.word }}" }
  between:
    needs: pre_activation
    steps: [{ run: 'echo "between \${{ needs.pre_activation.outputs.word }}"' }]`,
    { body: 'The word is ${{ needs.pre_activation.outputs.word }}.\n' },
  );
  expect(jobs.pre_activation.permissions).toEqual({ actions: 'read' });
  const refused = await run(text, {}, { actor: 'stranger' });
  expect([refused.jobs.pre_activation.seen.length, refused.results.between]).toEqual([1, 'skipped']);
  const failed = await run(text, {}, { event: onIssue('closed') });
  expect([failed.results.activation, failed.results.agent, fake.writes]).toEqual(['skipped', 'skipped', []]);
  const { started, log } = await run(text);
  expect(started()?.prompt, log).toContain('The word is early.');
  expect([log.includes('between early'), fake.writes.length]).toEqual([true, 1]);
});

test('jobs.activation and jobs.conclusion take steps, needs and a condition', async () => {
  const { run } = await world();
  const { text } = await linted(
    `${CUSTOM_ENGINE}
jobs:
  probe:
    outputs: { action: "\${{ github.event.action }}" }
    steps: [{ run: date }]
  tidy: { needs: agent, steps: [{ run: date }] }
  activation:
    needs: [probe]
    if: needs.probe.outputs.action == 'opened'
    pre-steps: [{ id: data, run: 'echo n=7 >> "$GITHUB_OUTPUT"' }]
    outputs: { n: "\${{ steps.data.outputs.n }}" }
  conclusion:
    needs: [tidy]
    pre-steps: [{ run: 'echo "tidy: \${{ needs.tidy.result }}"' }]`,
    { body: 'Count to ${{ needs.activation.outputs.n }}, and back from ${{ steps.data.outputs.n }}.\n' },
  );
  const { started, jobs, log } = await run(text);
  expect(started()?.prompt, log).toContain('Count to 7, and back from 7.');
  expect(jobs.conclusion.log).toContain('tidy: success');
  expect((await run(text, {}, { event: onIssue('closed') })).results.agent).toBe('skipped');
});

test("a prompt reads the command's name, and the title and body apart", async () => {
  const { run } = await world();
  const outputs = [
    'pre_activation.outputs.matched_command',
    ...['slash_command', 'title', 'body'].map((name) => `activation.outputs.${name}`),
  ];
  const body = outputs.map((name) => `\${{ needs.${name} }}`).join('|');
  const { text } = await linted(`on: { command: [ask, fix] }\n${CUSTOM_ENGINE}`, { body });
  const { started, log } = await run(text, {}, { event: onIssue('opened', { body: '/FIX it' }) });
  expect(started()?.prompt, log).toMatch(/fix\|fix\|The total is wrong\|\W*FIX\W* it/);
});
