/** The proxy, with a client that does what `gh` does. test/engines has the real one. */
import { once } from 'node:events';
import { createServer, request as httpRequest } from 'node:http';
import { text } from 'node:stream/consumers';
import { connect } from 'node:tls';
import { ProxyAgent, request } from 'undici';
import { expect, it, onTestFinished } from 'vitest';
import { startGhProxy } from '../../../src/workflows/runner/gh-proxy.js';
import { listen } from '../../../src/workflows/runner/loopback.js';
import { addGh } from '../../../src/workflows/runner/shell-commands.js';
import { scratch } from '../../support/scratch.js';
import { standIns } from './stand-ins.js';

const TOKEN = 'made-up-github-token-91c3';
const API = 'https://github.invalid/api';

async function server(answer) {
  const seen = [];
  const { url, close } = await listen(
    createServer(async (incoming, response) => {
      const { method, headers } = incoming;
      seen.push({ request: `${method} ${incoming.url}`, headers, body: await text(incoming) });
      answer(incoming, response);
    }),
  );
  onTestFinished(close);
  return { url, seen };
}

async function proxied(answer = (_request, response) => response.end('{}'), serverUrl = 'https://github.invalid') {
  const { url, seen } = await server(answer);
  const { env, certificate, close } = await startGhProxy(TOKEN, { GITHUB_SERVER_URL: serverUrl, GITHUB_API_URL: url });
  onTestFinished(close);
  const dispatcher = new ProxyAgent({ uri: env.HTTPS_PROXY, requestTls: { ca: certificate } });
  async function send(method: string, address: string, body?: unknown, headers = {}) {
    const reply = await request(address, {
      ...{ dispatcher, method, body: typeof body === 'object' ? JSON.stringify(body) : body },
      headers: { authorization: `token ${env.GH_TOKEN}`, ...headers },
    });
    return { status: reply.statusCode, text: await reply.body.text(), link: reply.headers.link };
  }
  return { send, seen, env, certificate };
}

it('reads with a token that the client never gets', async () => {
  const { send, seen, env } = await proxied(({ headers }, response) => response.end(headers.authorization));
  expect(await send('GET', `${API}/v3/repos/acme/shop/issues?state=all`)).toEqual({ status: 200, text: 'token ***' });
  const body = {
    query: 'query($mutation: String) { viewer { login } } # mutation { x }',
    variables: { mutation: 'a' },
  };
  await send('POST', `${API}/graphql`, body);
  expect(seen).toMatchObject([
    { request: 'GET /repos/acme/shop/issues?state=all', headers: { authorization: `token ${TOKEN}` } },
    { request: 'POST /graphql', body: JSON.stringify({ ...body, query: body.query.split(' #')[0] }) },
  ]);
  expect(JSON.stringify(env)).not.toContain(TOKEN);
});

it('refuses every write, and says what to use', async () => {
  const { send, seen } = await proxied();
  const mutation = 'mutation { addStar }';
  for (const [method, path, body] of [
    ...['POST', 'PUT', 'PATCH', 'DELETE'].map((one) => [one, 'v3/repos/acme/shop/labels/bug', {}]),
    ['POST', 'graphql', { query: mutation }],
    ['POST', 'graphql', { query: '# a query\n\uFEFF,mutation{addStar}' }],
    ['POST', 'graphql', { query: 'query A { viewer { id } } mutation B { addStar }', operationName: 'B' }],
    ['POST', 'graphql', `{"query":"{ viewer { id } }","query":"${mutation}"}`],
    ['POST', 'v3/graphql', { query: mutation }],
    ...['graphql', 'v3/graphql', 'v3//graphql/', 'v3/%67raphql.json', 'v3/..%2Fgraphql'].map((one) => [
      'GET',
      `${one}?query=${encodeURIComponent(mutation)}`,
    ]),
  ]) {
    expect(await send(method, `${API}/${path}`, body), `${method} ${path}`).toEqual({
      status: 403,
      text: expect.stringContaining('gh may only read here. To write, use a safe output.'),
    });
  }
  for (const body of [[{ query: mutation }], { query: [mutation] }, `query=${mutation}`]) {
    expect((await send('POST', `${API}/graphql`, body)).text).toContain('not valid GraphQL');
  }
  expect(seen).toEqual([]);
});

it('passes on nothing that it has not checked', async () => {
  const { send, seen } = await proxied();
  await send('GET', `${API}/v3/user`, undefined, { 'x-http-method-override': 'DELETE' });
  await send('POST', `${API}/graphql?query=mutation`, '{"query":"mutation { addStar }","query":"{ a }","more":1}');
  expect(seen[0].headers).not.toHaveProperty('x-http-method-override');
  expect(seen[1]).toMatchObject({ request: 'POST /graphql', body: '{"query":"{ a }"}' });
});

it.each([
  // To a parser that ends a comment only at a line feed, this is a mutation.
  ['#\r{ a(b: """\nmutation { addStar } #""") }', '{ a(b: "mutation { addStar } #") }'],
  ['{a(b:["""""""c\\"",-1.5e3,$d])@e{...F}}', '{a(b:[ "" "c\\"" -1.5e3 $d])@e{...F}}'],
])('sends %j in a form that every parser reads alike', async (query, sent) => {
  const { send, seen } = await proxied();
  await send('POST', `${API}/graphql`, { query });
  expect(JSON.parse(seen[0].body)).toEqual({ query: sent });
});

it.each(['other://github.invalid/api/v3/..\\..\\acme/shop.git', '/api/v3/..\\..\\acme/shop.git'])(
  "does not let %s leave the API's path",
  async (target) => {
    const { seen, env, certificate } = await proxied();
    const tunnel = httpRequest(env.HTTPS_PROXY, { method: 'CONNECT', path: 'github.invalid:443' }).end();
    const [, socket] = await once(tunnel, 'connect');
    const secure = connect({ socket, ca: certificate, servername: 'github.invalid' });
    secure.write(`GET ${target} HTTP/1.0\r\nauthorization: token ${env.GH_TOKEN}\r\n\r\n`);
    expect([await text(secure), seen]).toEqual([expect.stringContaining("only GitHub's API"), []]);
  },
);

it("serves only this run's gh, and only the API", async () => {
  const { send, seen } = await proxied();
  expect((await send('GET', `${API}/v3/user`, undefined, { authorization: 'token other' })).status).toBe(403);
  expect((await send('GET', 'https://github.invalid/acme/shop.git/info/refs')).status).toBe(403);
  await expect(send('GET', 'https://elsewhere.invalid/a')).rejects.toThrow('403');
  expect(seen).toEqual([]);
});

it('gets a log from the host that GitHub points to, which gets no token', async () => {
  const storage = await server((_request, response) => response.end('The log'));
  const { send } = await proxied((_request, response) =>
    response.writeHead(302, { location: `${storage.url}/1` }).end(),
  );
  expect((await send('GET', `${API}/v3/repos/acme/shop/actions/jobs/1/logs`)).text).toBe('The log');
  expect(storage.seen[0].headers).not.toHaveProperty('authorization');
});

it.each([
  ['https://github.invalid', 'github.invalid', `${API}/v3`],
  ['https://github.com', 'github.com', 'https://api.github.com'],
  ['http://127.0.0.1:8080', 'github.com', 'https://api.github.com'],
])('serves %s as %s, also for the next page', async (serverUrl, host, api) => {
  const page = ({ headers }, response) =>
    response.setHeader('link', `<http://${headers.host}/user/repos?page=2>; rel="next"`).end('[]');
  const { send, env } = await proxied(page, serverUrl);
  expect(env.GH_HOST).toBe(host);
  expect((await send('GET', `${api}/user/repos`)).link).toBe(`<${api}/user/repos?page=2>; rel="next"`);
});

it('names a missing gh, and a missing token', async () => {
  const settings = { bin: scratch(), hostEnv: {} };
  await expect(addGh(TOKEN, { ...settings, path: scratch() })).rejects.toThrow('needs the program "gh"');
  await expect(addGh('', { ...settings, path: standIns({ gh: '' }).PATH })).rejects.toThrow('has no token');
});
