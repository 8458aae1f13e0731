/** Slash commands and label commands: the keys, and the events that each listens to. */

import { object, shortOrLong } from '../../lib/fields/composite.js';
import { byValue, noEffect } from '../../lib/fields/gh-aw.js';
import { boolean, choice, matching, text } from '../../lib/fields/scalars.js';
import { oneOrMany, orNull } from './fields.js';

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

type Location = keyof typeof LOCATIONS;

const ALL_LOCATIONS = Object.keys(LOCATIONS) as Location[];
const LABELED = ['issues', 'pull_request', 'discussion'];

const STRATEGY = {
  ...byValue(choice(['inline', 'decentralized']), {
    centralized: noEffect('Each workflow listens for its own command, and no shared router is written.'),
  }),
  hidden: true,
};

const NAMES = oneOrMany(matching(/^\/?\w[\w-]*$/, 'a command name such as "review"'));

export const COMMAND = orNull(
  shortOrLong(
    NAMES,
    object({
      name: NAMES,
      events: oneOrMany(
        choice([...ALL_LOCATIONS, '*']),
        'The places where the command can be used. Default: everywhere except in discussions.',
      ),
      strategy: STRATEGY,
      placeholder: noEffect('No footer tells how to run the command again.'),
    }),
    'Run when an issue, a pull request or a comment starts with `/name`. The default name is the name of the workflow file.',
  ),
  {},
);

const LABELS = oneOrMany(text());

export const LABEL_COMMAND = orNull(
  shortOrLong(
    LABELS,
    object({
      name: LABELS,
      names: LABELS,
      events: oneOrMany(
        choice([...LABELED, '*']),
        'The places where the label starts a run. Default: issues, pull requests and discussions.',
      ),
      remove_label: boolean('Set it to `false` to keep the label.'),
      strategy: STRATEGY,
    }),
    'Run when this label is added, and then remove the label. The default label is the name of the workflow file.',
  ),
  {},
);

/** The activity types that something listens to, by event. Undefined stands for all types. */
export type Listening = Readonly<Record<string, readonly string[] | undefined>>;

export interface Command {
  readonly names: readonly string[];
  readonly locations: readonly Location[];
  readonly events: Listening;
}

export interface LabelCommand {
  readonly names: readonly string[];
  readonly events: Listening;
  readonly removes: boolean;
}

export function readCommand(given: ReturnType<typeof COMMAND.read>, id: string): Command | undefined {
  if (!given) return undefined;
  const { name = [id], events } = Array.isArray(given) ? { name: given, events: undefined } : given;
  const locations = ALL_LOCATIONS.filter((location) =>
    events ? events.includes(location) || events.includes('*') : !location.startsWith('discussion'),
  );
  return {
    names: name.map((one) => one.replace(/^\//, '')),
    locations,
    events: Object.fromEntries(locations.map((location) => LOCATIONS[location])),
  };
}

export function readLabelCommand(given: ReturnType<typeof LABEL_COMMAND.read>, id: string): LabelCommand | undefined {
  if (!given) return undefined;
  const long: Exclude<typeof given, string[]> = Array.isArray(given) ? { name: given } : given;
  const names = [...(long.name ?? []), ...(long.names ?? [])];
  const events = LABELED.filter((event) => long.events?.some((one) => one === event || one === '*') ?? true);
  return {
    names: names.length > 0 ? names : [id],
    events: Object.fromEntries(events.map((event) => [event, ['labeled']])),
    removes: long.remove_label ?? true,
  };
}
