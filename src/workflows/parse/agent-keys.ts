/** The keys of the frontmatter that say how the agent is started. */

import { list, mapOf, object, shortOrLong } from '../../lib/fields/composite.js';
import { type Field, required, scalar } from '../../lib/fields/field.js';
import { accepted, byValue, noEffect, unsupported } from '../../lib/fields/gh-aw.js';
import { boolean, choice, integer, matching, text, verbatim } from '../../lib/fields/scalars.js';
import { ENGINES } from '../engines/index.js';
import { JOB_CONCURRENCY } from './agent-job.js';
import { countOrExpression, steps, VERSION, variables } from './fields.js';

export const ENGINE_ID = choice(ENGINES.map(({ id }) => id));
export const MODEL = text('The model to use.');
export const MAX_TURNS = countOrExpression(
  'The maximum number of turns. A turn is one reply of the model. Only Claude Code and Copilot support this.',
);

const CREDITS = countOrExpression(
  'The maximum amount to spend in one run, in US cents. `2K` means 2,000. Only Claude Code and Copilot support this.',
);
const WITH_UNIT = /^(\d+(?:\.\d+)?)([kKmM])$/;

function withoutUnit(value: unknown): unknown {
  const [, amount, unit] = WITH_UNIT.exec(typeof value === 'string' ? value.trim() : '') ?? [];
  return unit ? Number(`${amount}e${unit.toUpperCase() === 'K' ? 3 : 6}`) : value;
}

export const MAX_CREDITS = byValue(
  {
    ...CREDITS,
    schema: { anyOf: [CREDITS.schema, { type: 'string', pattern: WITH_UNIT.source }] },
    read: (value, ...rest) => CREDITS.read(withoutUnit(value), ...rest),
  },
  { '-1': accepted('There is no limit unless one is set.') },
);

const OWN_LAUNCHER = unsupported('Start your own program with "engine.command".');
const OWN_PROVIDER = unsupported('Name the engine with "engine.id", and its address and key under "engine.env".');

export const ENGINE = {
  id: ENGINE_ID,
  version: { ...VERSION, description: 'The version to install.' },
  model: MODEL,
  'max-turns': MAX_TURNS,
  command: matching(
    /^(?!.*\$\{\{)\s*\S/s,
    'a command with no expression (pass a value through "env")',
    'For the custom engine, the bash script to run. For another engine, a program to run instead of the usual one.',
  ),
  args: list(text(), 'Extra command-line arguments for the engine.'),
  agent: matching(
    /^[\w.-]+$/,
    "an agent's name",
    'The name of a custom agent in the repository, whose instructions Claude Code or Copilot then follows.',
  ),
  concurrency: JOB_CONCURRENCY,
  env: variables('Environment variables for the engine.'),
  steps: steps("The custom engine's steps, which run outside the sandbox."),
  auth: unsupported('Keep the model\'s key in a secret, or get one in "steps" and pass it through "engine.env".'),
  'api-target': unsupported('Set ANTHROPIC_BASE_URL, OPENAI_BASE_URL or COPILOT_API_URL under "engine.env".'),
  bare: byValue(
    unsupported('Pass "--bare" to Claude Code, or "--no-custom-instructions" to Copilot, under "engine.args".'),
    {
      false: accepted("The engine reads the repository's instructions."),
    },
  ),
  config: unsupported('Pass each setting under "engine.args", as "--config" and "KEY=VALUE".'),
  'permission-mode': unsupported('Grant what the agent needs under "tools".'),
  harness: OWN_LAUNCHER,
  driver: OWN_LAUNCHER,
  'copilot-sdk': noEffect("Copilot's command line runs the agent."),
  runtime: OWN_PROVIDER,
  provider: OWN_PROVIDER,
  mcp: noEffect('Set "tools.timeout" and "tools.startup-timeout".'),
  'max-continuations': noEffect('The engine runs once.'),
  'user-agent': noEffect('The engine sends its own.'),
  'token-weights': noEffect("The report shows the engine's own figures."),
  error_patterns: noEffect("Errors are read from the engine's events."),
};

const OURS = accepted('The agent runs in our own sandbox.');
const KINDS = ['awf', 'default', 'srt', 'sandbox-runtime'] as const;
const KIND = byValue(choice(KINDS), Object.fromEntries(KINDS.map((kind) => [kind, OURS])));
const NO_CONTAINER = noEffect('The sandbox is not a container.');

const SANDBOX_AGENT = {
  id: KIND,
  type: KIND,
  disabled: boolean('`true` is the same as `sandbox: false`.'),
  'allow-host-ports': list(integer('', { min: 1 }), 'The ports on the runner that the agent may connect to.'),
  env: variables('Extra environment variables for the agent.'),
  runtime: noEffect("The sandbox is bubblewrap, which shares the runner's kernel."),
  version: noEffect('The sandbox comes with our actions.'),
  sudo: byValue(noEffect('The agent never has sudo.'), { false: accepted('The agent never has sudo.') }),
  memory: NO_CONTAINER,
  mounts: noEffect(
    "The agent can read the runner's files outside its home, and write to the workspace and /tmp/gh-aw.",
  ),
  args: NO_CONTAINER,
  command: unsupported('To bring a sandbox of your own, write "sandbox: false" and start it from "engine.command".'),
  config: unsupported('List hosts under "network".'),
};

const ON_OR_OFF = boolean();

/** gh-aw also turns a sandbox on by its name. */
const SWITCH: Field<boolean, false> = {
  ...ON_OR_OFF,
  schema: { anyOf: [ON_OR_OFF.schema, { enum: KINDS }] },
  read: (value, ...rest) => KINDS.some((kind) => kind === value) || ON_OR_OFF.read(value, ...rest),
};

export const SANDBOX = shortOrLong(
  SWITCH,
  object({
    agent: shortOrLong(SWITCH, object(SANDBOX_AGENT), "gh-aw's key for the sandbox. `false` turns the sandbox off."),
    type: KIND,
    config: SANDBOX_AGENT.config,
    mcp: noEffect('MCP servers are reached without a gateway.'),
  }),
  'Set it to `false` to run the agent without the [sandbox](security.md). Default: `true`.',
);

const PORT: Field<string, false> = scalar('', { type: ['string', 'integer'] }, String);

const SERVICE = object({
  image: required(text()),
  ports: list(PORT, 'The ports to publish. The agent can connect to them at 127.0.0.1.'),
  env: variables(),
  credentials: verbatim(''),
  volumes: list(text()),
  options: text(),
  command: text(),
  entrypoint: text(),
});

export const SERVICES = mapOf(
  {
    ...SERVICE,
    schema: { anyOf: [{ type: 'string' }, SERVICE.schema] },
    read: (value, ...rest) => SERVICE.read(typeof value === 'string' ? { image: value } : value, ...rest),
  },
  "The service containers of the agent's job.",
);
