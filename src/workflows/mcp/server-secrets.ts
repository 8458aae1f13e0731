import { basename } from 'node:path';
import { REDACTED } from '../../lib/sanitize/edits.js';
import { findValues } from '../../lib/sanitize/known-secrets.js';
import type { AnyServer } from '../parse/servers.js';
import { mapStrings } from '../parse/syntax.js';

export function isSecretName(name: string): boolean {
  return /(^|[_-])(token|(api)?key|secret|password|credentials?|authorization|pat)$/i.test(name);
}

/** The values of the variables and headers whose names say that they are secret. */
export function secretsByName(server: AnyServer): string[] {
  const maps =
    'scripts' in server
      ? Object.values(server.scripts).map(({ env }) => env)
      : ['url' in server ? server.headers : server.env];
  const named = maps.flatMap((map) => Object.entries(map ?? {}));
  return named.flatMap(([name, value]) => (isSecretName(name) ? value.replace(/^(Bearer|Basic|token) /i, '') : []));
}

export function secretsOf(server: AnyServer): string[] {
  return [...new Set([...secretsByName(server), ...(server.secrets ?? [])])];
}

/**
 * Whether a server must run outside the sandbox. The others run inside, since a server outside gives its tools the whole
 * machine and network.
 */
export function needsBridge(server: AnyServer): boolean {
  if (!('command' in server)) return true;
  return ['docker', 'podman'].includes(basename(server.command)) || secretsOf(server).length > 0;
}

/** With no sandbox there is no outside, and an engine starts its servers itself. It cannot start a script. */
export function isBridged(server: AnyServer, sandbox: boolean): boolean {
  return sandbox ? needsBridge(server) : 'scripts' in server;
}

/** Replaces these values, also where they are encoded. Text that only looks like a token is data, and stays. */
export function withoutSecrets<T>(value: T, secrets: readonly string[]): T {
  if (secrets.length === 0) return value;
  return mapStrings(value, (text) => {
    let [result, done] = ['', 0];
    for (const { start, end } of findValues(text, secrets).sort((a, b) => a.start - b.start)) {
      if (start >= done) result += text.slice(done, start) + REDACTED;
      done = Math.max(done, end);
    }
    return result + text.slice(done);
  });
}
