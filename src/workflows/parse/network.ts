import { list, object, shortOrLong } from '../../lib/fields/composite.js';
import type { Field } from '../../lib/fields/field.js';
import { choice } from '../../lib/fields/scalars.js';
import { expandDomains, HOST_OR_SET } from '../../policy/domains.js';

type Network = 'defaults' | { readonly allowed?: string[] };

export const NETWORK: Field<Network, false> = shortOrLong(
  choice(['defaults']),
  object({ allowed: list(HOST_OR_SET, 'Hosts, wildcards such as `*.example.com`, and ecosystem names.') }),
  "The hosts that Claude's WebFetch and WebSearch may reach: `defaults` (GitHub's), `{}` for none, or `allowed`.",
);

export function hostsOf(network: Network = 'defaults'): string[] {
  const entries = network === 'defaults' ? [network] : (network.allowed ?? []);
  return [...new Set(expandDomains(entries.map((entry) => (entry === 'defaults' ? 'github' : entry))))];
}
