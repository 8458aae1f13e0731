import { domainToASCII } from 'node:url';
import { type Field, Invalid, scalar } from '../lib/fields/field.js';
import { didYouMean, quote } from '../lib/util/text.js';

/** Named sets of hosts: where each ecosystem keeps its documentation. A host covers its subdomains. */
const DOMAIN_SETS: Readonly<Record<string, readonly string[]>> = {
  bazel: ['bazel.build'],
  chrome: ['developer.chrome.com'],
  clojure: ['clojure.org', 'cljdoc.org'],
  containers: ['docs.docker.com', 'kubernetes.io', 'docs.podman.io', 'opencontainers.org'],
  dart: ['dart.dev', 'flutter.dev'],
  deno: ['deno.com'],
  dotnet: ['learn.microsoft.com', 'dotnet.microsoft.com'],
  elixir: ['elixir-lang.org', 'hexdocs.pm', 'erlang.org'],
  github: ['github.com', 'githubusercontent.com', 'github.blog'],
  'github-actions': ['docs.github.com'],
  go: ['go.dev'],
  haskell: ['haskell.org'],
  java: ['docs.oracle.com', 'dev.java', 'maven.apache.org', 'docs.gradle.org'],
  julia: ['julialang.org'],
  kotlin: ['kotlinlang.org'],
  latex: ['latex-project.org'],
  lean: ['lean-lang.org', 'leanprover-community.github.io'],
  'linux-distros': ['man7.org', 'docs.kernel.org', 'wiki.archlinux.org', 'docs.fedoraproject.org'],
  local: ['localhost', '127.0.0.1'],
  lua: ['lua.org'],
  node: ['nodejs.org', 'developer.mozilla.org', 'typescriptlang.org'],
  ocaml: ['ocaml.org'],
  perl: ['perldoc.perl.org', 'metacpan.org'],
  php: ['php.net', 'getcomposer.org'],
  playwright: ['playwright.dev'],
  powershell: ['learn.microsoft.com'],
  python: ['docs.python.org', 'peps.python.org', 'packaging.python.org'],
  'python-native': ['docs.python.org', 'peps.python.org', 'packaging.python.org'],
  r: ['r-project.org'],
  ruby: ['ruby-lang.org', 'ruby-doc.org'],
  rust: ['doc.rust-lang.org', 'docs.rs'],
  scala: ['scala-lang.org'],
  swift: ['swift.org', 'developer.apple.com'],
  terraform: ['developer.hashicorp.com'],
  zig: ['ziglang.org'],
  // These have no documentation to link to. Most stand for download hosts in a workflow's `network`.
  claude: [],
  codex: [],
  'codex-vendor': [],
  copilot: [],
  'copilot-vendor': [],
  'dev-tools': [],
  fonts: [],
  gemini: [],
  'gemini-vendor': [],
  'node-cdns': [],
  pi: [],
  'pi-base': [],
  'threat-detection': [],
  // gh-aw's names for the hosts that are always allowed.
  defaults: [],
  'default-safe-outputs': [],
};

export function toHostOrSet(value: unknown): string {
  const given = typeof value === 'string' ? value.trim().toLowerCase() : '';
  if (Object.hasOwn(DOMAIN_SETS, given)) return given;
  const [, wildcard = '', name = ''] = /^(?:https:\/\/)?(\*\.)?([^\s/:*@]+)\/?$/.exec(given) ?? [];
  const host = domainToASCII(name);
  if (host.includes('.') || host === 'localhost' || (wildcard && host)) return wildcard + host;
  const hint = /^[a-z-]+$/.test(given) ? `.${didYouMean(given, Object.keys(DOMAIN_SETS))}` : '';
  throw new Invalid(
    `must be a host such as docs.example.com, a wildcard such as *.example.com, or a named set, not ${quote(value)}${hint}`,
  );
}

export const HOST_OR_SET: Field<string, false> = scalar('', { type: 'string' }, toHostOrSet);

export function expandDomains(entries: readonly string[]): string[] {
  return entries.flatMap((entry) => (Object.hasOwn(DOMAIN_SETS, entry) ? (DOMAIN_SETS[entry] ?? []) : [entry]));
}

/** Whether an entry names one host, and is neither a wildcard nor a named set. */
export function isExactHost(entry: string): boolean {
  return !entry.startsWith('*.') && !Object.hasOwn(DOMAIN_SETS, entry);
}
