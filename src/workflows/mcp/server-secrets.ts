import { basename } from 'node:path';
import { REDACTED } from '../../lib/sanitize/edits.js';
import { findValues } from '../../lib/sanitize/known-secrets.js';
import type { Server } from '../parse/servers.js';
import { mapStrings } from '../parse/syntax.js';

const SECRET_NAME = /(^|[_-])(token|(api)?key|secret|password|credentials?|authorization|pat)$/i;

/** The values of the variables and headers whose names say that they are secret. */
export function secretsByName(server: Server): string[] {
  const named = Object.entries(('url' in server ? server.headers : server.env) ?? {});
  return named.flatMap(([name, value]) => (SECRET_NAME.test(name) ? value.replace(/^(Bearer|Basic|token) /i, '') : []));
}

export function secretsOf(server: Server): string[] {
  return [...new Set([...secretsByName(server), ...(server.secrets ?? [])])];
}

/**
 * Whether a server must run outside the sandbox. The others run inside, since a server outside gives its tools the whole
 * machine and network.
 */
export function needsBridge(server: Server): boolean {
  if (!('command' in server)) return true;
  return ['docker', 'podman'].includes(basename(server.command)) || secretsOf(server).length > 0;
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
