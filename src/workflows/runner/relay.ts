import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Dispatcher } from 'undici';
import type { Environment } from '../../lib/run-context/environment.js';
import { codeOf, messageOf, Refusal } from '../../lib/util/errors.js';
import { isObject, parseJson } from '../../lib/util/json.js';
import { problemWithRequest, type WebGrants } from './hosted-tools.js';
import { carriesKey, type Listening, listen, newStandIn } from './loopback.js';
import { readBody } from './request-body.js';
import { dispatcherFor, headersToSend, passReply, sendError, whenClosed } from './upstream.js';

/** The key is put only here. In another header or in the body, the model could be asked to spell it out. */
const KEY_HEADERS = ['authorization', 'x-api-key', 'api-key'];
const METHODS = ['GET', 'HEAD', 'POST'];
/** Twice what Anthropic's API accepts. */
const MAX_MEGABYTES = 64;

interface RelaySettings {
  /** The model's address. Only it, and the paths below it, get the secret. */
  readonly upstream: string;
  readonly secret: string;
  /** The machine's variables, for its proxy. */
  readonly env?: Environment;
  readonly standInKey?: string;
  /** If set, only these requests are passed on. It is matched against the method, a space and the path below `upstream`. */
  readonly requests?: RegExp;
  /** Default: none. */
  readonly web?: WebGrants;
}

export interface Relay extends Listening {
  readonly standInKey: string;
}

/** The body is written anew, so that the vendor cannot read it differently, as it might if a key came twice. */
async function checkedBody(request: IncomingMessage, web: WebGrants): Promise<string> {
  const text = await readBody(request, MAX_MEGABYTES);
  if (!text) return '';
  const body = parseJson(text);
  if (!isObject(body)) throw new Refusal('Its body must be a JSON object.');
  const problem = problemWithRequest(body, web);
  if (problem) throw new Refusal(problem);
  return JSON.stringify(body);
}

/** Serves the model on loopback, at an address with the upstream's own path, and swaps a stand-in for the real key. */
export async function startRelay(settings: RelaySettings): Promise<Relay> {
  const { upstream, secret, env = {}, standInKey = newStandIn(), requests, web = {} } = settings;
  const base = new URL(upstream);
  const basePath = base.pathname.replace(/\/+$/, '');
  const dispatcher = dispatcherFor(base, env);

  async function forward(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method = '', url = '' } = request;
    const { 'content-length': _length, 'content-encoding': _encoding, ...headers } = headersToSend(request.headers);
    const keyHeaders = KEY_HEADERS.filter((name) => carriesKey(headers[name], standInKey));
    if (keyHeaders.length === 0) return sendError(response, 401, "The request lacks this run's stand-in key.");
    for (const name of keyHeaders) headers[name] = String(headers[name]).replace(standInKey, () => secret);
    const { pathname, searchParams, search } = new URL(url, base);
    const staysBelow = `${pathname}/`.startsWith(`${basePath}/`) && !/\.\./.test(decodeURIComponent(pathname));
    if (!staysBelow || !METHODS.includes(method)) {
      return sendError(response, 403, `Only ${METHODS.join(', ')} below ${basePath}/ are passed on to the model.`);
    }
    if (requests && !requests.test(`${method} ${pathname.slice(basePath.length)}`)) {
      return sendError(response, 403, `The sandbox does not let the model's key be used for ${method} ${pathname}.`);
    }
    const body = method === 'POST' ? await checkedBody(request, web) : undefined;
    if (body) headers['content-type'] = 'application/json';
    // Some providers take the API's version from the query of their address.
    for (const [name, value] of base.searchParams) searchParams.set(name, value);
    const reply = await dispatcher.request({
      origin: base.origin,
      path: pathname + (base.search ? `?${searchParams}` : search),
      method: method as Dispatcher.HttpMethod,
      headers,
      body,
      signal: whenClosed(response),
    });
    await passReply(reply, response, secret);
  }

  const server = createServer((request, response) => {
    forward(request, response).catch((error: unknown) => {
      // An engine would report a 403 as a wrong key.
      if (error instanceof Refusal)
        return sendError(response, 400, `The sandbox refused this request. ${error.message}`);
      const reason = (messageOf(error) || `${codeOf(error)}`).replaceAll(secret, '***');
      sendError(response, 502, `The request to the model at ${base.origin} failed: ${reason}`);
    });
  });
  // Codex tries a WebSocket first, and this status makes it use plain requests at once.
  server.on('upgrade', (_request, socket) =>
    socket.on('error', () => {}).end('HTTP/1.1 426 Upgrade Required\r\ncontent-length: 0\r\nconnection: close\r\n\r\n'),
  );
  const { url, port, close } = await listen(server);
  return {
    url: url + basePath,
    port,
    standInKey,
    async close() {
      await Promise.all([close(), dispatcher.destroy()]);
    },
  };
}
