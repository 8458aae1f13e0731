import { describe, expect, test } from 'vitest';
import { hostsOf, toNetworkEntry } from '../../../src/workflows/parse/network.js';
import { howToAllow, networkHosts } from '../../../src/workflows/runner/network-hosts.js';
import { networkRules, refusedHostIn } from '../../../src/workflows/runner/sandbox/network-rules.js';
import { scratch } from '../../support/scratch.js';
import { refusal } from '../project.js';
import { standIns } from './stand-ins.js';

const NO_PROGRAMS = { PATH: '/nowhere' };
const allowed = (...names: string[]) => networkHosts({ allowed: names }, NO_PROGRAMS).allowed;

test.each([
  ['Example.COM', 'example.com'],
  ['*.example.com:8443', '*.example.com:8443'],
  ['https://example.com/', 'example.com:443'],
  ['http://example.com', 'example.com:80'],
  ['http://localhost:3000', 'localhost:3000'],
  ['Python', 'python'],
])('%s is read as %s', (given, entry) => {
  expect(toNetworkEntry(given)).toBe(entry);
});

test.each([
  ['allowed: [pyton]', 'Did you mean "python"?'],
  ['allowed: ["*"]', 'must be a host'],
  ['blocked: [example.com/path]', 'must be a host'],
  ['allowed: ["node:443"]', 'takes no port'],
  ['allowed: ["example.com:70000"]', 'needs a port from 1 to 65535'],
])('network: { %s } is refused', (network, message) => {
  expect(refusal(`network: { ${network} }`)).toContain(message);
});

test('each ecosystem stands for some host', () => {
  const names = `bazel chrome claude clojure codex codex-vendor containers copilot copilot-vendor dart deno dev-tools dotnet
    elixir fonts gemini gemini-vendor github github-actions go haskell java julia kotlin latex lean linux-distros lua node
    node-cdns ocaml perl php pi playwright powershell python python-native r ruby rust scala swift terraform zig`;
  for (const name of names.split(/\s+/)) {
    const hosts = allowed(toNetworkEntry(name));
    expect(hosts.length, name).toBeGreaterThan(0);
    expect(hosts.map(toNetworkEntry), name).toEqual(hosts);
    expect(hosts.filter((host) => /npm|debian/.test(host))).toEqual([]);
  }
  expect(allowed('python')).toEqual(expect.arrayContaining(['docs.python.org', 'pypi.org']));
  expect(allowed(...['local', 'pi-base', 'threat-detection', 'default-safe-outputs'].map(toNetworkEntry))).toEqual([]);
});

test('the defaults hold unless a list replaces them', () => {
  expect(networkHosts(undefined, NO_PROGRAMS).allowed).toContain('github.com');
  expect(networkHosts({}, NO_PROGRAMS).allowed).toEqual([]);
  expect(networkHosts({ blocked: ['gist.github.com'] }, NO_PROGRAMS)).toMatchObject({
    allowed: allowed('defaults'),
    blocked: ['gist.github.com'],
  });
  expect(hostsOf({ allowed: ['a.example.com:8443', 'b.example.org'], blocked: ['example.org'] })).toEqual([
    'a.example.com',
  ]);
});

describe('mirrors', () => {
  test("node stands for npm's registries, without their passwords", () => {
    const settings = {
      registry: 'https://me:pw@mirror.example.com/npm/',
      '@shop:registry': 'http://localhost/',
      cache: 'https://no.example.com',
    };
    const env = standIns({ npm: `echo '${JSON.stringify(settings)}'` });
    const hosts = networkHosts({ allowed: ['node'] }, env);
    expect(hosts.allowed).toEqual([...allowed('node'), 'mirror.example.com', 'localhost:80']);
    expect(hosts.env).toEqual({
      npm_config_registry: 'https://mirror.example.com/npm/',
      'npm_config_@shop:registry': 'http://localhost/',
    });
    expect(networkHosts({ blocked: ['node'] }, env).blocked).toContain('mirror.example.com');
  });

  test("linux-distros stands for apt's sources, in each of their forms", () => {
    const mirrors = scratch({
      'mirrors.txt': 'http://near.example.com/os/\tpriority:1\nhttps://far.example.com/os/\n',
    });
    const apt = scratch({
      'sources.list':
        'deb [arch=amd64] http://one.example.com:8080/os stable main\n# deb http://old.example.com/os stable\n',
      'parts/a.sources': `URIs: mirror+file:${mirrors}/mirrors.txt\nSuites: stable\n\nEnabled: no\nURIs: http://off.example.com/\n`,
      'parts/b.list.save': 'deb http://saved.example.com/os stable',
    });
    const env = standIns({ 'apt-config': `echo "LIST='${apt}/sources.list'"; echo "PARTS='${apt}/parts/'"` });
    expect(networkHosts({ allowed: ['linux-distros'] }, env).allowed).toEqual([
      ...allowed('linux-distros'),
      ...['one.example.com:8080', 'near.example.com', 'far.example.com'],
    ]);
  });
});

test("a host covers its subdomains, and blocking this machine does not cut off the model's relay", () => {
  const rules = networkRules({
    allowedHosts: ['example.com', '*.example.org:8443', '192.0.2.1', 'localhost:5000', '127.0.0.1:6000'],
    blockedHosts: ['ads.example.com', 'localhost:6000', '127.0.0.1:7000'],
    loopbackPorts: [7000],
  });
  expect(rules.ports).toEqual([7000, 5000]);
  expect(rules.allowedDomains.slice(4)).toEqual(['example.com', '*.example.com', '*.example.org:8443', '192.0.2.1']);
  expect(rules.deniedDomains).toEqual(['ads.example.com', '*.ads.example.com']);
});

test.each([
  ['Example.com.:443', 'example.com'],
  ['example.com:22', 'example.com:22'],
  ['2001:db8::1:443', '[2001:db8::1]'],
  ['`rm`@example.com:443', undefined],
])('a refusal of %s is reported as %s', (address, host) => {
  expect(refusedHostIn(`deny network-outbound ${address} (host is not on the allow list)`)).toBe(host);
});

test.each([
  ['new.example.net', 'Add `- new.example.net` under `network.allowed`.'],
  ['tls.example.org', 'Add `- tls.example.org` under `network.allowed`.'],
  ['a.ads.example.com', '`network.blocked` covers it, with `ads.example.com`.'],
  [
    'inner.example.com',
    'It is allowed, but leads to this machine or a reserved address. Add `- ADDRESS:PORT` under `network.allowed`.',
  ],
])('the advice for %s', (host, advice) => {
  const hosts = { allowed: ['example.com', 'tls.example.org:443'], blocked: ['ads.example.com'] };
  expect(howToAllow(host, hosts, 'workflow')).toBe(advice);
});
