import type { Environment } from '../../lib/run-context/environment.js';
import { UsageError } from '../../lib/util/errors.js';
import { joinWithOr } from '../../lib/util/text.js';
import { startRelay } from './relay.js';

/** One way for an engine to reach its model. */
interface Provider {
  /** The variables that may hold the key. The first that is set wins. */
  readonly keys: readonly string[];
  /** The variable from which the engine reads the stand-in. Default: the one that held the key. */
  readonly standIn?: string;
  /** The variable with the model's address. */
  readonly address: string;
  /** Without one, the provider is chosen by setting its address, and may need no key. */
  readonly defaultAddress?: (env: Environment) => string;
}

function copilotAddress({ GITHUB_SERVER_URL: server = '' }: Environment): string {
  const tenant = /^https:\/\/([\w-]+\.ghe\.com)\/?$/.exec(server)?.[1];
  return tenant ? `https://copilot-api.${tenant}` : 'https://api.githubcopilot.com';
}

const PROVIDERS: Readonly<Record<string, readonly Provider[]>> = {
  claude: [
    {
      keys: ['ANTHROPIC_API_KEY', 'CLAUDE_CODE_OAUTH_TOKEN', 'ANTHROPIC_AUTH_TOKEN'],
      address: 'ANTHROPIC_BASE_URL',
      defaultAddress: () => 'https://api.anthropic.com',
    },
  ],
  codex: [
    {
      keys: ['CODEX_API_KEY', 'OPENAI_API_KEY'],
      standIn: 'CODEX_API_KEY',
      address: 'OPENAI_BASE_URL',
      defaultAddress: () => 'https://api.openai.com/v1',
    },
  ],
  copilot: [
    { keys: ['COPILOT_PROVIDER_BEARER_TOKEN', 'COPILOT_PROVIDER_API_KEY'], address: 'COPILOT_PROVIDER_BASE_URL' },
    {
      keys: ['COPILOT_GITHUB_TOKEN'],
      // With this variable Copilot calls only its models, so the token cannot be used on GitHub's own API.
      standIn: 'GITHUB_COPILOT_API_TOKEN',
      address: 'COPILOT_API_URL',
      defaultAddress: copilotAddress,
    },
  ],
};

/** Settings that hold no secret, and reach the engine as they are. */
const COPILOT_SETTINGS = /^COPILOT_(MODEL|OFFLINE|PROVIDER_(TYPE|WIRE_\w+|MODEL_ID|MAX_\w+|AZURE_API_VERSION))$/;

/** The variables with a model's key or address. The agent gets them only from `connectModel`. */
export const MODEL_VARIABLES: readonly string[] = Object.values(PROVIDERS)
  .flat()
  .flatMap(({ keys, address }) => [...keys, address]);

export interface ModelConnection {
  /** The engine's variables, with a stand-in for the key and the relay as the model's address. */
  readonly env: Record<string, string>;
  /** The loopback ports that the engine must reach. It needs no other host. */
  readonly ports: number[];
  /** The real key, to be kept out of logs and items. */
  readonly secrets: string[];
  close(): Promise<void>;
}

const NO_MODEL: ModelConnection = { env: {}, ports: [], secrets: [], close: async () => {} };

function readAddress({ address, defaultAddress }: Provider, env: Environment): string {
  const value = env[address]?.trim() || defaultAddress?.(env) || '';
  const url = URL.canParse(value) ? new URL(value) : undefined;
  // The value is not shown, since it may be a key in the wrong variable.
  if (!url || !/^https?:$/.test(url.protocol))
    throw new UsageError(`${address} must be an address that starts with https://.`);
  if (url.username)
    throw new UsageError(`${address} must not hold a user or a password. Give the key in its own variable.`);
  return value;
}

async function connect(provider: Provider, env: Environment, engineId: string): Promise<ModelConnection> {
  const { keys, standIn, address, defaultAddress } = provider;
  const name = keys.find((key) => env[key]?.trim());
  if (!name && defaultAddress) {
    throw new UsageError(
      `The engine ${engineId} has no key. Set ${joinWithOr(keys)}: in a workflow, as a secret of the repository.`,
    );
  }
  const key = name && env[name]?.trim();
  if (key && /[^\x20-\x7e]/.test(key)) {
    throw new UsageError(`${name} has a line break or another character that no key has. Copy the key again.`);
  }
  // A local model needs no key, but the relay is still its only way into the sandbox.
  const relay = await startRelay({ upstream: readAddress(provider, env), secret: key || 'no-key-is-set', env });
  return {
    env: { [standIn ?? name ?? keys.at(-1) ?? '']: relay.standInKey, [address]: relay.url },
    ports: [relay.port],
    secrets: key ? [key] : [],
    close: relay.close,
  };
}

/** Starts the relay for an engine's model, from the engine's usual variables. An engine that we do not know has none. */
export async function connectModel(engineId: string, env: Environment): Promise<ModelConnection> {
  const provider = PROVIDERS[engineId]?.find(({ address, defaultAddress }) => defaultAddress || env[address]?.trim());
  if (!provider) return NO_MODEL;
  const connection = await connect(provider, env, engineId);
  for (const [name, value] of Object.entries(env)) {
    if (engineId === 'copilot' && value && COPILOT_SETTINGS.test(name)) connection.env[name] = value;
  }
  return connection;
}
