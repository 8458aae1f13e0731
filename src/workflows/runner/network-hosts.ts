import type { Environment } from '../../lib/run-context/environment.js';
import { expandDomains } from '../../policy/domains.js';
import { covers } from '../parse/hosts.js';
import { entriesOfNetwork, type Network } from '../parse/network.js';
import { DOWNLOAD_HOSTS } from './sandbox/download-hosts.js';
import { aptSources, npmRegistries } from './sandbox/mirrors.js';

export interface NetworkHosts {
  readonly allowed: string[];
  readonly blocked: string[];
  /** For the agent, whose fresh home has no settings: where npm's registries are. */
  readonly env: Record<string, string>;
}

/** A mirror on this machine is one port of it, even if that is the usual one. */
function hostOf({ host, hostname, port, protocol }: URL): string {
  const needsPort = !port && ['localhost', '127.0.0.1'].includes(hostname);
  return needsPort ? `${host}:${protocol === 'https:' ? 443 : 80}` : host;
}

/** The hosts that a workflow's `network` stands for on this machine. */
export function networkHosts(network: Network | undefined, env: Environment): NetworkHosts {
  const { allowed, blocked } = entriesOfNetwork(network);
  const registries = [...allowed, ...blocked].includes('node') ? npmRegistries(env) : [];
  const expand = (entry: string): string[] => {
    // The sandbox's own loopback is always open. The machine's is opened only by its name.
    if (entry === 'local') return [];
    const mirrors =
      entry === 'node' ? registries.map(([, url]) => url) : entry === 'linux-distros' ? aptSources(env) : [];
    return [...expandDomains([entry]), ...(DOWNLOAD_HOSTS[entry]?.split(' ') ?? []), ...mirrors.map(hostOf)];
  };
  return {
    allowed: [...new Set(allowed.flatMap(expand))],
    blocked: [...new Set(blocked.flatMap(expand))],
    env: Object.fromEntries(registries.map(([name, url]) => [`npm_config_${name}`, url.href])),
  };
}

/** One sentence, in Markdown, with the line or flag that would let the agent reach a host that was refused. */
export function howToAllow(
  host: string,
  { allowed, blocked }: Pick<NetworkHosts, 'allowed' | 'blocked'>,
  where: 'workflow' | 'command',
): string {
  const rule = blocked.find((entry) => covers(entry, host));
  if (rule) return `\`network.blocked\` covers it, with \`${rule}\`.`;
  if (host.startsWith('[')) return 'An IPv6 address cannot be allowed. Use the name of the host.';
  const isListed = allowed.some((entry) => covers(entry.replace(/:(80|443)$/, ':0'), host));
  const [what, why] = isListed
    ? ['ADDRESS:PORT', 'It is allowed, but leads to this machine or a reserved address. ']
    : [host, ''];
  return where === 'command'
    ? `${why}Add \`--allow-host ${what}\`.`
    : `${why}Add \`- ${what}\` under \`network.allowed\`.`;
}
