import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resolveDeadline } from '../../src/workflows/parse/deadline.js';
import { toCron } from '../../src/workflows/parse/schedule.js';
import { whoMayStart } from '../../src/workflows/parse/starters.js';
import { loadWorkflow } from '../../src/workflows/parse/workflow.js';
import { scratch } from '../support/scratch.js';
import { compile, linted, markdown, refusal } from './project.js';

const NAMES = Array.from({ length: 200 }, (_, index) => `Workflow ${index}`);
const minutesOf = (schedule: string) =>
  NAMES.map((name) => toCron(schedule, name).split(' ').map(Number)).map(([minute, hour]) => hour * 60 + minute);

test.each([
  ['daily', /^\d+ \d+ \* \* \*$/],
  ['Daily  on Weekdays', /^\d+ \d+ \* \* 1-5$/],
  ['daily at 9:30pm', /^30 21 \* \* \*$/],
  ['daily at midnight on weekdays', /^0 0 \* \* 1-5$/],
  ['hourly', /^\d+ \* \* \* \*$/],
  ['every 4 hours', /^\d+ [0-3]-23\/4 \* \* \*$/],
  ['every 10 minutes', /^\d-59\/10 \* \* \* \*$/],
  ['weekly', /^\d+ \d+ \* \* [0-6]$/],
  ['weekly on monday around 15:00', /^\d+ 1[4-6] \* \* 1$/],
  ['monthly on 15 at noon', /^0 12 15 \* \*$/],
  ['every 2 days', /^\d+ \d+ \*\/2 \* \*$/],
  ['every 48h at 9am', /^0 9 \*\/2 \* \*$/],
  ['every day at 9am', /^0 9 \* \* \*$/],
  ['every 1w', /^\d+ \d+ \* \* [0-6]$/],
  ['bi-weekly', /^\d+ \d+ \*\/14 \* \*$/],
  ['every 3 months on 2 at noon', /^0 12 2 \*\/3 \*$/],
  ['daily at 14:00 utc+05:30', /^30 8 \* \* \*$/],
  ['daily at 8:00 utc+9 on weekdays', /^0 23 \* \* 0-4$/],
  ['weekly on saturday at 5pm pt', /^0 1 \* \* 0$/],
  ['daily between 9am utc-5 and 10am utc-5', /^\d+ 1[45] \* \* \*$/],
  ['30 5,17 */2 JAN-jun mon-fri', /^30 5,17 \*\/2 JAN-jun mon-fri$/],
])('the schedule %j becomes a cron line', async (schedule, cron) => {
  const { lock } = await linted(`on: { schedule: "${schedule}" }`);
  expect(lock.on).toEqual({ schedule: [{ cron: expect.stringMatching(cron) }] });
});

test.each([
  'sometimes',
  'daily at 25:00',
  'weekly on funday',
  'every 2 minutes',
  'every 0 hours',
  'monthly on 32',
  'every 2 days on weekdays',
  'every 40 days',
  'daily at 9:00 utc+15',
  '60 9 * * *',
  '0 9 * * 1-8',
  '0 17-9 * * *',
  '*/0 * * * *',
  '0 9 * *',
])('%j is not a schedule', (schedule) => {
  expect(refusal(`on:\n  schedule:\n    - cron: "${schedule}"`)).toContain(
    `triage.md:4:7: "${schedule}" is not a schedule.`,
  );
});

test("the workflow's name picks a time inside the schedule's window", () => {
  expect(new Set(minutesOf('daily')).size).toBeGreaterThan(150);
  expect(minutesOf('daily')).toEqual(minutesOf('daily'));
  expect(minutesOf('weekly on monday around 15:00').filter((minute) => Math.abs(minute - 900) > 60)).toEqual([]);
  expect(minutesOf('weekly on monday around 00:10').filter((minute) => minute > 70)).toEqual([]);
  expect(minutesOf('daily between 22:00 and 2:00').filter((minute) => minute > 120 && minute < 1320)).toEqual([]);
  expect(compile('name: A\non: daily').lock.on).toEqual({ schedule: [{ cron: toCron('daily', 'A') }] });
});

const NOW = new Date('2030-01-31T10:00:00Z');

test.each([
  ['+25h', '2030-02-01T11:00:00Z'],
  ['+3d', '2030-02-03T10:00:00Z'],
  ['+1d12h30m', '2030-02-01T22:30:00Z'],
  ['+1mo', '2030-02-28T10:00:00Z'],
  ['2030-06-01', '2030-06-01T00:00:00Z'],
  ['2030-06-01 12:00:00', '2030-06-01T12:00:00Z'],
  ['2030-06-01T12:00:00+02:00', '2030-06-01T10:00:00Z'],
])('stop-after %s is %s', (given, deadline) => {
  const { lock, step } = compile(`on:\n  issues:\n  stop-after: ${given}`, { now: NOW });
  expect([lock.on, step('activate', 'activation').with['stop-after']]).toEqual([{ issues: null }, deadline]);
});

test.each(['+', '3d', '+3x', '+1h1d', '-3d', '2030-02-30', '2030-06-01T25:00', 'tomorrow'])(
  '%j is no deadline',
  (given) => {
    expect(resolveDeadline(given, NOW)).toBeUndefined();
    expect(refusal(`on:\n  issues:\n  stop-after: "${given}"`)).toMatch(
      /^triage.md:4:3: "on.stop-after" must be a time/,
    );
  },
);

test('a deadline is kept while stop-after is unchanged, and a damaged one is recomputed', () => {
  const compiled = (given: string, deadline: string) =>
    compile('on: { issues:, stop-after: +3d }', { now: NOW, stopAfter: { given, deadline } });
  const deadlineOf = (...kept: [string, string]) => compiled(...kept).step('activate', 'activation').with['stop-after'];
  expect(deadlineOf('+3d', '2030-02-01T00:00:00Z')).toBe('2030-02-01T00:00:00Z');
  expect(deadlineOf('+2d', '2030-02-01T00:00:00Z')).toBe('2030-02-03T10:00:00Z');
  expect(deadlineOf('+3d', 'soon')).toBe('2030-02-03T10:00:00Z');
  expect(compiled('+3d', '2030-01-01T00:00:00Z').warnings).toEqual([expect.stringContaining('has passed')]);
});

test.each([
  ['on: /ask', 'ask'],
  ['on: { command: ask }', 'ask'],
  ['on: { slash_command: { name: [ask, /help] } }', 'ask,help'],
  ['on: { slash_command: }', 'triage'],
])('%j listens to issues, pull requests and comments', async (on, names) => {
  const { lock, step } = await linted(on);
  expect(Object.keys(lock.on)).toEqual(['issues', 'issue_comment', 'pull_request', 'pull_request_review_comment']);
  expect(step('activate', 'activation').with.command).toBe(names);
});

test('roles and the reaction go to the activation job, which may write only to react', async () => {
  const { jobs, step } = await linted('on: { pull_request:, reaction: +1, roles: [admin, write] }');
  expect(step('activate', 'activation').with).toMatchObject({ reaction: '+1', roles: 'admin,write' });
  expect(jobs.activation.permissions).toEqual({ 'pull-requests': 'write' });
  expect(compile('on: { issues:, reaction: none }').jobs.activation.permissions).toEqual({});
  expect(compile('roles: all').step('activate', 'activation').with.roles).toBe('all');
});

test('a comment may answer the discussion that started the run', () => {
  const { jobs } = compile('on: discussion\nsafe-outputs: { add-comment: }');
  expect(jobs.add_comment.permissions.discussions).toBe('write');
});

test.each([
  ['on: isues', 'triage.md:2:1: Unknown key "on.isues". Did you mean "issues"?'],
  ['on:\n  issues: opened', 'triage.md:3:3: "on.issues" must be empty, or a map'],
  ['on: { reaction: eyes }', '"on" names no event.'],
  ['on:\n  issues:\n  reaction: wave', 'triage.md:4:3: "on.reaction" must be'],
  ['on:\n  issues:\n  roles: [owner]', 'triage.md:4:11: "on.roles.0" must be'],
  ['on:\n  push:\n    names: [bug]', 'triage.md:4:5: "on.push.names" works only under issues, discussion'],
  ['on:\n  issues:\n  cooldown: 1h', 'triage.md:4:3: "on.cooldown" is a gh-aw feature'],
  ['on: { pull_request: { forks: "a b" } }', 'must be OWNER/NAME, OWNER/* or *'],
  ['on: { issues:, needs: [late] }\njobs: { late: { needs: agent, steps: [{ run: date }] } }', 'runs after "agent"'],
  ['on: { issues:, needs: [none] }', 'There is no job "none" under "jobs"'],
  ['jobs: { conclusion: { needs: [none] } }', 'There is no job "none" to wait for.'],
  ['on:\n  command: ask\n  issues:', 'triage.md:4:3: The command already listens to "issues".'],
  ['on: { command: "it\'s" }', 'must be a command name'],
  ['on: { command: a, slash_command: b }', 'Keep one.'],
  ['on: { issues:, roles: all }\nroles: all', 'triage.md:3:1: "roles" is also set under "on".'],
])('%j is refused', (frontmatter, message) => {
  expect(refusal(frontmatter)).toContain(message);
});

test('a called workflow declares the secrets that its lock reads', async () => {
  const { lock } = await linted(
    'on: { workflow_call: { secrets: { anthropic_api_key: { required: true } } } }\nsafe-outputs: { create-issue: }',
  );
  expect(lock.on.workflow_call.secrets).toMatchObject({
    anthropic_api_key: { required: true },
    GH_AW_GITHUB_TOKEN: { required: false },
  });
  expect(lock.on.workflow_call.secrets).not.toHaveProperty('ANTHROPIC_API_KEY');
});

test("a write job with an app's token has no permission of its own", () => {
  const app = 'github-app: { client-id: a, private-key: "${{ secrets.KEY }}" }';
  expect(compile(`safe-outputs: { create-issue:, ${app} }`).jobs.create_issue.permissions).toEqual({});
  expect(refusal(`on: { issues:, ${app} }\nenv: { A: "\${{ secrets.KEY }}" }`)).toContain('KEY is a write token');
});

test.each([
  ['runs-on: windows-latest', 'do not run on Windows'],
  ['runs-on: macos-15', 'no Docker for these MCP servers: github'],
  ['on: pull_request_target', 'GitHub blocks "pull_request_target"'],
  ['on: { pull_request: { forks: "*" } }', 'no secrets'],
  ['on: { issues: { types: [opened], names: bug } }', '"names" has no effect'],
  ['on: { issues:, stale-check: true }', '"on.stale-check" has no effect here'],
  ['on: { command: { strategy: centralized } }', 'no shared router'],
])('%j draws a warning', (frontmatter, warning) => {
  expect(compile(frontmatter).warnings).toEqual([expect.stringContaining(warning)]);
});

test.each([
  ['on: issues', /^People with the role admin or maintainer may start it\. To let in others, set "roles"/],
  [
    'on: { issues:, roles: "admin, write", bots: renovate }',
    /^People with .* admin or write may start it, and so may renovate\.$/,
  ],
  ['on: { issues:, roles: all, skip-roles: admin }', /^Anyone may start it, except admin\.$/],
  ['on: { schedule: daily, workflow_dispatch: }', /^It runs on its schedule\. Anyone with write access/],
])('compile says who may start %j', (frontmatter, sentence) => {
  expect(whoMayStart(loadWorkflow(join(scratch({ 'a.md': markdown(frontmatter) }), 'a.md')))).toMatch(sentence);
});
