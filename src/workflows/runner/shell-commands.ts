import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../../lib/run-context/environment.js';
import { UsageError } from '../../lib/util/errors.js';
import { NAME } from '../../lib/util/product.js';
import { shellCommand } from '../../lib/util/shell.js';
import type { Servers } from '../parse/servers.js';
import { findProgram } from './sandbox/paths.js';

/** gh-aw's name for the collector's command, because existing prompts mention it. */
const COLLECTOR_COMMAND = 'safeoutputs';

interface Settings {
  /** An empty folder that the agent can read, and that goes first on its path. */
  readonly bin: string;
  readonly hostEnv: Environment;
  /** The agent's path without `bin`. */
  readonly path: string | undefined;
}

/** Commands that were added to the agent's shell. */
export interface ShellCommands {
  readonly names: readonly string[];
  /** Tells the agent of them. */
  readonly note: string;
  readonly ports: readonly number[];
  readonly warnings: readonly string[];
  close(): Promise<void>;
}

function writeCommand(bin: string, name: string, words: readonly string[]): void {
  mkdirSync(bin, { recursive: true });
  writeFileSync(join(bin, name), `#!/bin/sh\nexec ${shellCommand(words)} "$@"\n`, { mode: 0o755 });
}

/** The machine's own `gh`, behind a proxy that holds the token. Only `gh` gets the proxy's variables. */
export async function addGh(token: string, { bin, hostEnv, path }: Settings): Promise<ShellCommands> {
  const gh = findProgram('gh', path);
  if (!gh) throw new UsageError('"mode: gh-proxy" needs the program "gh". Install GitHub\'s command line tool.');
  if (!token.trim()) {
    throw new UsageError('"mode: gh-proxy" has no token. Check "tools.github.github-token", or set GITHUB_TOKEN.');
  }
  // Its libraries are large, and most runs need none of them.
  const { startGhProxy } = await import('./gh-proxy.js');
  const { port, env, certificate, close } = await startGhProxy(token.trim(), hostEnv);
  const SSL_CERT_FILE = join(bin, 'gh.pem');
  const assignments = Object.entries({ ...env, SSL_CERT_FILE }).map(([name, value]) => `${name}=${value}`);
  writeCommand(bin, 'gh', ['env', ...assignments, gh]);
  writeFileSync(SSL_CERT_FILE, certificate);
  const note = 'To read from GitHub, run `gh` in the shell. It is signed in, and it cannot write.';
  const warnings = process.platform === 'darwin' ? ['On macOS, "gh" may not trust the certificate of "gh-proxy".'] : [];
  return { names: ['gh'], note, ports: [port], warnings, close };
}

/** A command for each server. The servers are those that the agent has anyway, so no command needs a secret. */
export function addServerCommands(servers: Servers, { bin, path }: Settings): ShellCommands {
  const [names, warnings]: [string[], string[]] = [[], []];
  for (const [key, server] of Object.entries(servers)) {
    const name = key === NAME ? COLLECTOR_COMMAND : key;
    // The agent may run each of these commands, so one called "git" would also let it run git.
    if (name === 'gh' || !/^\w[\w-]*$/.test(name) || findProgram(name, path)) {
      warnings.push(`The server ${key} has no command, since "${name}" cannot name a new one. Rename the server.`);
      continue;
    }
    const file = join(bin, `${name}.json`);
    writeCommand(bin, name, [NAME, 'mcp', 'call', file]);
    writeFileSync(file, JSON.stringify(server), { mode: 0o600 });
    names.push(name);
  }
  const note = `These shell commands call the tools of the MCP servers: ${names.join(', ')}. Run \`COMMAND TOOL --NAME VALUE\`, or pipe a JSON object into \`COMMAND TOOL .\`. \`--help\` lists the tools and their inputs.`;
  return { names, note, ports: [], warnings, close: async () => {} };
}
