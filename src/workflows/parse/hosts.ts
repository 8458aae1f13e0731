export function splitPort(entry: string): { host: string; port?: number } {
  const [, host = entry, port] = /^(.*):(\d+)$/.exec(entry) ?? [];
  return port ? { host, port: Number(port) } : { host };
}

/**
 * Whether an entry of `network` applies to an address. A host covers itself and its subdomains, and `*.example.com`
 * only the subdomains. An address without a port is on one of the web's two.
 */
export function covers(entry: string, address: string): boolean {
  const [rule, { host, port }] = [splitPort(entry), splitPort(address)];
  if (rule.port !== undefined && !(port === undefined ? [80, 443] : [port]).includes(rule.port)) return false;
  return host === rule.host || host.endsWith(rule.host.startsWith('*.') ? rule.host.slice(1) : `.${rule.host}`);
}
