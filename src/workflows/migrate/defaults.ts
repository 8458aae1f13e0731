/** The defaults in which gh-aw differs from us, written out so that a workflow means the same here. */

import { dig, isObject, type JsonObject } from '../../lib/util/json.js';
import { normalizeName } from '../../lib/util/text.js';
import { policyDefaults, type DefaultRow as Row } from '../../policy/gh-aw-defaults.js';
import { expression } from '../parse/syntax.js';
import { longForm } from '../parse/trigger-phrases.js';
import { startsOn } from '../parse/triggers.js';
import type { Workflow } from '../parse/workflow.js';

/** A key that is set unless the workflow, or one of its imports, has it. */
export interface Default {
  readonly path: readonly string[];
  readonly value: unknown;
  /** What gh-aw does, as the end of a sentence. */
  readonly reason: string;
}

const POLICY = 'safe-outputs';

/** The key as it is spelled in a map, such as `add_comment` for `add-comment`. */
export function spelling(map: unknown, name: string): string | undefined {
  return Object.keys(isObject(map) ? map : {}).find((key) => normalizeName(key) === normalizeName(name));
}

function has(map: unknown, ...names: string[]): boolean {
  return names.some((name) => spelling(map, name) !== undefined);
}

function hasCommand(written: JsonObject): boolean {
  return has(longForm(written.on), 'command', 'slash_command', 'label_command');
}

/** One run at a time for each issue, pull request, discussion or ref. Only a pull request's older run is cancelled. */
function concurrency({ id, triggers }: Workflow, written: JsonObject): JsonObject {
  // In a called workflow, `github.workflow` is the caller's name, and GitHub cancels a call in its caller's group.
  const name = startsOn(triggers, 'workflow_call') ? id : expression('github.workflow');
  const isPullRequest = startsOn(triggers, 'pull_request');
  const subjects = [
    startsOn(triggers, 'issue') && 'github.event.issue.number',
    isPullRequest && 'github.event.pull_request.number',
    startsOn(triggers, 'discussion') && 'github.event.discussion.number',
  ].filter(Boolean);
  const byRef = startsOn(triggers, 'push') || (isPullRequest && !hasCommand(written));
  const parts = [...subjects, ...(byRef ? ['github.ref'] : subjects.length > 0 ? ['github.run_id'] : [])];
  const suffix = parts.length > 0 ? `-${expression(parts.join(' || '))}` : '';
  return {
    group: `gh-aw-${name}${suffix}`,
    ...(isPullRequest && !hasCommand(written) && { 'cancel-in-progress': true }),
  };
}

function workflowDefaults(workflow: Workflow, written: JsonObject): Row[] {
  const { triggers, engineOptions, frontmatter, policy } = workflow;
  const isOnlyCalled = Object.keys(triggers.events).every((event) => event === 'workflow_call');
  const hasJobs = Object.keys(frontmatter.jobs ?? {}).length > 0;
  const hasShell = !engineOptions.steps && written.sandbox !== false && dig(written, 'sandbox', 'agent') !== false;
  const isStartedByPeople = Object.keys(triggers.events).some((event) => !/^(schedule|workflow_dispatch)$/.test(event));
  return [
    [hasShell, 'tools.bash', true, 'gives the agent a shell'],
    [hasShell, 'tools.edit', true, 'lets the agent edit files'],
    [
      isStartedByPeople && !has(written, 'roles'),
      'on.roles',
      ['admin', 'maintainer', 'write'],
      'lets people with write access start a run',
    ],
    [hasCommand(written), 'on.reaction', 'eyes', 'reacts to a command'],
    [hasCommand(written), 'on.status-comment', true, 'answers a command with a status comment'],
    [startsOn(triggers, 'schedule'), 'on.workflow_dispatch', null, 'lets you start a scheduled workflow by hand'],
    [!isOnlyCalled, 'concurrency', concurrency(workflow, written), 'does not let such runs overlap'],
    [
      hasJobs && has(written, POLICY) && policy.settings['report-failure-as-issue'] !== false,
      `${POLICY}.report-failed-jobs`,
      true,
      'opens an issue when a job of your own fails',
    ],
  ];
}

/**
 * @param written the frontmatter with its imports merged in, before any default of ours.
 */
export function missingDefaults(workflow: Workflow, written: JsonObject): Default[] {
  const inPolicy = policyDefaults(workflow.policy, workflow.engine.id).map(
    ([applies, path, ...rest]): Row => [applies && has(written, POLICY), `${POLICY}.${path}`, ...rest],
  );
  const rows = [...workflowDefaults(workflow, written), ...inPolicy];
  return rows.flatMap(([applies, dotted, value, reason]) => {
    const path: string[] = [];
    let found: unknown = written;
    for (const name of dotted.split('.')) {
      // `false` turns a whole part off, and a type's expression or list has no room for an option.
      if (
        found === false ||
        (typeof found === 'string' && path.length > 1) ||
        (Array.isArray(found) && path.length > 1)
      )
        return [];
      path.push(spelling(found, name) ?? name);
      found = dig(written, ...path);
    }
    return applies && found === undefined ? [{ path, value, reason }] : [];
  });
}

/**
 * What differs in the triggers, and is left to the author.
 * @param hasDeadline the existing lock is ours, and has the deadline of `stop-after`.
 */
export function triggerDifferences({ triggers: { on, command, stopAfter } }: Workflow, hasDeadline: boolean): string[] {
  const notes = [
    command &&
      dig(on.slash_command, 'events') === undefined &&
      'The command does not start a run in a discussion. For that, give it events: "*".',
    !hasDeadline &&
      stopAfter?.startsWith('+') &&
      `"stop-after: ${stopAfter}" counts again from now. To keep the old deadline, write it as a date.`,
  ];
  return notes.filter((note) => typeof note === 'string');
}
