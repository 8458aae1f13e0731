/** The frontmatter's keys that shape the agent's job. */

import { mapOf, object, shortOrLong } from '../../lib/fields/composite.js';
import { type Field, required, type Values } from '../../lib/fields/field.js';
import { accepted, byValue, noEffect } from '../../lib/fields/gh-aw.js';
import { choice, matching, text, verbatim } from '../../lib/fields/scalars.js';
import { condition, orNull } from './fields.js';

const VERSION: Field<string, false> = {
  ...text('The version to install.'),
  schema: { type: ['string', 'number'] },
  read(value, path, reading) {
    if (typeof value === 'number' && /\.\d$/.test(String(value))) {
      reading.ignored?.(path, `is read as ${value}, since YAML drops a last zero from a number. Put it in quotes.`);
    }
    return text().read(value, path, reading);
  },
};

const RUNTIME = {
  version: VERSION,
  if: condition('Install it only if this holds.'),
  'action-repo': matching(/^[\w.-]+\/[\w./-]+$/, 'OWNER/REPO', 'Another action that installs it.'),
  'action-version': matching(/^\w[\w./+-]*$/, 'a tag, a branch or a commit', "That action's version."),
  'run-install-scripts': byValue(noEffect('Your own steps decide how packages are installed.'), {
    true: accepted('Install scripts are never turned off.'),
  }),
  cooldown: noEffect('Your own steps decide how packages are installed.'),
};

export type Runtime = Values<typeof RUNTIME>;

export const RUNTIMES = mapOf(orNull(object(RUNTIME), {}), 'Languages and tools to install, such as `node` or `uv`.');

export const ENVIRONMENT = shortOrLong(
  text(),
  object({ name: required(text()), url: text(), deployment: verbatim('`false` records no deployment.') }),
  "The environment of the agent's job, and of each later job that has none of its own.",
);

const GROUP = {
  group: text(),
  'cancel-in-progress': verbatim('Cancel the run that holds the group.'),
  queue: choice(['single', 'max'], '`max` lets many wait. By default, a new one cancels the one that waits.'),
};

export const JOB_CONCURRENCY = shortOrLong(text(), object(GROUP), "The concurrency group of the agent's job.");

export const CONCURRENCY = shortOrLong(
  text(),
  object({ ...GROUP, 'job-discriminator': noEffect('No job gets a group unless you give it one.') }),
  "The workflow's concurrency group.",
);

export const STEPS_BEFORE_AGENT = ['pre-steps', 'steps', 'pre-agent-steps'] as const;
