/** The keys under `on`. */

import { mapOf, object, shortOrLong } from '../../lib/fields/composite.js';
import { type Field, Invalid, required, scalar, type Values } from '../../lib/fields/field.js';
import { accepted, byValue, noEffect, unsupported } from '../../lib/fields/gh-aw.js';
import { boolean, choice, integer, text, verbatim } from '../../lib/fields/scalars.js';
import { splitList } from '../../lib/util/names.js';
import { quote } from '../../lib/util/text.js';
import { REACTIONS } from '../../operations/activate/reaction.js';
import { ROLE_NAMES } from '../../operations/activate/role.js';
import { COMMAND, LABEL_COMMAND } from './commands.js';
import { resolveDeadline } from './deadline.js';
import { EVENT_NAMES, EVENTS } from './events.js';
import { oneOrMany, orNull, permissions, steps } from './fields.js';
import { longForm } from './trigger-phrases.js';

const ASSOCIATIONS = 'owner member collaborator contributor first_time_contributor first_timer mannequin none';

/** A list of roles, which may also be joined by commas or be an expression. */
function roleList(names: readonly string[], description: string): Field<string[], false> {
  const roles = oneOrMany(choice(names), description);
  return {
    ...roles,
    schema: { anyOf: [roles.schema, { type: 'string', pattern: ',|^\\$\\{\\{' }] },
    read(value, ...rest) {
      if (typeof value !== 'string') return roles.read(value, ...rest);
      return value.startsWith('${{') ? [value] : roles.read(value.includes(',') ? splitList(value) : value, ...rest);
    },
  };
}

export const ROLES = roleList(ROLE_NAMES, 'Who may start the workflow, or `all`. Default: admin and maintainer.');

const EMOJI_NAME = choice([...REACTIONS, 'none']);
const EMOJI: typeof EMOJI_NAME = {
  ...EMOJI_NAME,
  schema: { anyOf: [EMOJI_NAME.schema, { enum: [1, -1] }] },
  // YAML reads a bare +1 as a number.
  read: (value, ...rest) => EMOJI_NAME.read(value === 1 ? '+1' : value, ...rest),
};

const PLACES = {
  issues: boolean('`false` leaves out the events `issues` and `issue_comment`.'),
  'pull-requests': boolean('`false` leaves out the events of pull requests and their reviews.'),
  discussions: boolean('`false` leaves out the events of discussions.'),
};

/** Where a reaction or a status comment goes. A place that is not named gets it. */
export type Places = Values<typeof PLACES>;

const SEARCH = {
  query: required(text('A search for issues and pull requests.')),
  scope: choice(['none'], '`none` searches beyond this repository.'),
};

const CHECKS = {
  include: oneOrMany(text(), 'The only checks that count.'),
  exclude: oneOrMany(text(), 'The checks that do not count.'),
  branch: text("Default: a pull request's base, or else the run's branch."),
  'allow-pending': boolean('A check that has not finished does not count as failing.'),
};

const APP = {
  'client-id': required(verbatim("The app's client id.", { aliases: ['app-id'] })),
  'private-key': required(verbatim("An expression for the secret that holds the app's key.")),
  owner: text('Whose installation to use. Default: that of this repository.'),
  repositories: oneOrMany(text(), 'The repositories that the token reaches, or `*`.'),
};

function toStopAfter(value: unknown): string {
  if (typeof value === 'string' && resolveDeadline(value, new Date(0))) return value;
  throw new Invalid(`must be a time such as 2030-06-01T12:00:00Z, +25h, +3d or +1d12h30m, not ${quote(value)}`);
}

const SHAPE = {
  ...EVENTS,
  schedule: oneOrMany(
    shortOrLong(text(), object({ cron: text(), timezone: text() })),
    'Cron lines, or words such as `daily on weekdays`.',
  ),
  command: COMMAND,
  slash_command: COMMAND,
  label_command: LABEL_COMMAND,
  labels: oneOrMany(text(), 'On any event about a label, the labels that start a run.'),
  roles: ROLES,
  bots: oneOrMany(text(), 'The bots that may start the workflow whatever `roles` says. `[bot]` may be left out.'),
  'skip-roles': roleList(
    ROLE_NAMES.filter((role) => role !== 'all'),
    'The roles that never start the workflow.',
  ),
  'skip-bots': oneOrMany(text(), 'The accounts that never start the workflow. `[bot]` may be left out.'),
  'skip-author-associations': mapOf(
    oneOrMany(choice(ASSOCIATIONS.split(' '))),
    'For each event, the associations of authors whose text starts no run.',
  ),
  'stop-after': scalar('A time, or one like `+3d`, after which it no longer runs.', { type: 'string' }, toStopAfter),
  'skip-if-match': shortOrLong(
    text(),
    object({ ...SEARCH, max: integer('Skip at this many results or more. Default: 1.') }),
    'Skip the run if this search finds something.',
  ),
  'skip-if-no-match': shortOrLong(
    text(),
    object({ ...SEARCH, min: integer('Skip below this many results. Default: 1.') }),
    'Skip the run if this search finds nothing.',
  ),
  'skip-if-check-failing': orNull(
    shortOrLong(boolean(), object(CHECKS), 'Skip the run while a check of the branch fails or has not finished.'),
    true,
  ),
  'manual-approval': text('The environment whose reviewers must approve each run before the agent starts.'),
  steps: steps('Steps of the job `pre_activation`, which run after its checks have passed.'),
  permissions: permissions('Further permissions of the job `pre_activation`.'),
  needs: oneOrMany(text(), 'Jobs under `jobs` that run first, before any check.'),
  reaction: shortOrLong(EMOJI, object({ type: EMOJI, ...PLACES }), 'Added to what started the run.'),
  'status-comment': shortOrLong(
    boolean(),
    object(PLACES),
    'Post a comment when the run starts, and update it at the end.',
  ),
  'github-token': verbatim('An expression for the token of the checks, the reaction and the status comment.'),
  'github-app': object(APP, 'Mint that token from a GitHub App.'),
  'stale-check': byValue(noEffect('A run does not compare the lock with its source. Run "compile --check" in CI.'), {
    false: accepted('A run does not compare the lock with its source.'),
  }),
  'allow-bot-authored-trigger-comment': accepted("A person's edit of a bot's comment counts as that person's act."),
  'report-blocked-version': noEffect('No version of the compiler is blocked.'),
  'restore-memory': byValue(unsupported('Read the memory in "steps", which run in the agent\'s job.'), {
    false: accepted("Memory is restored only in the agent's job."),
  }),
  cooldown: unsupported('Compare the time of the last run in a step under "on.steps", and read its result in "if".'),
};

export type On = Values<typeof SHAPE>;

const LONG = object(SHAPE, 'What starts the workflow.');

export const ON: Field<On, false> = {
  ...LONG,
  schema: { anyOf: [{ type: 'string' }, { type: 'array', items: { enum: EVENT_NAMES } }, LONG.schema] },
  read: (value, ...rest) => LONG.read(longForm(value), ...rest),
};
