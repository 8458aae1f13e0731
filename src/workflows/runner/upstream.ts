import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { Agent, type Dispatcher, ProxyAgent } from 'undici';
import type { Environment } from '../../lib/run-context/environment.js';

const MASK = '***';

/** Headers that describe one connection, and not the message. */
const CONNECTION_HEADERS = /^(host|connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade|expect)$/;

const DECODERS: Readonly<Record<string, () => Transform>> = {
  gzip: createUnzip,
  deflate: createUnzip,
  br: createBrotliDecompress,
};

function proxyFor({ protocol, hostname, host }: URL, env: Environment): string | undefined {
  const variable = (name: string): string | undefined => env[name] || env[name.toUpperCase()];
  const exceptions = `localhost,127.0.0.1,[::1],${variable('no_proxy') ?? ''}`.toLowerCase().split(/[\s,]+/);
  const isDirect = exceptions
    .map((entry) => entry.replace(/^\*?\./, ''))
    .some((entry) => entry === '*' || [hostname, host].some((name) => `.${name}`.endsWith(`.${entry}`)));
  const proxy = isDirect ? undefined : variable(protocol === 'https:' ? 'https_proxy' : 'http_proxy');
  return proxy && !proxy.includes('://') ? `http://${proxy}` : proxy;
}

/** Reaches this address through the machine's proxy, where it has one. The client decides how long to wait for a reply. */
export function dispatcherFor(url: URL, env: Environment): Dispatcher {
  const options = { headersTimeout: 0, bodyTimeout: 0 };
  const proxy = proxyFor(url, env);
  return proxy ? new ProxyAgent({ uri: proxy, ...options }) : new Agent(options);
}

/** The headers to send on. They ask for a reply that is not compressed, since it is searched for the secret. */
export function headersToSend(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  const kept = Object.entries(headers).filter(([name]) => !CONNECTION_HEADERS.test(name));
  return { ...Object.fromEntries(kept), 'accept-encoding': 'identity' };
}

/** Holds back only an end of a chunk that could begin the secret, so that an event stream is not delayed. */
export function masking(secret: string): Transform {
  // In Latin-1 each byte is one character, so binary data passes unchanged.
  const wanted = Buffer.from(secret).toString('latin1');
  let held = '';
  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      const text = (held + chunk.toString('latin1')).replaceAll(wanted, MASK);
      let cut = Math.max(0, text.length - wanted.length + 1);
      while (!wanted.startsWith(text.slice(cut))) cut++;
      held = text.slice(cut);
      done(null, Buffer.from(text.slice(0, cut), 'latin1'));
    },
    flush: (done) => done(null, Buffer.from(held, 'latin1')),
  });
}

/** Streams a reply back without the secret, which some servers repeat in an error message. */
export async function passReply(
  reply: Dispatcher.ResponseData,
  response: ServerResponse,
  secret: string,
): Promise<void> {
  const { 'content-length': _length, 'content-encoding': encoding = 'identity', ...headers } = reply.headers;
  const decoder = DECODERS[String(encoding)];
  if (!decoder && encoding !== 'identity') throw new Error(`its reply has the unknown encoding "${encoding}"`);
  for (const [name, value = []] of Object.entries(headers)) {
    const values = [value].flat().map((one) => one.replaceAll(secret, MASK));
    if (!CONNECTION_HEADERS.test(name)) response.setHeader(name, values);
  }
  response.writeHead(reply.statusCode).flushHeaders();
  await pipeline([reply.body, ...(decoder ? [decoder()] : []), masking(secret), response]);
}

/** Aborts when the client goes away, so that the model stops working for nobody. */
export function whenClosed(response: ServerResponse): AbortSignal {
  const controller = new AbortController();
  response.once('close', () => controller.abort());
  return controller.signal;
}

/** The clients of the models read `error.message`, and those of GitHub read `message`. */
export function sendError(response: ServerResponse, status: number, message: string): void {
  if (response.headersSent) return void response.destroy();
  response.writeHead(status, { 'content-type': 'application/json' });
  response.end(JSON.stringify({ message, type: 'error', error: { type: 'api_error', message } }));
}
