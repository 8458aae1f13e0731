import { object, shortOrLong } from '../../lib/fields/composite.js';
import { type Field, Invalid, scalar, type Values } from '../../lib/fields/field.js';
import { choice, matching, text, verbatim } from '../../lib/fields/scalars.js';
import { dig, isObject, type JsonObject } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import { REACTIONS } from '../../operations/activate/reaction.js';
import { ROLE_NAMES } from '../../operations/activate/role.js';
import type { Source } from '../../policy/source.js';
import { resolveDeadline } from './deadline.js';
import { oneOrMany, orNull } from './fields.js';
import { WorkflowProblems } from './problems.js';
import { toCron } from './schedule.js';

const EVENTS = `branch_protection_rule check_run check_suite create delete deployment deployment_status discussion
  discussion_comment fork gollum image_version issue_comment issues label merge_group milestone page_build public
  pull_request pull_request_review pull_request_review_comment pull_request_target push registry_package release
  repository_dispatch status watch workflow_call workflow_dispatch workflow_run`.split(/\s+/);

/** gh-aw's filters inside an event, which Actions itself would refuse. */
const EVENT_FILTERS = ['names', 'draft', 'forks', 'lock-for-agent'];

const WRITTEN = ['created', 'edited'];
const OPENED = ['opened', 'edited', 'reopened'];

/** Where a command may be written: the event and its activity types. */
const LOCATIONS = {
  issues: ['issues', OPENED],
  issue_comment: ['issue_comment', WRITTEN],
  pull_request: ['pull_request', OPENED],
  pull_request_comment: ['issue_comment', WRITTEN],
  pull_request_review_comment: ['pull_request_review_comment', WRITTEN],
  discussion: ['discussion', WRITTEN],
  discussion_comment: ['discussion_comment', WRITTEN],
} as const;

type CommandLocation = keyof typeof LOCATIONS;

const ALL_LOCATIONS = Object.keys(LOCATIONS) as CommandLocation[];
const NAMES = oneOrMany(matching(/^\/?\w[\w-]*$/, 'a command name such as "review"'));
const COMMAND = orNull(
  shortOrLong(
    NAMES,
    object({ name: NAMES, events: oneOrMany(choice([...ALL_LOCATIONS, '*'])) }),
    "Run on `/name` in an issue, a pull request or a comment. Default name: the file's.",
  ),
  {},
);

const REACTION = choice([...REACTIONS, 'none']);

export const ROLES: Field<string[], false> = oneOrMany(
  choice(ROLE_NAMES),
  'Who may start the workflow, or `all`. Default: admin and maintainer.',
);

function toStopAfter(value: unknown): string {
  if (typeof value === 'string' && resolveDeadline(value, new Date(0))) return value;
  throw new Invalid(`must be a time such as 2030-06-01T12:00:00Z, +25h, +3d or +1d12h30m, not ${quote(value)}`);
}

const SHAPE = {
  ...Object.fromEntries(EVENTS.map((event) => [event, { ...verbatim(''), whenNull: {} }])),
  schedule: oneOrMany(
    shortOrLong(text(), object({ cron: text(), timezone: text() })),
    'Cron lines, or words such as `daily on weekdays`.',
  ),
  command: COMMAND,
  slash_command: COMMAND,
  'stop-after': scalar('A time, or one like `+3d`, after which it no longer runs.', { type: 'string' }, toStopAfter),
  reaction: {
    ...REACTION,
    description: 'Added to what started the run.',
    schema: { anyOf: [REACTION.schema, { enum: [1, -1] }] },
    // YAML reads a bare +1 as a number.
    read: (value, ...rest) => REACTION.read(value === 1 ? '+1' : value, ...rest),
  } satisfies typeof REACTION,
  roles: ROLES,
  bots: oneOrMany(text(), 'The bots that may start the workflow whatever `roles` says. `[bot]` may be left out.'),
};

export function longForm(value: unknown): unknown {
  if (Array.isArray(value)) return Object.fromEntries(value.map((event) => [event, null]));
  if (typeof value !== 'string') return value;
  if (value.startsWith('/')) return { command: value };
  return toCron(value, '') ? { schedule: value } : { [value]: null };
}

const LONG = object(SHAPE, 'What starts the workflow.');

export const ON: Field<Values<typeof SHAPE>, false> = {
  ...LONG,
  schema: { anyOf: [{ type: 'string' }, { type: 'array', items: { enum: EVENTS } }, LONG.schema] },
  read: (value, ...rest) => LONG.read(longForm(value), ...rest),
};

export interface Triggers {
  /** The lock's `on`. */
  readonly events: JsonObject;
  readonly command?: { readonly names: string[]; readonly locations: CommandLocation[]; readonly events: string[] };
  readonly stopAfter?: string;
  readonly reaction?: string;
  readonly roles?: string[];
  readonly bots?: string[];
}

type On = Values<typeof SHAPE>;

function readCommand(given: On['command'], id: string): Triggers['command'] {
  if (!given) return undefined;
  const { name = [id], events } = Array.isArray(given) ? { name: given, events: undefined } : given;
  const locations = ALL_LOCATIONS.filter((location) =>
    events ? events.includes(location) || events.includes('*') : !location.startsWith('discussion'),
  );
  return {
    names: name.map((one) => one.replace(/^\//, '')),
    locations,
    events: [...new Set(locations.map((location) => LOCATIONS[location][0]))],
  };
}

function readSchedule(schedule: NonNullable<On['schedule']>, name: string, problems: WorkflowProblems): JsonObject[] {
  return schedule.map((entry, index) => {
    const { cron: words = '', ...rest } = typeof entry === 'string' ? { cron: entry } : entry;
    const cron = toCron(words, name);
    if (!cron) {
      problems.error(
        ['on', 'schedule', index],
        `${quote(words)} is not a schedule. Write a cron line, or words such as "daily", "daily on weekdays", "every 4 hours" or "weekly on monday around 15:00".`,
      );
    }
    return { cron, ...rest };
  });
}

export function readTriggers(on: On, workflow: { id: string; name: string }, problems: WorkflowProblems): Triggers {
  const {
    schedule,
    command: plain,
    slash_command: slash,
    'stop-after': stopAfter,
    reaction,
    roles,
    bots,
    ...given
  } = on;
  const events: JsonObject = {};
  for (const [event, options] of Object.entries(given)) {
    events[event] = isObject(options) && Object.keys(options).length === 0 ? null : options;
    if (!isObject(options)) problems.invalid(['on', event], 'must be empty, or a map such as "{ types: [opened] }"');
    for (const filter of EVENT_FILTERS.filter((key) => dig(options, key) !== undefined)) {
      problems.unsupported(['on', event, filter], 'Remove it; a condition can go in "if".');
    }
  }
  if (schedule?.length) events.schedule = readSchedule(schedule, workflow.name, problems);

  if (plain && slash) problems.error(['on', 'command'], '"command" is another name for "slash_command". Keep one.');
  const command = readCommand(slash ?? plain, workflow.id);
  for (const [event, types] of (command?.locations ?? []).map((location) => LOCATIONS[location])) {
    if (event in given) {
      problems.error(
        ['on', event],
        `The command already listens to "${event}". Remove this event, or leave it out of the command's "events".`,
      );
    }
    events[event] = { types };
  }
  if (Object.keys(events).length === 0) problems.error(['on'], '"on" names no event. Add one, such as "issues".');
  return { events, command, stopAfter, reaction: reaction === 'none' ? undefined : reaction, roles, bots };
}

/** The events of a workflow's `on`, as far as they can be read. */
export function eventNames(source: Source): string[] {
  const ignored = new WorkflowProblems(source);
  const on = ON.read(dig(source.value, 'on'), ['on'], ignored);
  return on ? Object.keys(readTriggers(on, { id: '', name: '' }, ignored).events) : [];
}

export function startsOn({ events }: Triggers, ...prefixes: readonly string[]): boolean {
  return Object.keys(events).some((event) => prefixes.some((prefix) => event.startsWith(prefix)));
}
