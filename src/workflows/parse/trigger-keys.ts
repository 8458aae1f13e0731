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

export const ROLES = roleList(
  ROLE_NAMES,
  'The repository roles that may start the workflow, or `all`. List every role, because `write` does not include `admin`. Default: `admin` and `maintainer`.',
);

const EMOJI_NAME = choice([...REACTIONS, 'none']);
const EMOJI: typeof EMOJI_NAME = {
  ...EMOJI_NAME,
  schema: { anyOf: [EMOJI_NAME.schema, { enum: [1, -1] }] },
  // YAML reads a bare +1 as a number.
  read: (value, ...rest) => EMOJI_NAME.read(value === 1 ? '+1' : value, ...rest),
};

const PLACES = {
  issues: boolean('Set it to `false` to turn this off for the events `issues` and `issue_comment`.'),
  'pull-requests': boolean('Set it to `false` to turn this off for the events of pull requests and their reviews.'),
  discussions: boolean('Set it to `false` to turn this off for the events of discussions.'),
};

/** Where a reaction or a status comment goes. A place that is not named gets it. */
export type Places = Values<typeof PLACES>;

const SEARCH = {
  query: required(text('A search for issues and pull requests.')),
  scope: choice(['none'], 'With `none`, the search is not limited to this repository.'),
};

const CHECKS = {
  include: oneOrMany(text(), 'The only checks to look at.'),
  exclude: oneOrMany(text(), 'The checks to ignore.'),
  branch: text(
    'The branch whose checks are read. Default: the base of the pull request, or the branch of the run if there is no pull request.',
  ),
  'allow-pending': boolean('Ignore checks that have not finished.'),
};

const APP = {
  'client-id': required(verbatim('The client id of the GitHub App.', { aliases: ['app-id'] })),
  'private-key': required(verbatim("The app's private key, as an expression that reads a secret.")),
  owner: text('The user or organization on which the app is installed. Default: the owner of this repository.'),
  repositories: oneOrMany(text(), 'The repositories that the token can access, or `*` for all.'),
};

function toStopAfter(value: unknown): string {
  if (typeof value === 'string' && resolveDeadline(value, new Date(0))) return value;
  throw new Invalid(`must be a time such as 2030-06-01T12:00:00Z, +25h, +3d or +1d12h30m, not ${quote(value)}`);
}

const SHAPE = {
  ...EVENTS,
  schedule: oneOrMany(
    shortOrLong(text(), object({ cron: text(), timezone: text() })),
    'When to run, as cron lines or as a phrase such as `daily on weekdays`.',
  ),
  command: COMMAND,
  slash_command: COMMAND,
  label_command: LABEL_COMMAND,
  labels: oneOrMany(
    text(),
    'When a label is added or removed, run only if it is one of these. This applies to every event.',
  ),
  roles: ROLES,
  bots: oneOrMany(
    text(),
    'The bots that may start the workflow. `roles` does not apply to them. You can leave out the suffix `[bot]`.',
  ),
  'skip-roles': roleList(
    ROLE_NAMES.filter((role) => role !== 'all'),
    'Skip the run if the actor has one of these roles.',
  ),
  'skip-bots': oneOrMany(
    text(),
    'Skip the run if the actor is one of these accounts. You can leave out the suffix `[bot]`.',
  ),
  'skip-author-associations': mapOf(
    oneOrMany(choice(ASSOCIATIONS.split(' '))),
    'For each event, a list of author associations, such as `owner` or `member`. The run is skipped if the author of the text has one of them.',
  ),
  'stop-after': scalar(
    'The time after which the workflow no longer runs. A value such as `+3d` counts from the first compile.',
    { type: 'string' },
    toStopAfter,
  ),
  'skip-if-match': shortOrLong(
    text(),
    object({ ...SEARCH, max: integer('Skip the run if the search finds at least this many results. Default: 1.') }),
    'Skip the run if this search finds something.',
  ),
  'skip-if-no-match': shortOrLong(
    text(),
    object({ ...SEARCH, min: integer('Skip the run if the search finds fewer results than this. Default: 1.') }),
    'Skip the run if this search finds nothing.',
  ),
  'skip-if-check-failing': orNull(
    shortOrLong(boolean(), object(CHECKS), 'Skip the run if a check on the branch has failed or has not finished.'),
    true,
  ),
  'manual-approval': text('The environment whose reviewers must approve each run before the agent starts.'),
  steps: steps('Your own steps in the job `pre_activation`. They run after the checks of that job have passed.'),
  permissions: permissions('Extra permissions for the job `pre_activation`.'),
  needs: oneOrMany(text(), 'The names of your own jobs that run first, before any check.'),
  reaction: shortOrLong(
    EMOJI,
    object({ type: EMOJI, ...PLACES }),
    'The reaction to add to the issue, pull request, discussion or comment that started the run.',
  ),
  'status-comment': shortOrLong(
    boolean(),
    object(PLACES),
    'Post a comment when the run starts, and update it at the end.',
  ),
  'github-token': verbatim(
    'The token for the checks, the reaction and the status comment, as an expression that reads a secret.',
  ),
  'github-app': object(APP, 'A GitHub App that creates the token for the checks, the reaction and the status comment.'),
  'stale-check': byValue(
    noEffect('A run does not compare the lock file with its source. Run "compile --check" in CI.'),
    {
      false: accepted('A run does not compare the lock file with its source.'),
    },
  ),
  'allow-bot-authored-trigger-comment': accepted("A person's edit of a bot's comment counts as that person's act."),
  'report-blocked-version': noEffect('No version of the compiler is blocked.'),
  'restore-memory': byValue(unsupported('Read the memory in "steps", which run in the agent\'s job.'), {
    false: accepted("Memory is restored only in the agent's job."),
  }),
  cooldown: unsupported('Compare the time of the last run in a step under "on.steps", and read its result in "if".'),
};

export type On = Values<typeof SHAPE>;

const LONG = object(SHAPE, 'The events that start the workflow, and who may start it. See [Triggers](triggers.md).');

export const ON: Field<On, false> = {
  ...LONG,
  schema: { anyOf: [{ type: 'string' }, { type: 'array', items: { enum: EVENT_NAMES } }, LONG.schema] },
  read: (value, ...rest) => LONG.read(longForm(value), ...rest),
};
