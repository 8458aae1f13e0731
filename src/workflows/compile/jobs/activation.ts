import { mergePermissions, type Permissions } from '../../../lib/github/permissions.js';
import type { Rule } from '../../../policy/policy.js';
import { jobsReadBy } from '../../parse/expression-tree.js';
import { allOf, DEFAULT_RUNNER, expression, type Job, unwrapCondition } from '../../parse/syntax.js';
import { startsOn, type Triggers } from '../../parse/triggers.js';
import { action, type Build } from './build.js';

const OUTPUTS = ['activated', 'text', 'is_team_member', 'result', 'user_permission', 'error_message'];
const TEXT = ['comment', 'issue', 'pull_request', 'discussion'].map((part) => `github.event.${part}.body`).join(' || ');

/** Whether activation must record the head SHA, which a comment event lacks. A reusable workflow may get such an event. */
export function needsHead({ triggers }: Build, rules: readonly Rule[]): boolean {
  return startsOn(triggers, 'issue_comment', 'workflow_call') && rules.some(({ type }) => type.pinsHead);
}

/** The permissions needed to comment on, or react to, whatever starts the run. A comment event may be on a pull request. */
export function replyPermissions(triggers: Triggers): Permissions {
  return mergePermissions([
    startsOn(triggers, 'issue') ? { issues: 'write' } : {},
    startsOn(triggers, 'issue_comment', 'pull_request') ? { 'pull-requests': 'write' } : {},
    startsOn(triggers, 'discussion') ? { discussions: 'write' } : {},
  ]);
}

/** Avoids starting a runner for comments that do not contain the command. The action makes the exact check. */
function commandFilter({ command, events }: Triggers): (string | false)[] {
  if (!command) return [];
  const others = Object.keys(events).filter((event) => !command.events.includes(event));
  const named = command.names.map((name) => `contains(${TEXT}, '/${name}')`);
  const [onIssues, onPulls] = [
    command.locations.includes('issue_comment'),
    command.locations.includes('pull_request_comment'),
  ];
  return [
    [...others.map((event) => `github.event_name == '${event}'`), ...named].join(' || '),
    onIssues !== onPulls &&
      `github.event_name != 'issue_comment' || ${onPulls ? '' : '!'}github.event.issue.pull_request`,
  ];
}

/** The action requires the command on every event that has a body, so the input is empty for the other events. */
function commandInput({ command, events }: Triggers): string | undefined {
  const names = command?.names.join(',');
  const others = Object.keys(events).filter(
    (event) => /^(issue|pull_request|discussion)/.test(event) && !command?.events.includes(event),
  );
  if (!names || others.length === 0) return names;
  return expression([...others.map((event) => `github.event_name != '${event}'`), `'${names}' || ''`].join(' && '));
}

/** The workflow's `if` belongs to the first job that can evaluate it. */
export function conditionFor(job: 'activation' | 'agent', { frontmatter }: Build): string | undefined {
  const owner = jobsReadBy(unwrapCondition(frontmatter.if ?? '')).length > 0 ? 'agent' : 'activation';
  return owner === job ? frontmatter.if : undefined;
}

export function activationJob(build: Build): Job {
  const { triggers, policy, frontmatter } = build;
  const replies = triggers.reaction || policy.settings.messages?.['run-started'];
  const roles = triggers.roles ?? frontmatter.roles;
  const recordsHead = needsHead(build, policy.rules);
  const outputs = recordsHead ? [...OUTPUTS, 'head_sha'] : OUTPUTS;
  return {
    if: allOf(conditionFor('activation', build), ...commandFilter(triggers)),
    'runs-on': policy.settings['runs-on'] ?? DEFAULT_RUNNER,
    permissions: mergePermissions([
      replies ? replyPermissions(triggers) : {},
      recordsHead ? { 'pull-requests': 'read' } : {},
    ]),
    outputs: Object.fromEntries(outputs.map((name) => [name, expression(`steps.activate.outputs.${name}`)])),
    steps: [
      {
        id: 'activate',
        uses: action(build, 'activate'),
        with: {
          'github-token': expression('github.token'),
          roles: roles?.includes('all') ? 'all' : roles?.join(','),
          bots: triggers.bots?.join(','),
          command: commandInput(triggers),
          'stop-after': build.deadline,
          reaction: triggers.reaction,
        },
      },
    ],
  };
}
