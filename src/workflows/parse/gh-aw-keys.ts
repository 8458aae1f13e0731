/** The rows of the table of keys that have no feature behind them here. */

import { mapOf } from '../../lib/fields/composite.js';
import type { Field } from '../../lib/fields/field.js';
import { accepted, byValue, noEffect, unsupported } from '../../lib/fields/gh-aw.js';
import { boolean } from '../../lib/fields/scalars.js';
import { normalizeName } from '../../lib/util/text.js';
import type { JobPermissions } from './fields.js';
import { importable } from './merge-rules.js';
import { SCOPES } from './permissions.js';

const FLAG = byValue(noEffect("It is a switch of gh-aw's own compiler or runtime."), {
  false: accepted('The flag is off.'),
});

export const FEATURES: Field<{ copilotRequests?: boolean }, false> = {
  description:
    "gh-aw's feature flags. `copilot-requests: true` gives the agent's job that permission. Other flags have no effect.",
  schema: { type: 'object' },
  present: false,
  read(value, path, reading) {
    const flag: Field<boolean, false> = {
      ...FLAG,
      read: (one, at) =>
        (normalizeName(String(at.at(-1))) === 'copilotrequests' ? boolean() : FLAG).read(one, at, reading),
    };
    return { copilotRequests: Object.values(mapOf(flag).read(value, path, reading) ?? {}).includes(true) };
  },
};

export function withFeatures(permissions: JobPermissions, features?: { copilotRequests?: boolean }): JobPermissions {
  if (!features?.copilotRequests || permissions === 'write-all') return permissions;
  const readable = SCOPES.filter((scope) => scope !== 'id-token').map((scope) => [scope, 'read']);
  return { ...(permissions === 'read-all' ? Object.fromEntries(readable) : permissions), 'copilot-requests': 'write' };
}

const CATALOGUE = importable('own', noEffect("Only gh-aw's own commands read it."));
const NO_BUDGET = byValue(
  noEffect('Limit each run with "max-turns" or "timeout-minutes", and set a budget with the model\'s provider.'),
  {
    '-1': accepted('There is no such limit.'),
  },
);
const RATE_LIMIT = unsupported('Limit who may start a run with "on.roles", or count the runs in "on.steps".');
const PACKAGES = unsupported('Commit the files where the engine looks for them, or install them in "steps".');
const AGENT_FILE = noEffect("It belongs to Copilot's agent files.");

export const GH_AW_KEYS = {
  labels: CATALOGUE,
  metadata: CATALOGUE,
  license: CATALOGUE,
  intent: CATALOGUE,
  private: CATALOGUE,
  redirect: CATALOGUE,
  resources: CATALOGUE,
  'check-for-updates': byValue(noEffect('A lock file never looks for a newer version.'), {
    false: accepted('A lock file never looks for a newer version.'),
  }),
  'inlined-imports': byValue(noEffect('Imports are always copied into the lock file.'), {
    true: accepted('Imports are always copied into the lock file.'),
  }),
  'run-install-scripts': noEffect('Set "npm_config_ignore_scripts" under "env" to decide that for your own steps.'),
  infer: AGENT_FILE,
  'disable-model-invocation': AGENT_FILE,
  models: noEffect('"model" goes to the engine as it is written, and prices come from the engine.'),
  observability: noEffect("No traces are sent. The run's summary has the usage."),
  evals: noEffect('Runs are not graded. Grade one in a job of your own.'),
  graders: noEffect('Runs are not graded. Grade one in a job of your own.'),
  lsp: noEffect('No language server is started.'),
  secrets: noEffect('Name a secret where it is used, such as under "engine.env" or in a step.'),
  'max-daily-ai-credits': NO_BUDGET,
  'max-daily-effective-tokens': NO_BUDGET,
  'max-effective-tokens': NO_BUDGET,
  'max-runs': NO_BUDGET,
  'max-tool-denials': NO_BUDGET,
  'max-turn-cache-misses': NO_BUDGET,
  'rate-limit': RATE_LIMIT,
  'user-rate-limit': RATE_LIMIT,
  'secret-masking': unsupported(
    'Each secret that the agent\'s job names is redacted anyway. To remove more, edit the file $SAFE_OUTPUTS in "post-steps".',
  ),
  'excluded-env': unsupported('Set such a variable on the step that needs it, and not under "env".'),
  experiments: unsupported('Choose the variant in a job of your own, and test its output with {{#if}}.'),
  container: unsupported('The agent\'s sandbox runs on the runner itself. Install what the image has in "steps".'),
  skills: PACKAGES,
  plugins: PACKAGES,
  dependencies: PACKAGES,
  'ambient-folders': unsupported('Check the folders out with "checkout".'),
  enclaves: unsupported('Read the other repository in a job of your own, and pass on only the answer.'),
  command: unsupported('Move it under "on", as "slash_command".'),
  'skip-bots': unsupported('Move it under "on".'),
  'skip-roles': unsupported('Move it under "on".'),
  'safe-jobs': unsupported('Move it under "safe-outputs", as "jobs".'),
  'github-token': unsupported('Move it under "safe-outputs" for the writes, or under "tools.github" for the reads.'),
};
