/** The conditions that the event alone decides. In a job's `if`, they keep a runner from starting at all. */

import { eventTargetKinds } from '../../../lib/run-context/event.js';
import { PAYLOAD_KEYS } from '../../../operations/activate/trigger.js';
import type { Listening } from '../../parse/commands.js';
import { type Filters, typesOf } from '../../parse/events.js';
import { expression } from '../../parse/syntax.js';
import type { Places } from '../../parse/trigger-keys.js';
import type { Triggers } from '../../parse/triggers.js';

const TEXT = ['comment', 'issue', 'pull_request', 'discussion'].map((part) => `github.event.${part}.body`).join(' || ');
const HEAD_REPO = 'github.event.pull_request.head.repo.full_name';
const LABEL = 'github.event.label.name';

/** On these, a fork's run gets no secrets, so its engine could only fail. */
const FORK_EVENTS = ['pull_request', 'pull_request_review', 'pull_request_review_comment'];

const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** A label may be an expression, such as `${{ vars.LABEL }}`. */
function operand(value: string): string {
  const source = /^\$\{\{(.+)\}\}$/.exec(value)?.[1]?.trim();
  return source ? `(${source})` : literal(value);
}

function isOneOf(subject: string, values: readonly string[]): string {
  const tests = values.map((value) => `${subject} == ${operand(value)}`).join(' || ');
  return values.length === 1 ? tests : `(${tests || false})`;
}

const isEvent = (names: readonly string[]): string => isOneOf('github.event_name', names);

/** For each of these events, the test that it started the run. The type is named only if the lock listens to more. */
function matches({ events }: Triggers, listening: Listening): string[] {
  return Object.entries(listening).map(([name, types]) => {
    const all = typesOf(name, { ...(events[name] as object | null) });
    const isWhole = !types || all?.every((type) => types.includes(type));
    return isWhole ? isEvent([name]) : `${isEvent([name])} && ${isOneOf('github.event.action', types)}`;
  });
}

/** The test that a label command started the run. */
export function isLabelCommand(triggers: Triggers): string | undefined {
  const { labelCommand, events } = triggers;
  if (!labelCommand) return undefined;
  const own = Object.keys(labelCommand.events);
  const isShared = Object.keys(events).some(
    (name) => /^(issues|pull_request(_target)?|discussion)$/.test(name) && !own.includes(name),
  );
  return [
    ...(isShared ? [isEvent(own)] : []),
    "github.event.action == 'labeled'",
    isOneOf(LABEL, labelCommand.names),
  ].join(' && ');
}

/** The action makes the exact check for a slash command. */
function commandConditions(triggers: Triggers): (string | false)[] {
  const { command, labelCommand, plain } = triggers;
  if (!command && !labelCommand) return [];
  // Adding some other label must not start a command that stands in the text.
  const unlabeled = labelCommand ? "github.event.action != 'labeled' && " : '';
  const named = (command?.names ?? []).map((name) => `${unlabeled}contains(${TEXT}, '/${name}')`);
  const [onIssues, onPulls] = (['issue_comment', 'pull_request_comment'] as const).map((location) =>
    command?.locations.includes(location),
  );
  const commentAnywhere = matches(triggers, 'issue_comment' in plain ? { issue_comment: plain.issue_comment } : {});
  return [
    [...matches(triggers, plain), isLabelCommand(triggers), ...named].filter(Boolean).join(' || '),
    onIssues !== onPulls &&
      [
        "github.event_name != 'issue_comment'",
        `${onPulls ? '' : '!'}github.event.issue.pull_request`,
        ...commentAnywhere,
      ].join(' || '),
  ];
}

/** The action requires the command on every event that has a body, so the input is empty for the other events. */
export function commandInput(triggers: Triggers): string | undefined {
  const names = triggers.command?.names.join(',');
  const withText = Object.entries(triggers.plain).filter(([name]) => name in PAYLOAD_KEYS);
  const others = [...matches(triggers, Object.fromEntries(withText)), isLabelCommand(triggers)].filter(Boolean);
  return names && others.length > 0 ? expression(`!(${others.join(' || ')}) && '${names}' || ''`) : names;
}

/** A test that applies to some events only. */
function onlyOn({ events }: Triggers, names: readonly string[], test: string): string {
  if (Object.keys(events).every((name) => names.includes(name))) return test;
  return `${names.length === 1 ? `github.event_name != '${names[0]}'` : `!${isEvent(names)}`} || ${test}`;
}

function forkConditions(triggers: Triggers): string[] {
  const { events, filters } = triggers;
  const eventsByTest = new Map<string, string[]>();
  for (const name of Object.keys(events)) {
    const forks = filters[name]?.forks ?? (FORK_EVENTS.includes(name) ? (filters.pull_request?.forks ?? []) : ['*']);
    if (forks.includes('*')) continue;
    const allowed = forks.map((fork) =>
      fork.endsWith('/*') ? `startsWith(${HEAD_REPO}, '${fork.slice(0, -1)}')` : `${HEAD_REPO} == '${fork}'`,
    );
    const test = [`${HEAD_REPO} == github.repository`, ...allowed].join(' || ');
    eventsByTest.set(test, [...(eventsByTest.get(test) ?? []), name]);
  }
  return [...eventsByTest].map(([test, names]) => onlyOn(triggers, names, test));
}

/** A filter belongs to the event as it was written, and does not limit a command that listens to the same event. */
function filterConditions(triggers: Triggers, name: string, { names, draft, conclusion, state }: Filters): string[] {
  const { command, labelCommand, plain } = triggers;
  const commandTypes = command?.events[name]?.filter((type) => !plain[name]?.includes(type)) ?? [];
  const exempt = [
    commandTypes.length > 0 && isOneOf('github.event.action', commandTypes),
    labelCommand?.events[name] && isLabelCommand(triggers),
  ];
  const tests = [
    names && `!github.event.label || ${isOneOf(LABEL, names)}`,
    draft !== undefined && `${draft ? '' : '!'}github.event.pull_request.draft`,
    conclusion && isOneOf('github.event.workflow_run.conclusion', conclusion),
    state && isOneOf('github.event.deployment_status.state', state),
  ];
  return tests.flatMap((test) =>
    test ? onlyOn(triggers, [name], [test, ...exempt].filter(Boolean).join(' || ')) : [],
  );
}

export function eventConditions(triggers: Triggers): (string | false | undefined)[] {
  const { labels, 'skip-author-associations': associations = {} } = triggers.on;
  const skippedAuthors = Object.entries(PAYLOAD_KEYS).flatMap(([name, key]) => {
    const skipped = associations[name]?.map((association) => association.toUpperCase());
    return skipped ? onlyOn(triggers, [name], `!(${isOneOf(`github.event.${key}.author_association`, skipped)})`) : [];
  });
  return [
    ...commandConditions(triggers),
    ...forkConditions(triggers),
    ...Object.entries(triggers.filters).flatMap(([name, filters]) => filterConditions(triggers, name, filters)),
    labels && ['!github.event.label', isOneOf(LABEL, labels), isLabelCommand(triggers)].filter(Boolean).join(' || '),
    ...skippedAuthors,
  ];
}

function placeOf(event: string): keyof Places {
  if (event.startsWith('issue')) return 'issues';
  return event.startsWith('discussion') ? 'discussions' : 'pull-requests';
}

/** The events at these places that have an issue, a pull request or a discussion. */
export function eventsAt({ events }: Triggers, places: Places): string[] {
  // A called workflow gets its caller's event, which may be any.
  const names = Object.keys(events).flatMap((name) => (name === 'workflow_call' ? Object.keys(PAYLOAD_KEYS) : [name]));
  return [...new Set(names)].filter((name) => eventTargetKinds(name).length > 0 && places[placeOf(name)] !== false);
}

/** An input that is `value` on these events, and off on the other events with something to reply to. */
export function inputOn(triggers: Triggers, names: readonly string[], value: string | true): string | boolean {
  if (eventsAt(triggers, {}).every((name) => names.includes(name))) return value;
  return expression(value === true ? isEvent(names) : `${isEvent(names)} && '${value}' || ''`);
}
