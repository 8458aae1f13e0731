import { setMaxListeners } from 'node:events';
import { Octokit } from '@octokit/rest';
import { codeOf, messageOf } from '../util/errors.js';
import { AttemptError } from './errors.js';
import type { ApiRequest } from './requests.js';

export interface Reply {
  readonly status: number;
  readonly headers: Readonly<Record<string, string | number | undefined>>;
  /** The whole body of a 2xx reply. */
  readonly bytes: Buffer;
  /** The body of a 4xx or 5xx reply, parsed if it is labelled as JSON. */
  readonly problem?: unknown;
}

interface TransportOptions {
  readonly fetch?: typeof fetch;
  readonly signal?: AbortSignal;
  readonly timeoutMs?: number;
}

/**
 * Sends a request once, without following redirects. Returns for any status, and throws an `AttemptError` if no
 * complete reply arrives.
 */
export type Transport = (request: ApiRequest, token: string) => Promise<Reply>;

/** Room for the largest blob, 100 MiB, in base64. */
const MAX_REPLY_BYTES = 160 * 1024 * 1024;
const NO_BYTES = Buffer.alloc(0);
const NEVER_CONNECTED = /^(?:ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$/;
const BAD_TLS = /CERT|^UNABLE_TO_VERIFY_LEAF_SIGNATURE$|^ERR_SSL_WRONG_VERSION_NUMBER$/;

export function createTransport({ fetch, signal: stop, timeoutMs = 30_000 }: TransportOptions): Transport {
  const ignore = (): void => {};
  const log = { debug: ignore, info: ignore, warn: ignore, error: ignore };
  const octokit = new Octokit({ userAgent: 'safe-outputs', log, request: { fetch, log } });
  // Each request in flight listens, and Node.js prints a warning at the eleventh.
  if (stop) setMaxListeners(0, stop);

  return async (request, token) => {
    if (stop?.aborted) throw new AttemptError('the run was stopped before it was sent');
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setTimeout(abort, timeoutMs);
    stop?.addEventListener('abort', abort);
    try {
      // Octokit gets a finished URL and body, so that it cannot mistake one of our parameters for one of its options.
      const { status, headers, data } = await octokit.request(`${request.method} {+address}`, {
        address: request.url.href,
        data: request.body,
        headers: {
          ...request.headers,
          accept: 'application/vnd.github+json',
          authorization: token ? `token ${token}` : undefined,
        },
        // Octokit's own parsing treats a truncated body as an empty one.
        request: { redirect: 'manual', signal: controller.signal, parseSuccessResponseBody: false },
      });
      return { status, headers, bytes: data && status < 300 ? await readBody(data, request) : NO_BYTES };
    } catch (error) {
      if (error instanceof AttemptError) throw error;
      const { response } = error as { response?: Pick<Reply, 'status' | 'headers'> & { data: unknown } };
      if (response) return { ...response, bytes: NO_BYTES, problem: response.data };
      if (stop?.aborted) throw new AttemptError('the run was stopped before the reply came', { outcomeUnknown: true });
      if (!controller.signal.aborted) throw networkError(error, request.url);
      throw new AttemptError(`timed out after ${timeoutMs / 1000} s`, { outcomeUnknown: true, transient: true });
    } finally {
      clearTimeout(timer);
      stop?.removeEventListener('abort', abort);
      // Releases a body that was not read, such as a redirect's.
      abort();
    }
  };
}

async function readBody(body: AsyncIterable<Uint8Array>, { maxBytes = MAX_REPLY_BYTES }: ApiRequest): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > maxBytes)
      throw new AttemptError(`the reply is over the limit of ${maxBytes} bytes`, { outcomeUnknown: true });
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function networkError(error: unknown, url: URL): AttemptError {
  const cause = rootCause(error);
  const code = codeOf(cause) ?? '';
  const message = messageOf(cause);
  const unreachable = `could not connect to ${url.origin} (${message})`;
  if (BAD_TLS.test(code) || message === 'bad port') return new AttemptError(unreachable);
  if (NEVER_CONNECTED.test(code) || message.startsWith('connect '))
    return new AttemptError(unreachable, { transient: true });
  return new AttemptError(`the connection was lost (${message})`, { outcomeUnknown: true, transient: true });
}

function rootCause(error: unknown): unknown {
  if (error instanceof AggregateError) return rootCause(error.errors[0]);
  return error instanceof Error && error.cause ? rootCause(error.cause) : error;
}

const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);

/**
 * `fetch` would turn a redirected POST into a GET and call it a success, so redirects are followed here.
 * https://docs.github.com/en/rest/using-the-rest-api/best-practices-for-using-the-rest-api#follow-redirects
 */
export async function followRedirects(transport: Transport, request: ApiRequest, token: string): Promise<Reply> {
  let { url } = request;
  let leftOrigin = false;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const reply = await transport({ ...request, url }, leftOrigin ? '' : token);
    const { status } = reply;
    if (!REDIRECTS.has(status)) return reply;
    // A 303 means that the write was processed, so resending it could apply it twice.
    if (status === 303 && request.writes) throw new AttemptError('303 See Other', { status, outcomeUnknown: true });
    const next = parseHttpUrl(reply.headers.location, url);
    if (!next) throw new AttemptError(`a ${status} redirect names no usable address`, { status });
    leftOrigin ||= next.origin !== request.url.origin;
    const mayLeave = request.maxBytes !== undefined && (next.protocol === 'https:' || url.protocol === 'http:');
    if (leftOrigin && !mayLeave) {
      throw new AttemptError(`it was redirected to another host, ${next.origin}, and not followed; check the API URL`, {
        status,
      });
    }
    url = next;
  }
  throw new AttemptError(`it was redirected more than ${MAX_REDIRECTS} times`);
}

/** Parses an HTTP or HTTPS URL. Returns `undefined` for anything else, and for a URL with credentials. */
export function parseHttpUrl(address: unknown, base?: URL): URL | undefined {
  if (typeof address !== 'string' || !URL.canParse(address, base?.href)) return undefined;
  const url = new URL(address, base);
  return /^https?:$/.test(url.protocol) && !url.username && !url.password ? url : undefined;
}
