import { asArray, asString, dig } from '../../lib/util/json.js';

/** A host covers itself and its subdomains; `*.example.com` covers only the subdomains. */
function isAllowed(host: string, allowed: readonly string[]): boolean {
  return allowed.some(
    (entry) => host === entry || host.endsWith(entry.startsWith('*.') ? entry.slice(1) : `.${entry}`),
  );
}

function hostOf(address: unknown): string {
  const url = typeof address === 'string' && URL.canParse(address) ? new URL(address) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url.hostname.replace(/\.$/, '') : '';
}

/** The reason to block a call to one of Claude's web tools, or undefined to allow it. A malformed call is blocked. */
export function blockReason(call: unknown, allowed: readonly string[]): string | undefined {
  const isSearch = dig(call, 'tool_name') === 'WebSearch';
  const addresses = isSearch
    ? asArray(dig(call, 'tool_input', 'allowed_domains')).map((domain) => `https://${asString(domain) ?? ''}`)
    : [dig(call, 'tool_input', 'url')];
  if (addresses.length > 0 && addresses.every((address) => isAllowed(hostOf(address), allowed))) return undefined;
  if (allowed.length === 0) return 'This workflow allows no network access.';
  return `This workflow allows only these hosts: ${allowed.join(', ')}.${isSearch ? ' Name them in "allowed_domains".' : ''}`;
}
