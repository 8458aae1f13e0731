import { setTimeout as delay } from 'node:timers/promises';
import { UsageError } from '../util/errors.js';
import { GitHubError } from './errors.js';
import { createPacer, createQueue } from './pacing.js';
import type { GitHub, ListOptions, Params, ReadRoute, RequestOptions, WriteOptions, WriteRoute } from './port.js';
import { parseBytes, parseGraphqlData, parseJsonBody, parseList } from './replies.js';
import { type ApiRequest, defaultGraphqlUrl, graphqlRequest, restRequest } from './requests.js';
import { type RetryTools, withRetries } from './retries.js';
import { createTransport, followRedirects, parseHttpUrl, type Reply } from './transport.js';

export interface ClientOptions {
  readonly token: string;
  readonly apiUrl: string;
  /** Default: derived from `apiUrl`. */
  readonly graphqlUrl?: string;
  /** The time from one write to the next; 0 turns pacing off. Default: a burst of ten, then one a second. */
  readonly writeIntervalMs?: number;
  /** Receives a message before each wait. Messages quote GitHub, so print them as untrusted text. */
  readonly log?: (message: string) => void;
  /** Ends waits and requests at once. The outcome of a write that it cuts off is unknown. */
  readonly signal?: AbortSignal;
  readonly fetch?: typeof fetch;
  readonly sleep?: (ms: number) => Promise<void>;
  /** For each request, its body included. Default: 30 s. */
  readonly timeoutMs?: number;
}

export interface GitHubClient extends GitHub {
  /** The bytes of an artifact or a log. It follows GitHub's redirect to storage, where the token is not sent. */
  download(route: ReadRoute, params: Params, maxBytes: number): Promise<Uint8Array>;
}

/** Creates the live GitHub client. Throws a `UsageError` for an unusable token or URL. */
export function createClient(options: ClientOptions): GitHubClient {
  const token = validateToken(options.token);
  const apiUrl = validateUrl(options.apiUrl, 'API');
  const graphqlUrl = validateUrl(options.graphqlUrl || defaultGraphqlUrl(apiUrl), 'GraphQL');
  const tools: RetryTools = {
    log: options.log ?? (() => {}),
    wait: (ms) => waitUnlessStopped(ms, options),
    hideToken: (text) => maskToken(token, text),
  };
  const transport = createTransport(options);
  const pace = createPacer(options.writeIntervalMs, tools);
  const enqueue = createQueue();

  function send<T>(request: ApiRequest, decode: (reply: Reply) => unknown, write?: WriteOptions): Promise<T> {
    const attempt = async (): Promise<T> => {
      if (request.writes) await pace();
      return decode(await followRedirects(transport, request, token)) as T;
    };
    const run = (): Promise<T> => withRetries(request, write?.repeatable === true, attempt, tools);
    return request.writes ? enqueue(run) : run();
  }

  return {
    read: async <T>(route: ReadRoute, params: Params = {}): Promise<T> =>
      send(readOnly(restRequest(apiUrl, route, params)), parseJsonBody),
    query: async <T>(document: string, variables: Params = {}, read?: RequestOptions): Promise<T> =>
      send(readOnly(graphqlRequest(graphqlUrl, document, variables, read)), parseGraphqlData),
    write: async <T>(route: WriteRoute, params: Params, write?: WriteOptions): Promise<T> =>
      send(withApiVersion(restRequest(apiUrl, route, params), write), parseJsonBody, write),
    mutate: async <T>(document: string, variables: Params, write?: WriteOptions): Promise<T> =>
      send({ ...graphqlRequest(graphqlUrl, document, variables, write), writes: true }, parseGraphqlData, write),
    download: async (route, params, maxBytes): Promise<Uint8Array> =>
      send({ ...readOnly(restRequest(apiUrl, route, params)), maxBytes }, parseBytes),

    async *list<T>(route: ReadRoute, params: Params = {}, { maxPages = 10, key }: ListOptions = {}): AsyncIterable<T> {
      let request = readOnly(restRequest(apiUrl, route, { ...params, per_page: params.per_page ?? 100 }));
      for (let page = 1; page <= maxPages; page++) {
        const [entries, link] = await send<[T[], string]>(request, (reply) => [
          parseList(reply, key),
          reply.headers.link ?? '',
        ]);
        yield* entries;
        const next = /<([^<>]*)>[^<]*\brel="?next\b/.exec(link)?.[1];
        if (next === undefined || page === maxPages) return;
        request = nextPage(request, next);
      }
    },
  };
}

function withApiVersion(request: ApiRequest, { apiVersion }: WriteOptions = {}): ApiRequest {
  return apiVersion ? { ...request, headers: { 'x-github-api-version': apiVersion } } : request;
}

function readOnly(request: ApiRequest): ApiRequest {
  if (!request.writes) return request;
  throw new GitHubError(`${request.name} was not sent: it is a write, and was given as a read.`, {
    request: request.name,
  });
}

/**
 * A list that ended early would look like "no earlier write found", so a next page on another origin is an error.
 * https://docs.github.com/en/rest/using-the-rest-api/using-pagination-in-the-rest-api
 */
function nextPage(request: ApiRequest, address: string): ApiRequest {
  const url = parseHttpUrl(address, request.url);
  if (url?.origin === request.url.origin) return { ...request, url };
  throw new GitHubError(`${request.name} failed: its next page is not on ${request.url.origin}; check the API URL`, {
    request: request.name,
  });
}

async function waitUnlessStopped(ms: number, { signal, sleep }: ClientOptions): Promise<void> {
  if (signal?.aborted) return;
  const timer = new AbortController();
  const stopped = new Promise((resolve) => signal?.addEventListener('abort', resolve, { signal: timer.signal }));
  try {
    await Promise.race([stopped, sleep ? sleep(ms) : delay(ms, undefined, { signal: timer.signal })]);
  } finally {
    timer.abort();
  }
}

/**
 * `fetch` includes an invalid header's value in its error, which would leak the token, so it is rejected here first.
 */
function validateToken(given: string): string {
  const token = given.trim();
  if (/^[!-~]*$/.test(token)) return token;
  throw new UsageError('The GitHub token holds a space, a line break or a character outside ASCII. Set it again.');
}

function validateUrl(given: string, api: string): string {
  const url = parseHttpUrl(given);
  if (url && !url.search && !url.hash) return url.href.replace(/\/+$/, '');
  throw new UsageError(
    `The GitHub ${api} URL must start with https:// or http://, and hold no user name, password or query.`,
  );
}

function maskToken(token: string, text: string): string {
  if (token === '') return text;
  // A placeholder token such as "x" is masked only as a whole word, or GitHub's message would become unreadable.
  if (token.length < 8) return text.replace(/[\w-]+/g, (word) => (word === token ? '***' : word));
  const encodings = [token, encodeURIComponent(token), btoa(token)];
  return encodings.reduce((hidden, encoded) => hidden.replaceAll(encoded, '***'), text);
}
