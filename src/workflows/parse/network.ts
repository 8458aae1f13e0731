import { list, object, shortOrLong } from '../../lib/fields/composite.js';
import { type Field, Invalid, scalar } from '../../lib/fields/field.js';
import { accepted, byValue, unsupported } from '../../lib/fields/gh-aw.js';
import { choice } from '../../lib/fields/scalars.js';
import { quote } from '../../lib/util/text.js';
import { expandDomains, isExactHost, toHostOrSet } from '../../policy/domains.js';
import { covers, splitPort } from './hosts.js';

export type Network = 'defaults' | { readonly allowed?: readonly string[]; readonly blocked?: readonly string[] };

/** An ecosystem's name, or a host with at most a port. `https://` and `http://` stand for their usual ports. */
export function toNetworkEntry(value: unknown): string {
  const [, scheme, address = ''] = /^(?:(https?):\/\/)?(.*?)\/?$/is.exec(String(value).trim()) ?? [];
  const { host, port = scheme && (scheme.length === 5 ? 443 : 80) } = splitPort(address);
  const name = toHostOrSet(typeof value === 'string' ? host : value);
  if (port === undefined) return name;
  if (!isExactHost(name) && !name.startsWith('*.')) throw new Invalid(`names the set "${name}", which takes no port`);
  if (Number(port) < 1 || Number(port) > 65_535) throw new Invalid(`needs a port from 1 to 65535, not ${quote(value)}`);
  return `${name}:${port}`;
}

const ENTRY = scalar('', { type: 'string' }, toNetworkEntry);

export const NETWORK: Field<Network, false> = shortOrLong(
  choice(['defaults']),
  object({
    allowed: list(
      ENTRY,
      'The hosts to allow. An entry is a host with an optional port, a pattern such as `*.example.com`, or the name of a set of hosts, such as `python`.',
    ),
    blocked: list(ENTRY, 'The hosts to refuse, even if `allowed` includes them. Write them in the same way.'),
    firewall: byValue(unsupported('The sandbox is the firewall. To turn it off, write "sandbox: false".'), {
      true: accepted('The sandbox is on by default.'),
    }),
    'hosted-web': unsupported('List the hosts under "network.allowed".'),
  }),
  "The hosts that the agent may connect to. Write `defaults` for GitHub's hosts, `{}` for none, or a map with the lists `allowed` and `blocked`.",
);

/** The two lists as written, with the defaults filled in. */
export function entriesOfNetwork(network: Network = 'defaults'): { allowed: string[]; blocked: string[] } {
  const { blocked, allowed = blocked ? ['defaults'] : [] } = network === 'defaults' ? { blocked: [] } : network;
  const named = (entry: string): string => (entry === 'defaults' ? 'github' : entry);
  return { allowed: allowed.map(named), blocked: blocked?.map(named) ?? [] };
}

/** The sites that an engine's web tools may read. */
export function hostsOf(network?: Network): string[] {
  const { allowed, blocked } = entriesOfNetwork(network);
  const open = expandDomains(allowed).filter((host) => !expandDomains(blocked).some((entry) => covers(entry, host)));
  return [...new Set(open.map((entry) => splitPort(entry).host))];
}
