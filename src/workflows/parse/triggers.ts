import { dig, type JsonObject } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import { PAYLOAD_KEYS } from '../../operations/activate/trigger.js';
import type { Source } from '../../policy/source.js';
import { type Command, type LabelCommand, type Listening, readCommand, readLabelCommand } from './commands.js';
import { EVENT_NAMES, type Filters, typesOf, type WrittenEvent } from './events.js';
import { WorkflowProblems } from './problems.js';
import { toCron } from './schedule.js';
import { unlessEmpty } from './syntax.js';
import { ON, type On } from './trigger-keys.js';

export interface Triggers {
  /** The keys under `on`, as they were read. */
  readonly on: On;
  /** The lock's `on`. */
  readonly events: JsonObject;
  /** The events that start a run with no command. */
  readonly plain: Listening;
  readonly filters: Readonly<Record<string, Filters>>;
  readonly command?: Command;
  readonly labelCommand?: LabelCommand;
  readonly stopAfter?: string;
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

/** Adds a command's activity types to those that the lock already listens to. */
function listen(events: JsonObject, added: Listening, problems: WorkflowProblems): void {
  for (const [name, types = []] of Object.entries(added)) {
    const options = { ...(events[name] as JsonObject | null | undefined) };
    const before = name in events ? typesOf(name, options) : [];
    if (before) events[name] = { ...options, types: [...new Set([...before, ...types])] };
    for (const key of Object.keys(options).filter((one) => one !== 'types')) {
      problems.warn(['on', name, key], `"${key}" limits the command too, which listens to the same event.`);
    }
  }
}

function checkTriggers({ on, events, plain, filters, command }: Triggers, problems: WorkflowProblems): void {
  if (Object.keys(events).length === 0) problems.error(['on'], '"on" names no event. Add one, such as "issues".');
  if (on.command && on.slash_command) {
    problems.error(['on', 'command'], '"command" is another name for "slash_command". Keep one.');
  }
  for (const name of Object.keys(command?.events ?? {}).filter((one) => one in plain && !plain[one])) {
    problems.error(
      ['on', name],
      `The command already listens to "${name}". Give this event its "types", or leave it out of the command's "events".`,
    );
  }
  for (const name of Object.keys(on['skip-author-associations'] ?? {}).filter(
    (one) => !Object.hasOwn(PAYLOAD_KEYS, one),
  )) {
    const path = ['on', 'skip-author-associations', name];
    problems.error(
      path,
      `${quote(name)} is no event with an author. Use one of ${Object.keys(PAYLOAD_KEYS).join(', ')}.`,
    );
  }
  for (const [name, { names, forks }] of Object.entries(filters)) {
    if (names && plain[name]?.some((type) => type.endsWith('labeled')) === false) {
      problems.warn(['on', name, 'names'], '"names" has no effect unless "types" has "labeled" or "unlabeled".');
    }
    if (forks && name !== 'pull_request_target') {
      const message = `GitHub gives a fork's "${name}" run no secrets, and a token that only reads, unless the repository is private and allows more.`;
      problems.warn(['on', name, 'forks'], message);
    }
  }
  if ('pull_request_target' in events) {
    problems.warn(
      ['on', 'pull_request_target'],
      'GitHub blocks "pull_request_target" by default in a public repository. Allow it in the Actions settings, or use a command.',
    );
  }
  if (on['github-app'] && on['github-token']) {
    problems.warn(['on', 'github-token'], '"github-app" wins over this token. Keep one.');
  }
}

export function readTriggers(on: On, workflow: { id: string; name: string }, problems: WorkflowProblems): Triggers {
  const written = Object.entries(on).filter(([name]) => EVENT_NAMES.includes(name)) as [string, WrittenEvent][];
  const events: JsonObject = Object.fromEntries(
    written.map(([name, { options }]) => [name, unlessEmpty(options) ?? null]),
  );
  if (on.schedule?.length) events.schedule = readSchedule(on.schedule, workflow.name, problems);
  const plain = Object.fromEntries(
    Object.entries(events).map(([name, options]) => [name, typesOf(name, { types: dig(options, 'types') })]),
  );
  const command = readCommand(on.slash_command ?? on.command, workflow.id);
  const labelCommand = readLabelCommand(on.label_command, workflow.id);
  listen(events, command?.events ?? {}, problems);
  listen(events, labelCommand?.events ?? {}, problems);
  const filters = Object.fromEntries(written.map(([name, event]) => [name, event.filters]));
  const triggers = { on, events, plain, filters, command, labelCommand, stopAfter: on['stop-after'] };
  checkTriggers(triggers, problems);
  return triggers;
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
