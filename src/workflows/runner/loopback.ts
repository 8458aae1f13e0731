import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { sha256 } from '../../lib/util/hash.js';

export interface Listening {
  readonly url: string;
  readonly port: number;
  close(): Promise<void>;
}

/** Listens on a free port of 127.0.0.1. Closing does not wait for open requests. */
export async function listen(server: Server): Promise<Listening> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  return {
    url: `http://127.0.0.1:${port}`,
    port,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

/** What the agent holds in place of a secret. It keeps other users of the machine out, and is worthless after the run. */
export function newStandIn(): string {
  return `stand-in-${randomBytes(16).toString('hex')}`;
}

/** Whether a header's value is this key, alone or after a scheme such as "Bearer". */
export function carriesKey(header: unknown, key: string): header is string {
  if (typeof header !== 'string') return false;
  return timingSafeEqual(Buffer.from(sha256(header.replace(/^\w+ /, ''))), Buffer.from(sha256(key)));
}
