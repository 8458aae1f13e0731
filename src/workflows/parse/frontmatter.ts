import { object, schemaOf, shortOrLong } from '../../lib/fields/composite.js';
import { type JsonSchema, required, type Values } from '../../lib/fields/field.js';
import { boolean, integer, matching, text, verbatim } from '../../lib/fields/scalars.js';
import { isObject } from '../../lib/util/json.js';
import { IMPORT_SCHEMA } from '../../policy/markdown/import-inputs.js';
import { IMPORTS } from '../../policy/markdown/imports.js';
import { JOB_SETTINGS } from '../../policy/settings.js';
import { CONCURRENCY, ENVIRONMENT, RUNTIMES } from './agent-job.js';
import { ENGINE, ENGINE_ID, MAX_CREDITS, MAX_TURNS, MODEL, SANDBOX, SERVICES } from './agent-keys.js';
import { CHECKOUT } from './checkout.js';
import { condition, countOrExpression, oneOrMany, orNull, permissions, steps, variables } from './fields.js';
import { FEATURES, GH_AW_KEYS } from './gh-aw-keys.js';
import { JOBS } from './job-additions.js';
import { importable } from './merge-rules.js';
import { NETWORK } from './network.js';
import { SCRIPTS } from './scripts.js';
import { MCP_SERVERS } from './servers.js';
import { TOOLS } from './tools.js';
import { ON, ROLES } from './trigger-keys.js';
import { longForm } from './trigger-phrases.js';

const CACHE = {
  key: required(text()),
  path: required(oneOrMany(text())),
  'restore-keys': oneOrMany(text()),
  'upload-chunk-size': integer(),
  'fail-on-cache-miss': boolean(),
  'lookup-only': boolean(),
};

const TIMEOUT = countOrExpression('The time limit of the agent, in minutes. Default: 20.');

/** The short forms of `bash` and `cache-memory` stand for lists, which an import's list adds to. */
function toolsInLongForm(tools: unknown): unknown {
  if (!isObject(tools)) return tools;
  const { bash, 'cache-memory': memory } = tools;
  return {
    ...tools,
    ...('bash' in tools && { bash: bash === true ? ['*'] : (bash ?? TOOLS.bash.whenNull) }),
    ...((memory === true || memory === null || isObject(memory)) && {
      'cache-memory': [isObject(memory) ? memory : {}],
    }),
  };
}

/** An import adds hosts, so it must not take away those that the workflow has by default. */
function networkInLongForm(network: unknown): unknown {
  if (network == null || network === 'defaults') return { allowed: ['defaults'] };
  return isObject(network) && network.blocked ? { allowed: ['defaults'], ...network } : network;
}

/** The table of keys. The JSON schema, the merging of imports and the manual's reference all come from it. */
export const FRONTMATTER = {
  on: importable('deep', required(ON), (on) => on && longForm(on)),
  'safe-outputs': importable('policy', verbatim('The [policy](policy.md): what the agent may ask for.')),
  name: importable(
    'own',
    text(
      'The name of the workflow. Default: the first heading of the prompt, or the name of the file if there is no heading.',
    ),
  ),
  'run-name': text('The name of each run.'),
  description: importable('own', text('It is copied into the comment at the top of the lock file.')),
  emoji: importable('own', text('It is copied into the comment at the top of the lock file.')),
  source: importable(
    'own',
    text('Where the workflow was copied from. This is shown in the comment at the top of the lock file.'),
  ),
  'tracker-id': matching(
    /^[\w-]+$/,
    'letters, digits, "-" and "_"',
    'A tag of your own. It is added to the hidden marker in everything that the workflow writes, so that you can search for it.',
  ),
  imports: importable('own', IMPORTS),
  'import-schema': importable('own', IMPORT_SCHEMA),
  roles: ROLES,
  bots: importable('deep', oneOrMany(text(), 'More bots that may start the workflow. They are added to `on.bots`.')),
  if: condition('A condition that must be true for the agent to run.'),
  permissions: importable(
    'check',
    permissions("The permissions of the agent's job. Default: read access to contents, issues and pull requests."),
  ),
  strict: boolean(
    "With `false`, a write permission or a write token in the agent's job is only a warning. By default, it is an error.",
  ),
  'runs-on': verbatim("The runner of the agent's job. Default: `ubuntu-latest`."),
  'runs-on-slim': verbatim(
    'The runner of the other jobs that `compile` generates. `runs-on` in the policy overrides it.',
  ),
  'timeout-minutes': TIMEOUT,
  timeout_minutes: { ...TIMEOUT, hidden: true },
  concurrency: CONCURRENCY,
  environment: ENVIRONMENT,
  env: importable('by-name', orNull(variables('Environment variables for every job.'), {})),
  'pre-steps': importable('before', steps("The first steps of the agent's job, before the checkout.")),
  checkout: importable('after', CHECKOUT, (checkout) => (checkout === true ? {} : checkout)),
  runtimes: importable('deep', RUNTIMES),
  cache: importable(
    'before',
    oneOrMany(object(CACHE), "Caches for the agent's job. Each has the inputs of `actions/cache`."),
  ),
  steps: importable(
    'before',
    steps('Steps that run before the agent. They can add items to the file `$SAFE_OUTPUTS`.'),
  ),
  'pre-agent-steps': importable('before', steps('Steps that run after `steps`, just before the agent.')),
  'post-steps': importable(
    'after',
    steps('Steps that run after the agent. They can add items to the file `$SAFE_OUTPUTS`.'),
  ),
  jobs: importable('jobs', JOBS),
  engine: importable(
    'first',
    shortOrLong(
      ENGINE_ID,
      object(ENGINE),
      'The program that runs the agent: `claude`, `codex`, `copilot` or `custom`. Use a map to give it options. Default: `claude`.',
    ),
  ),
  model: importable('first', MODEL),
  'max-turns': importable('first', MAX_TURNS),
  'max-ai-credits': importable('first', MAX_CREDITS),
  sandbox: importable('first', SANDBOX),
  services: importable('by-name', SERVICES),
  network: importable('deep', NETWORK, networkInLongForm),
  tools: importable('deep', orNull(object(TOOLS, 'The tools that the agent may use.'), {}), toolsInLongForm),
  'mcp-servers': importable('deep', orNull(MCP_SERVERS, {})),
  'mcp-scripts': importable('by-name', orNull(SCRIPTS, {})),
  'safe-inputs': importable('by-name', { ...orNull(SCRIPTS, {}), description: 'The older name of `mcp-scripts`.' }),
  'github-app': importable('first', JOB_SETTINGS['github-app']),
  features: importable('deep', FEATURES),
  ...GH_AW_KEYS,
};

export type Frontmatter = Values<typeof FRONTMATTER>;

export const FRONTMATTER_SCHEMA: JsonSchema = schemaOf(FRONTMATTER);
