import { list, mapOf, object, schemaOf, shortOrLong } from '../../lib/fields/composite.js';
import { type JsonSchema, required, type Values } from '../../lib/fields/field.js';
import { boolean, choice, integer, matching, text, verbatim } from '../../lib/fields/scalars.js';
import { JOB_SETTINGS } from '../../policy/settings.js';
import { ENGINES } from '../engines/index.js';
import { condition, countOrExpression, JOB, oneOrMany, orNull, permissions, steps, variables } from './fields.js';
import { NETWORK } from './network.js';
import { MCP_SERVERS } from './servers.js';
import { TOOLS, VERSION } from './tools.js';
import { ON, ROLES } from './triggers.js';

const ENGINE_ID = choice(ENGINES.map(({ id }) => id));

const ENGINE = {
  id: ENGINE_ID,
  version: { ...VERSION, description: 'The version to install.' },
  model: text('The model to use.'),
  'max-turns': countOrExpression('The most turns that the agent may take.'),
  env: variables("The engine's variables."),
  steps: steps("The custom engine's steps."),
};

const CACHE = {
  key: required(text()),
  path: required(oneOrMany(text())),
  'restore-keys': oneOrMany(text()),
  'upload-chunk-size': integer(),
  'fail-on-cache-miss': boolean(),
  'lookup-only': boolean(),
};

const CHECKOUT = { 'fetch-depth': integer('', { min: 0 }), ref: text(), submodules: verbatim(''), lfs: boolean() };
const TIMEOUT = countOrExpression("The time limit of the agent's job. Default: 20.");

/** The frontmatter of a file that a workflow imports or includes. */
export const SHARED = {
  description: text("Goes into the lock's header."),
  imports: list(text(), 'Files whose text comes before the prompt, and whose tools are merged.'),
  tools: orNull(object(TOOLS, 'What the agent may use.'), {}),
  'mcp-servers': orNull(MCP_SERVERS, {}),
};

export const FRONTMATTER = {
  name: text("The workflow's name. Default: the prompt's first heading, or else the file's name."),
  'run-name': text('The name of each run.'),
  emoji: text("Goes into the lock's header."),
  source: text("Where the workflow was copied from. Goes into the lock's header."),
  'tracker-id': matching(/^[\w-]+$/, 'letters, digits, "-" and "_"', 'Goes into the marker of all that is written.'),
  on: required(ON),
  roles: ROLES,
  if: condition('A condition for the whole run.'),
  permissions: permissions("Those of the agent's job. Default: read contents, issues and pull requests."),
  strict: boolean("`false` lets the agent's job hold a write permission or a write token."),
  'runs-on': verbatim("The runner of the agent's job."),
  'timeout-minutes': TIMEOUT,
  timeout_minutes: { ...TIMEOUT, hidden: true },
  concurrency: verbatim("The workflow's concurrency group."),
  env: orNull(variables('The variables of every job.'), {}),
  checkout: shortOrLong(boolean(), object(CHECKOUT), '`false`, or inputs of the checkout step.'),
  cache: oneOrMany(object(CACHE), "Caches of the agent's job."),
  steps: steps('Steps before the agent.'),
  'post-steps': steps('Steps after the agent.'),
  jobs: mapOf(JOB, 'Further jobs.'),
  engine: shortOrLong(ENGINE_ID, object(ENGINE), 'Default: claude.'),
  network: NETWORK,
  ...SHARED,
  'github-app': JOB_SETTINGS['github-app'],
  'safe-outputs': verbatim('The policy: what the agent may ask for.'),
};

export type Frontmatter = Values<typeof FRONTMATTER>;

export const FRONTMATTER_SCHEMA: JsonSchema = schemaOf(FRONTMATTER);
