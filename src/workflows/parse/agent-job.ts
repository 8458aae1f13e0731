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
  if: condition('Install it only if this condition is true.'),
  'action-repo': matching(
    /^[\w.-]+\/[\w./-]+$/,
    'OWNER/REPO',
    'An action to use instead of the usual setup action, as `OWNER/REPO`.',
  ),
  'action-version': matching(
    /^\w[\w./+-]*$/,
    'a tag, a branch or a commit',
    'The version of the action in `action-repo`.',
  ),
  'run-install-scripts': byValue(noEffect('Your own steps decide how packages are installed.'), {
    true: accepted('Install scripts are never turned off.'),
  }),
  cooldown: noEffect('Your own steps decide how packages are installed.'),
};

export type Runtime = Values<typeof RUNTIME>;

export const RUNTIMES = mapOf(orNull(object(RUNTIME), {}), 'Languages and tools to install, such as `node` or `uv`.');

export const ENVIRONMENT = shortOrLong(
  text(),
  object({
    name: required(text()),
    url: text(),
    deployment: verbatim('Set it to `false` to use the environment without creating a deployment.'),
  }),
  "The Actions environment of the agent's job. The write jobs, custom jobs and screening also use it, unless they have their own.",
);

const GROUP = {
  group: text(),
  'cancel-in-progress': verbatim('Cancel a run of the same group that is in progress.'),
  queue: choice(
    ['single', 'max'],
    'With `max`, several runs can wait in the group. By default, a new run cancels the run that is waiting.',
  ),
};

export const JOB_CONCURRENCY = shortOrLong(text(), object(GROUP), "The concurrency group of the agent's job.");

export const CONCURRENCY = shortOrLong(
  text(),
  object({ ...GROUP, 'job-discriminator': noEffect('No job gets a group unless you give it one.') }),
  "The workflow's concurrency group.",
);

export const STEPS_BEFORE_AGENT = ['pre-steps', 'steps', 'pre-agent-steps'] as const;
