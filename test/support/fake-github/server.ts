import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import type { Outcome } from './faults.js';

interface Listener {
  origin: string;
  close(): Promise<void>;
}

/** A loopback server on a free port. Bytes and text are sent as they are, anything else as JSON. */
export async function listen(answer: (request: IncomingMessage, body: string) => Promise<Outcome>): Promise<Listener> {
  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    const outcome = body ? await answer(request, body.toString()) : 'drop';
    if (outcome === 'hang') return;
    if (outcome === 'drop') {
      request.socket.destroy();
      return;
    }
    const content = outcome.body;
    const raw = typeof content === 'string' || content instanceof Uint8Array;
    if (content !== undefined)
      response.setHeader('content-type', raw ? 'text/plain' : 'application/json; charset=utf-8');
    response.writeHead(outcome.status, outcome.headers).end(raw ? content : JSON.stringify(content));
  });
  // Closing an idle connection would race with a slow test's next request, and look like an injected fault.
  server.keepAliveTimeout = 0;
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
