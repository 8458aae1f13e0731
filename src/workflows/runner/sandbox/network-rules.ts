import { existsSync, readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { shellCommand } from '../../../lib/util/shell.js';
import { covers, splitPort } from '../../parse/hosts.js';

/** A host covers its subdomains, `*.example.com` covers only those, and either may end in a port. */
export interface NetworkLimits {
  /** `localhost` or `127.0.0.1` means this machine: the given port, or else each one that is open at the start. */
  readonly allowedHosts: readonly string[];
  /** These win over `allowedHosts`. */
  readonly blockedHosts: readonly string[];
  /** Ports of this machine that appear at 127.0.0.1 inside, also for a client that knows no proxy. */
  readonly loopbackPorts: readonly number[];
}

/** Where the library's HTTP and SOCKS proxies listen inside. */
const PROXY_PORT = 3128;
const SOCKS_PORT = 1080;
const SOCKET_TABLES = ['/proc/net/tcp', '/proc/net/tcp6'];

const isLoopback = (entry: string): boolean => ['localhost', '127.0.0.1'].includes(splitPort(entry).host);
const canForward = (port: number): boolean => port >= 1024 && port !== PROXY_PORT && port !== SOCKS_PORT;

function openPorts(): number[] {
  const tables = SOCKET_TABLES.filter(existsSync).map((file) => readFileSync(file, 'utf8'));
  return [...tables.join('').matchAll(/:([\dA-F]{4}) 0+:0000 0A /g)].map(([, port = '']) => Number.parseInt(port, 16));
}

/** To the library, a host and its subdomains are separate entries. */
function withSubdomains(entry: string): string[] {
  return entry.startsWith('*.') || isIP(splitPort(entry).host) ? [entry] : [entry, `*.${entry}`];
}

export function networkRules({ allowedHosts, blockedHosts, loopbackPorts }: NetworkLimits): {
  allowedDomains: string[];
  deniedDomains: string[];
  ports: number[];
} {
  const isBlocked = (port: number): boolean =>
    blockedHosts.some((entry) => covers(entry, `localhost:${port}`) || covers(entry, `127.0.0.1:${port}`));
  const named = allowedHosts
    .filter(isLoopback)
    .flatMap((entry) => splitPort(entry).port ?? openPorts().filter(canForward));
  const ports = [...new Set([...loopbackPorts, ...named.filter((port) => !isBlocked(port))])];
  const remote = (entries: readonly string[]): string[] =>
    entries.filter((entry) => !isLoopback(entry)).flatMap(withSubdomains);
  const local = ports.flatMap((port) => [`127.0.0.1:${port}`, `localhost:${port}`]);
  return { allowedDomains: [...local, ...remote(allowedHosts)], deniedDomains: remote(blockedHosts), ports };
}

/**
 * Lines of bash for inside the sandbox, whose loopback is its own. They lead each port through the library's proxy,
 * and wait until all of them listen. The library does not wait even for its own.
 */
export function forwardPorts(ports: readonly number[], socat: string, proxyToken: string): string[] {
  const unusable = ports.find((port) => !canForward(port));
  if (unusable !== undefined) {
    throw new Error(
      `port ${unusable} of this machine cannot appear inside it. Use one above 1023, other than ${SOCKS_PORT} and ${PROXY_PORT}.`,
    );
  }
  const forwarders = ports.map((port) => {
    const listen = `TCP4-LISTEN:${port},bind=127.0.0.1,fork,reuseaddr,backlog=128,nodelay`;
    const connect = `PROXY:127.0.0.1:127.0.0.1:${port},proxyport=${PROXY_PORT},proxyauth=srt:${proxyToken},nodelay`;
    return `(${shellCommand([socat, listen, connect])} </dev/null >/dev/null 2>&1 3>&- &)`;
  });
  const waits = [PROXY_PORT, ...ports].map((port) => {
    const row = `:${port.toString(16).toUpperCase().padStart(4, '0')} 0*:0000 0A `;
    const giveUp = `((SECONDS < 30)) || { echo 'socat did not open port ${port}.' >&2; exit 1; }`;
    return `until command -p grep -qs '${row}' ${SOCKET_TABLES.join(' ')}; do ${giveUp}; command -p sleep 0.005; done`;
  });
  return [...forwarders, ...waits];
}

/** The host in one line of the library's log. The agent chose it, so anything but a plain name is left out. */
export function refusedHostIn(line: string): string | undefined {
  const [, host, port] = /^deny network-outbound ([\w.:-]{1,253}):(\d+) \(/.exec(line) ?? [];
  if (!host) return undefined;
  const name = host.includes(':') ? `[${host}]` : host.toLowerCase().replace(/\.$/, '');
  return port === '80' || port === '443' ? name : `${name}:${port}`;
}
