import { generateKeyPairSync } from 'node:crypto';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { isIP } from 'node:net';
import { posix } from 'node:path';
import { unescape as unescapeQuery } from 'node:querystring';
import type { Duplex } from 'node:stream';
import { type DocumentNode, Kind, OperationTypeNode, parse, TokenKind } from 'graphql/language/index.js';
import forge from 'node-forge';
import type { Dispatcher } from 'undici';
import { connectionFrom, type Environment, runFrom } from '../../lib/run-context/environment.js';
import { messageOf, Refusal } from '../../lib/util/errors.js';
import { dig, parseJson } from '../../lib/util/json.js';
import { carriesKey, listen, newStandIn } from './loopback.js';
import { readBody } from './request-body.js';
import { dispatcherFor, passReply, sendError, whenClosed } from './upstream.js';

const READS_ONLY = 'gh may only read here. To write, use a safe output.';
const API_ONLY = "gh can reach only GitHub's API here.";
/** Any other header is left out, since one could change the request's method. */
const HEADERS = ['accept', 'user-agent', 'x-github-api-version', 'graphql-features', 'if-none-match', 'time-zone'];
const MAX_QUERY_MEGABYTES = 1;
const MAX_REDIRECTS = 5;
const DAY_MS = 24 * 60 * 60 * 1000;

export interface GhProxy {
  readonly port: number;
  /** The variables that send `gh` here, with a stand-in for the token. */
  readonly env: Record<string, string>;
  /** What `gh` must trust, in PEM. */
  readonly certificate: string;
  close(): Promise<void>;
}

/** `gh` speaks only HTTPS. Nothing else trusts this certificate, and its key never leaves this process. */
function selfSigned(host: string): { key: string; cert: string } {
  const pair = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const key = pair.privateKey.export({ type: 'pkcs1', format: 'pem' }).toString();
  const cert = forge.pki.createCertificate();
  cert.publicKey = forge.pki.publicKeyFromPem(pair.publicKey.export({ type: 'spki', format: 'pem' }).toString());
  cert.serialNumber = '01';
  cert.validity = { notBefore: new Date(Date.now() - DAY_MS), notAfter: new Date(Date.now() + 7 * DAY_MS) };
  cert.setSubject([{ name: 'commonName', value: 'gh proxy' }]);
  cert.setIssuer(cert.subject.attributes);
  cert.setExtensions([{ name: 'subjectAltName', altNames: [{ type: 2, value: host }] }]);
  cert.sign(forge.pki.privateKeyFromPem(key), forge.md.sha256.create());
  return { key, cert: forge.pki.certificateToPem(cert) };
}

/** `gh` takes only a plain HTTPS host, and never uses a proxy for loopback. Any other server poses as github.com. */
function hostForGh(serverUrl: string): string {
  const { protocol, port, hostname } = new URL(serverUrl);
  const isPlain = protocol === 'https:' && !port && !isIP(hostname) && !/^(localhost$|\[)/.test(hostname);
  return isPlain ? hostname : 'github.com';
}

/** Whether a server might take this REST path for GraphQL's, where a GET could carry a document that nobody checked. */
function isGraphQl(path: string): boolean {
  return /^\/graphql\b/i.test(posix.normalize(unescapeQuery(path)));
}

/**
 * The document without its comments, and with each string in the plain form. Parsers disagree on where a comment or a
 * block string ends, so a mutation could hide in one.
 */
function plainText({ loc }: DocumentNode): string {
  let text = '';
  for (let token = loc?.startToken.next; token?.next; token = token.next) {
    const { kind, value, start, prev } = token;
    if (kind === TokenKind.STRING || kind === TokenKind.BLOCK_STRING) text += ` ${JSON.stringify(value)}`;
    else if (kind !== TokenKind.COMMENT) text += (start === prev?.end ? '' : ' ') + (value ?? kind);
  }
  return text.trim();
}

/** The body of a GraphQL request that only reads. It is written anew, so that GitHub gets exactly what was checked. */
async function readQuery(request: IncomingMessage): Promise<string> {
  const given = parseJson(await readBody(request, MAX_QUERY_MEGABYTES));
  const [query, variables, operationName] = ['query', 'variables', 'operationName'].map((key) => dig(given, key));
  let document: DocumentNode;
  try {
    document = parse(typeof query === 'string' ? query : '');
  } catch (error) {
    throw new Refusal(`The query is not valid GraphQL. ${messageOf(error)}`);
  }
  const writes = document.definitions.some(
    (one) => one.kind === Kind.OPERATION_DEFINITION && one.operation !== OperationTypeNode.QUERY,
  );
  if (writes) throw new Refusal(READS_ONLY);
  return JSON.stringify({ query: plainText(document), variables, operationName });
}

/**
 * An HTTPS proxy for the real `gh`. It reaches only GitHub's API, passes on only what reads, and adds the token itself,
 * so that even a token that may write changes nothing.
 */
export async function startGhProxy(token: string, env: Environment): Promise<GhProxy> {
  const { serverUrl, repo } = runFrom(env);
  const { apiUrl, graphqlUrl = `${apiUrl.replace(/\/v3$/, '')}/graphql` } = connectionFrom(env);
  const host = hostForGh(serverUrl);
  // Where `gh` looks for the API of this server.
  const expected = new URL(connectionFrom({ GITHUB_SERVER_URL: `https://${host}` }).apiUrl);
  const restPath = expected.pathname.replace(/\/$/, '');
  const graphqlPath = `${restPath.replace(/\/v3$/, '')}/graphql`;
  const standIn = newStandIn();
  const dispatchers = new Map<string, Dispatcher>();

  async function send(url: URL, method: string, headers: object, body: string | undefined, signal: AbortSignal) {
    const dispatcher = dispatchers.get(url.origin) ?? dispatcherFor(url, env);
    dispatchers.set(url.origin, dispatcher);
    const isApi = [apiUrl, graphqlUrl].some((api) => new URL(api).origin === url.origin);
    return dispatcher.request({
      ...{ origin: url.origin, path: url.pathname + url.search, method: method as Dispatcher.HttpMethod, body, signal },
      headers: { ...headers, ...(isApi && { authorization: `token ${token}` }) },
    });
  }

  async function forward(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method = '' } = request;
    if (!carriesKey(request.headers.authorization, standIn)) throw new Refusal("The request lacks this run's token.");
    // In an address with another scheme, "..\" would pass the checks below and then leave the API's path.
    if (!request.url?.startsWith('/')) throw new Refusal(API_ONLY);
    const { pathname, search } = new URL(expected.origin + request.url);
    const isQuery = pathname === graphqlPath;
    const reads = isQuery ? method === 'POST' : ['GET', 'HEAD'].includes(method);
    if (!reads) throw new Refusal(READS_ONLY);
    if (!isQuery && !pathname.startsWith(`${restPath}/`)) throw new Refusal(API_ONLY);
    if (!isQuery && isGraphQl(pathname.slice(restPath.length))) throw new Refusal(READS_ONLY);
    const body = isQuery ? await readQuery(request) : undefined;
    const headers = {
      ...Object.fromEntries(Object.entries(request.headers).filter(([name]) => HEADERS.includes(name))),
      ...(isQuery && { 'content-type': 'application/json' }),
    };
    const signal = whenClosed(response);
    let url = new URL(isQuery ? graphqlUrl : apiUrl + pathname.slice(restPath.length) + search);
    let reply = await send(url, method, headers, body, signal);
    // Logs and artifacts are kept on other hosts, which the agent cannot reach.
    for (let hops = 0; !isQuery && hops < MAX_REDIRECTS && reply.statusCode >= 300 && reply.headers.location; hops++) {
      await reply.body.dump();
      url = new URL(String(reply.headers.location), url);
      reply = await send(url, method, headers, undefined, signal);
    }
    // `gh` asks for the next page at the address in this header.
    const { link } = reply.headers;
    if (link) reply.headers.link = String(link).replaceAll(`<${apiUrl}/`, `<${expected.origin}${restPath}/`);
    await passReply(reply, response, token);
  }

  const identity = selfSigned(expected.hostname);
  const api = createTlsServer(identity, (request, response) => {
    forward(request, response).catch((error: unknown) => {
      if (error instanceof Refusal) sendError(response, 403, error.message);
      else sendError(response, 502, `The request to GitHub failed: ${messageOf(error).replaceAll(token, '***')}`);
    });
  });
  const tunnels = new Set<Duplex>();
  const proxy = createServer((_request, response) => sendError(response, 403, API_ONLY));
  proxy.on('connect', ({ url }: IncomingMessage, socket: Duplex) => {
    tunnels.add(socket.on('error', () => {}).on('close', () => tunnels.delete(socket)));
    if (url !== `${expected.hostname}:443`) {
      return void socket.end("HTTP/1.1 403 gh can reach only GitHub's API here\r\n\r\n");
    }
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    api.emit('connection', socket);
  });
  const { url, port, close } = await listen(proxy);
  return {
    port,
    certificate: identity.cert,
    env: {
      ...{ HTTPS_PROXY: url, https_proxy: url, NO_PROXY: '', no_proxy: '' },
      ...{ GH_HOST: host, GH_TOKEN: standIn, GH_ENTERPRISE_TOKEN: standIn },
      ...(repo && { GH_REPO: `${repo.owner}/${repo.repo}` }),
      ...{ GH_NO_UPDATE_NOTIFIER: '1', GH_PROMPT_DISABLED: '1', GH_TELEMETRY: 'false' },
    },
    async close() {
      for (const socket of tunnels) socket.destroy();
      await Promise.all([close(), ...[...dispatchers.values()].map((one) => one.destroy())]);
    },
  };
}
