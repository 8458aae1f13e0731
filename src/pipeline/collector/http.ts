import { timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import { codeOf, messageOf, UsageError } from '../../lib/util/errors.js';
import { sha256 } from '../../lib/util/hash.js';
import { IncomingBytes, NOT_JSON } from './incoming.js';
import type { CollectorSettings } from './recorder.js';
import { createCollector } from './server.js';

const LOOPBACK = ['127.0.0.1', 'localhost', '[::1]'];

function isLoopback(url: string): boolean {
  return URL.canParse(url) && LOOPBACK.includes(new URL(url).hostname);
}

/** Origin and Host are checked because a web page can reach loopback too, directly or by DNS rebinding. */
function checkRequest(
  { headers, method }: IncomingMessage,
  token: string,
): [status: number, message: string] | undefined {
  if (headers.origin !== undefined && !isLoopback(headers.origin)) return [403, 'The Origin must be on loopback.'];
  if (!isLoopback(`http://${headers.host}`)) return [403, 'The Host must be on loopback.'];
  const given = /^Bearer (.+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
  if (!timingSafeEqual(Buffer.from(sha256(given)), Buffer.from(sha256(token)))) {
    return [401, 'Send the header "Authorization: Bearer TOKEN".'];
  }
  return method === 'POST' ? undefined : [405, 'Only POST is served: the collector has no event stream.'];
}

function sendError(response: ServerResponse, status: number, message: string): void {
  const extra = status === 401 ? { 'www-authenticate': 'Bearer' } : status === 405 ? { allow: 'POST' } : {};
  response.writeHead(status, { 'content-type': 'application/json', ...extra });
  response.end(JSON.stringify({ jsonrpc: '2.0', id: null, error: { code: -32000, message } }));
}

/** Serves Streamable HTTP on loopback, without sessions, and returns the address. */
export async function serveHttp(settings: CollectorSettings, port: number, token: string): Promise<string> {
  const { newServer, replyTo } = createCollector(settings);

  async function handleRequest(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const problem = checkRequest(request, token);
    if (problem) return sendError(response, ...problem);
    const body = new IncomingBytes();
    for await (const chunk of request) body.add(chunk);
    const parsed = body.parse() ?? NOT_JSON;
    if (!('value' in parsed)) {
      const reply = await replyTo(parsed);
      // A client reads the reply to its request only from a response with status 200.
      response.writeHead(parsed.id === null ? 400 : 200, { 'content-type': 'application/json' });
      return void response.end(JSON.stringify(reply));
    }
    const server = newServer();
    const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined, enableJsonResponse: true });
    response.on('close', () => void server.close());
    await server.connect(transport);
    await transport.handleRequest(request, response, parsed.value);
  }

  const http = createServer((request, response) => {
    handleRequest(request, response).catch((error: unknown) =>
      response.headersSent ? response.end() : sendError(response, 500, messageOf(error)),
    );
  });
  await once(http.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new UsageError(`Cannot listen on port ${port}: ${cause}. Choose another, or 0 for any free one.`);
  });
  return `http://127.0.0.1:${(http.address() as AddressInfo).port}/mcp`;
}
