import { asArray, asString, dig } from '../../lib/util/json.js';
import { shellCommand } from '../../lib/util/shell.js';
import { covers } from '../parse/hosts.js';

/** Starts an entry that is blocked, among the hook's arguments. */
const BLOCKED = '!';

export type Hosts = Readonly<Record<'allowed' | 'blocked', readonly string[]>>;

/** The one list that `blockReason` takes. */
export function hostEntries({ allowed, blocked }: Hosts): string[] {
  return [...allowed, ...blocked.map((entry) => BLOCKED + entry)];
}

/** The shell command that allows or blocks a call to a web tool. `hook` starts the program. */
export function hookCommand(hook: readonly string[], hosts: Hosts): string {
  // Only exit code 2 blocks a call, so a hook that crashes must end with it too.
  return `${shellCommand([...hook, ...hostEntries(hosts)])} || exit 2`;
}

function hostOf(address: unknown): string {
  const url = typeof address === 'string' && URL.canParse(address) ? new URL(address) : undefined;
  return url && /^https?:$/.test(url.protocol)
    ? `${url.hostname.replace(/\.$/, '')}:${url.port || (url.protocol === 'https:' ? 443 : 80)}`
    : '';
}

/** The reason to block a call to one of Claude's web tools, or undefined to allow it. A malformed call is blocked. */
export function blockReason(call: unknown, entries: readonly string[]): string | undefined {
  const allowed = entries.filter((entry) => !entry.startsWith(BLOCKED));
  const blocked = entries.filter((entry) => entry.startsWith(BLOCKED)).map((entry) => entry.slice(1));
  const isSearch = dig(call, 'tool_name') === 'WebSearch';
  const addresses = isSearch
    ? asArray(dig(call, 'tool_input', 'allowed_domains')).map((domain) => `https://${asString(domain) ?? ''}`)
    : [dig(call, 'tool_input', 'url')];
  const hosts = addresses.map(hostOf);
  const isIn = (list: readonly string[]) => (host: string) => list.some((entry) => covers(entry, host));
  if (hosts.some(isIn(blocked))) return `This workflow blocks these hosts: ${blocked.join(', ')}.`;
  if (hosts.length > 0 && hosts.every(isIn(allowed))) return undefined;
  if (allowed.length === 0) return 'This workflow allows no network access.';
  return `This workflow allows only these hosts: ${allowed.join(', ')}.${isSearch ? ' Name them in "allowed_domains".' : ''}`;
}
