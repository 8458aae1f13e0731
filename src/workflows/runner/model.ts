import type { Environment } from '../../lib/run-context/environment.js';
import { UsageError } from '../../lib/util/errors.js';
import { joinWithOr } from '../../lib/util/text.js';
import type { WebGrants } from './hosted-tools.js';
import { newStandIn } from './loopback.js';
import { startRelay } from './relay.js';

interface Upstream {
  /** The variable with its address. */
  readonly address: string;
  /** Without one, the provider is chosen by setting its address, and may need no key. */
  readonly defaultAddress?: (env: Environment) => string;
  /** What the key may be used for there. Default: `MODEL_REQUESTS`. */
  readonly requests?: RegExp;
}

/** One way for an engine to reach its model. */
interface Provider extends Upstream {
  /** The variables that may hold the key. The first that is set wins. */
  readonly keys: readonly string[];
  /** The variable from which the engine reads the stand-in. Default: the one that held the key. */
  readonly standIn?: string;
  /** A second server that the engine signs in to with the same key. */
  readonly lookups?: Upstream;
}

/**
 * Calls to a model, and the list of models. The same key would open more at the same address: the account's stored
 * files, new keys, and at GitHub an MCP server that can write.
 */
const MODEL_REQUESTS =
  /^(POST |GET (?=(\/openai)?(\/v1)?\/models))(\/openai(\/deployments\/[\w.-]+)?)?(\/v1)?\/(messages(\/count_tokens)?|responses(\/compact)?|chat\/completions|embeddings|auto|models(\/.*)?)$/;

/** With its newer models, Codex searches the web by a request of its own. */
const WITH_SEARCH = new RegExp(`${MODEL_REQUESTS.source}|^POST (/v1)?/alpha/search$`);

/** What Copilot asks GitHub's API before it starts: the user's plan, and the organization's rules for it. */
const COPILOT_LOOKUPS = /^GET \/(copilot_internal\/(user|managed_settings|team_customizations)|copilot\/mcp_registry)$/;

/** The host of a tenant of GitHub Enterprise Cloud, which has its own API and models. */
function tenantOf({ GITHUB_SERVER_URL: server = '' }: Environment): string | undefined {
  return /^https:\/\/([\w-]+\.ghe\.com)\/?$/.exec(server)?.[1];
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
      address: 'COPILOT_API_URL',
      defaultAddress: (env) =>
        tenantOf(env) ? `https://copilot-api.${tenantOf(env)}` : 'https://api.githubcopilot.com',
      lookups: {
        address: 'COPILOT_DEBUG_GITHUB_API_URL',
        defaultAddress: (env) => `https://api.${tenantOf(env) ?? 'github.com'}`,
        requests: COPILOT_LOOKUPS,
      },
    },
  ],
};

const CLOUD_SWITCHES = ['CLAUDE_CODE_USE_BEDROCK', 'CLAUDE_CODE_USE_VERTEX', 'CLAUDE_CODE_USE_FOUNDRY'];

/** Settings that hold no secret, and reach the engine as they are. */
const COPILOT_SETTINGS = /^COPILOT_(MODEL|OFFLINE|PROVIDER_(TYPE|WIRE_\w+|MODEL_ID|MAX_\w+|AZURE_API_VERSION))$/;

/** The variables with a model's key or address. The agent gets them only from `connectModel`. */
export const MODEL_VARIABLES: readonly string[] = Object.values(PROVIDERS)
  .flat()
  .flatMap(({ keys, address, lookups }) => [...keys, address, ...(lookups ? [lookups.address] : [])]);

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

function readAddress({ address, defaultAddress }: Upstream, env: Environment): string {
  const value = env[address]?.trim() || defaultAddress?.(env) || '';
  const url = URL.canParse(value) ? new URL(value) : undefined;
  // The value is not shown, since it may be a key in the wrong variable.
  if (!url || !/^https?:$/.test(url.protocol))
    throw new UsageError(`${address} must be an address that starts with https://.`);
  if (url.username)
    throw new UsageError(`${address} must not hold a user or a password. Give the key in its own variable.`);
  return value;
}

async function connect(
  provider: Provider,
  env: Environment,
  engineId: string,
  web?: WebGrants,
): Promise<ModelConnection> {
  const { keys, standIn, defaultAddress, lookups } = provider;
  const name = keys.find((key) => env[key]?.trim());
  if (!name && defaultAddress) {
    const cloud = engineId === 'claude' && CLOUD_SWITCHES.find((one) => env[one]);
    if (cloud) {
      throw new UsageError(
        `With ${cloud}, Claude Code signs in with credentials that the sandbox cannot keep from the agent. Use an Anthropic key, or on a runner write "sandbox: false".`,
      );
    }
    throw new UsageError(
      `The engine ${engineId} has no key. Set ${joinWithOr(keys)}. For a workflow, add the key as a repository secret.`,
    );
  }
  const key = name && env[name]?.trim();
  if (key && /[^\x20-\x7e]/.test(key)) {
    throw new UsageError(`${name} has a line break or another character that no key has. Copy the key again.`);
  }
  // Copilot tells from its prefix what kind of token it has, and refuses one with none.
  const standInKey = (/^(github_pat|gh[a-z])_/.exec(key ?? '')?.[0] ?? '') + newStandIn();
  const upstreams = [provider, ...(lookups ? [lookups] : [])].map((one) => ({
    ...one,
    upstream: readAddress(one, env),
  }));
  // A local model needs no key, but the relay is still the engine's only way to it.
  const secret = key || 'no-key-is-set';
  const relays = await Promise.all(
    upstreams.map(async ({ address, upstream, requests = web?.webSearch ? WITH_SEARCH : MODEL_REQUESTS }) => ({
      address,
      ...(await startRelay({ upstream, secret, env, standInKey, requests, web })),
    })),
  );
  return {
    env: {
      [standIn ?? name ?? keys.at(-1) ?? '']: standInKey,
      ...Object.fromEntries(relays.map(({ address, url }) => [address, url])),
    },
    ports: relays.map(({ port }) => port),
    secrets: key ? [key] : [],
    close: async () => void (await Promise.all(relays.map(({ close }) => close()))),
  };
}

/** Starts the relay for an engine's model, from the engine's usual variables. An engine that we do not know has none. */
export async function connectModel(engineId: string, env: Environment, web?: WebGrants): Promise<ModelConnection> {
  const provider = PROVIDERS[engineId]?.find(({ address, defaultAddress }) => defaultAddress || env[address]?.trim());
  if (!provider) return NO_MODEL;
  const connection = await connect(provider, env, engineId, web);
  for (const [name, value] of Object.entries(env)) {
    if (engineId === 'copilot' && value && COPILOT_SETTINGS.test(name)) connection.env[name] = value;
  }
  return connection;
}
