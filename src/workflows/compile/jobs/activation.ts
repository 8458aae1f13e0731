/**
 * The jobs before the agent. `activation` makes the checks and then replies. Where something of the author's must run
 * between the two, the checks get the job `pre_activation`, as in gh-aw.
 */

import { mergePermissions, type Permissions } from '../../../lib/github/permissions.js';
import { EVENT_TEXTS } from '../../../operations/activate/text.js';
import type { Rule } from '../../../policy/policy.js';
import { jobsReadBy } from '../../parse/expression-tree.js';
import { PRE_ACTIVATION } from '../../parse/job-graph.js';
import {
  allOf,
  DEFAULT_RUNNER,
  expression,
  type Job,
  type Step,
  unwrapCondition,
  withEnv,
} from '../../parse/syntax.js';
import { startsOn } from '../../parse/triggers.js';
import { widened, withAddition } from './additions.js';
import { action, type Build, lockingEvents, PRE_ACTIVATED } from './build.js';
import { checksOf } from './checks.js';
import { eventConditions, inputOn, isLabelCommand } from './event-conditions.js';
import { activationToken, reactionOf, statusCommentOf, writesOn } from './replies.js';
import { checksOutHead } from './workspace.js';

const CHECK_OUTPUTS = ['is_team_member', 'result', 'user_permission', 'error_message', 'slash_command'];
const REPLY_OUTPUTS = [...EVENT_TEXTS, 'comment_id', 'comment_url', 'comment_repo', 'issue_locked'];

/** Whether activation must record the head SHA, which a comment event lacks. A reusable workflow may get such an event. */
export function needsHead({ triggers }: Build, rules: readonly Rule[]): boolean {
  return startsOn(triggers, 'issue_comment', 'workflow_call') && rules.some(({ type }) => type.pinsHead);
}

/** The workflow's `if` belongs to the first job that can evaluate it. */
export function conditionFor(job: string, { frontmatter, jobOrder }: Build): string | undefined {
  const read = jobsReadBy(unwrapCondition(frontmatter.if ?? ''));
  const first = jobOrder.hasPreActivation ? PRE_ACTIVATION : 'activation';
  const early = [PRE_ACTIVATION, ...jobOrder.beforeChecks, ...jobOrder.beforeActivation];
  const later = read.every((name) => early.includes(name)) ? 'activation' : 'agent';
  return (read.length === 0 ? first : later) === job ? frontmatter.if : undefined;
}

function outputsOf(source: string, names: readonly string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, expression(`${source}.outputs.${name}`)]));
}

function runnerOf({ policy }: Build): unknown {
  return policy.settings['runs-on'] ?? DEFAULT_RUNNER;
}

/** The author's steps run only for a start that passed the checks. `gh` works in them with no more said. */
function afterChecks(steps: readonly Step[], hasOwnToken: boolean): Step[] {
  return steps.flatMap((step) => {
    const own = step.if === undefined ? undefined : String(step.if);
    const usesGh = /\bgh\s/.test(String(step.run ?? '')) && !hasOwnToken && !definesToken(step.env);
    const gated = { ...step, if: allOf("steps.activate.outputs.activated == 'true'", own) };
    return withEnv([gated], usesGh ? { GH_TOKEN: expression('github.token') } : {});
  });
}

function definesToken(env: unknown): boolean {
  return ['GH_TOKEN', 'GITHUB_TOKEN'].some((name) => name in Object(env));
}

export function preActivationJob(build: Build): Job | undefined {
  const { triggers, jobOrder, additions, frontmatter } = build;
  if (!jobOrder.hasPreActivation) return undefined;
  const addition = additions.pre_activation ?? {};
  const checks = checksOf(build);
  const { token, steps, permissions } = activationToken(build, checks.permissions);
  const written = [...(addition.steps ?? []), ...(triggers.on.steps ?? [])];
  const own = afterChecks(written, [frontmatter.env, addition.env].some(definesToken));
  const results = own.flatMap(({ id }) => (id ? [[`${id}_result`, expression(`steps.${id}.outcome`)]] : []));
  const quiet = build.policy.settings.messages?.['run-started'] ? { 'status-comment': false } : {};
  const job = {
    needs: jobOrder.beforeChecks,
    'runs-on': runnerOf(build),
    permissions: widened(permissions, triggers.on.permissions),
    outputs: {
      ...outputsOf('steps.activate', ['activated', ...CHECK_OUTPUTS]),
      matched_command: expression('steps.activate.outputs.slash_command'),
      ...Object.fromEntries(results),
    },
    steps: [
      ...steps,
      { id: 'activate', uses: action(build, 'activate'), with: { 'github-token': token, ...checks.inputs, ...quiet } },
    ],
  };
  return withAddition(job, [conditionFor(PRE_ACTIVATION, build), ...eventConditions(triggers)], {
    ...addition,
    steps: own,
  });
}

export function activationJob(build: Build): Job {
  const { triggers, policy, jobOrder } = build;
  const isSecond = jobOrder.hasPreActivation;
  const checks = isSecond ? { inputs: { roles: 'all' }, permissions: {} } : checksOf(build);
  const [reaction, status] = [reactionOf(build), statusCommentOf(build)];
  const labeled = isLabelCommand(triggers);
  const unlabels =
    triggers.labelCommand?.removes && !policy.settings.staged ? Object.keys(triggers.labelCommand.events) : [];
  const locks = lockingEvents(build);
  const recordsHead =
    needsHead(build, policy.rules) || (startsOn(triggers, 'issue_comment', 'workflow_call') && checksOutHead(build));
  const needed: Permissions[] = [
    checks.permissions,
    reaction.permissions,
    status.starts ? status.permissions : {},
    writesOn(unlabels),
    locks.length > 0 ? { issues: 'write' } : {},
    recordsHead ? { 'pull-requests': 'read' } : {},
  ];
  const { token, steps, permissions } = activationToken(build, mergePermissions(needed));
  const inputs = {
    'github-token': token,
    ...checks.inputs,
    reaction: reaction.input,
    'status-comment': status.input,
    'remove-label': labeled && unlabels.length > 0 ? expression(labeled) : undefined,
    'lock-issue': locks.length > 0 ? inputOn(triggers, locks, true) : undefined,
  };
  const job = {
    needs: isSecond ? [PRE_ACTIVATION, ...jobOrder.beforeChecks, ...jobOrder.beforeActivation] : [],
    'runs-on': runnerOf(build),
    environment: triggers.on['manual-approval'],
    permissions: isSecond ? permissions : widened(permissions, triggers.on.permissions),
    outputs: {
      ...outputsOf('steps.activate', [
        'activated',
        ...REPLY_OUTPUTS,
        ...(recordsHead ? ['head_sha', 'head_repo'] : []),
      ]),
      ...outputsOf(isSecond ? `needs.${PRE_ACTIVATION}` : 'steps.activate', CHECK_OUTPUTS),
      ...(labeled && { label_command: expression(`${labeled} && github.event.label.name || ''`) }),
    },
    steps: [...steps, { id: 'activate', uses: action(build, 'activate'), with: inputs }],
  };
  const own = conditionFor('activation', build);
  return withAddition(
    job,
    isSecond ? [PRE_ACTIVATED, own] : [own, ...eventConditions(triggers)],
    build.additions.activation,
  );
}

/** It runs however the agent ended, and before the write jobs, since a locked issue takes no comment. */
export function unlockJob(build: Build): Job | undefined {
  if (lockingEvents(build).length === 0) return undefined;
  const { token, steps, permissions } = activationToken(build, { issues: 'write' });
  return {
    needs: ['activation', 'agent'],
    if: allOf('always()', "needs.activation.outputs.issue_locked == 'true'"),
    'runs-on': runnerOf(build),
    permissions,
    steps: [...steps, { uses: action(build, 'unlock'), with: { 'github-token': token } }],
  };
}
