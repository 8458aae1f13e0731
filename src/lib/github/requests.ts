import { GitHubError } from './errors.js';
import type { Params, RequestOptions } from './port.js';

/** One call to GitHub, ready to be sent as often as it takes. */
export interface ApiRequest {
  /** How errors and the log name it: `POST /repos/acme/shop/issues`, or `mutation addSubIssue`. */
  readonly name: string;
  readonly method: string;
  readonly url: URL;
  /** JSON text. */
  readonly body?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly writes: boolean;
  /** Makes it a download: it may be redirected to another host, and is refused past this size. */
  readonly maxBytes?: number;
}

/** At the end of a route these stand for several path segments. Anywhere else, as in a label, a slash is escaped. */
const MULTI_SEGMENT = /\{(?:ref|path|basehead)\}$/;
const GRAPHQL_STRINGS_AND_COMMENTS = /"""(?:\\"""|[\s\S])*?"""|"(?:\\.|[^"\\])*"|#[^\r\n]*/g;

/** Parameters that the route does not name become the query of a read, or the body of a write. */
export function restRequest(apiUrl: string, route: string, params: Params): ApiRequest {
  const [method = '', template = ''] = route.split(' ');
  const rest = new Map(Object.entries(params).filter(([, value]) => value !== undefined));
  const path = template.replace(/\{(\+?)([\w-]+)\}/g, (placeholder, plus: string, key: string) => {
    rest.delete(key);
    const keepSlashes = plus !== '' || (MULTI_SEGMENT.test(placeholder) && template.endsWith(placeholder));
    return pathParameter(route, key, params[key], keepSlashes);
  });
  const request = { name: `${method} ${path}`, method, url: new URL(apiUrl + path), writes: method !== 'GET' };
  if (request.writes) return rest.size > 0 ? { ...request, body: JSON.stringify(Object.fromEntries(rest)) } : request;
  for (const [key, value] of rest) {
    if (value !== null) request.url.search += `${request.url.search ? '&' : ''}${encode(key)}=${encode(String(value))}`;
  }
  return request;
}

export function graphqlRequest(
  graphqlUrl: string,
  document: string,
  variables: Params,
  { features }: RequestOptions = {},
): ApiRequest {
  const code = document.replace(GRAPHQL_STRINGS_AND_COMMENTS, ' ');
  const writes = /(?:^|\})[\s,]*mutation\b/.test(code);
  const firstField = /\{\s*(?:\w+\s*:\s*)?(\w+)/.exec(code)?.[1] ?? '';
  return {
    name: `${writes ? 'mutation' : 'query'} ${firstField}`,
    method: 'POST',
    url: new URL(graphqlUrl),
    body: JSON.stringify({ query: document, variables }),
    ...(features && { headers: { 'graphql-features': features.join(',') } }),
    writes,
  };
}

/**
 * On GitHub Enterprise Server, GraphQL is at `/api/graphql`, not under `/api/v3`.
 * https://docs.github.com/en/enterprise-server@latest/graphql/guides/forming-calls-with-graphql
 */
export function defaultGraphqlUrl(apiUrl: string): string {
  return `${apiUrl.replace(/\/api\/v3$/, '/api')}/graphql`;
}

function pathParameter(route: string, key: string, value: unknown, keepSlashes: boolean): string {
  if (typeof value !== 'string' && typeof value !== 'number') {
    throw new GitHubError(`${route} was not sent: it needs a value for "${key}".`, { request: route });
  }
  if (key === 'path' && value === '') return '';
  const segments = keepSlashes ? String(value).split('/') : [String(value)];
  // A URL drops such segments however they are escaped: "remove the label '.'" would become "remove every label".
  if (segments.some((segment) => /^\.{0,2}$/.test(segment))) {
    throw new GitHubError(`${route} was not sent: ${JSON.stringify(value)} cannot be the "${key}" of an address.`, {
      request: route,
    });
  }
  return segments.map(encode).join('/');
}

/** Encoding as UTF-8 replaces a lone surrogate, on which `encodeURIComponent` throws. */
function encode(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString());
}
