import { describe, expect, it } from 'vitest';
import { UsageError } from '../../../src/lib/util/errors.js';
import { collect, failureOf, json, ok, redirect, serve, TOKEN } from './scripted-server.js';

describe('addresses and bodies', () => {
  it.each([
    ['GET /git/ref/{ref}', { ref: 'heads/a/b#1' }, '/git/ref/heads/a/b%231'],
    ['GET /compare/{basehead}', { basehead: 'main...fork:fix/x' }, '/compare/main...fork%3Afix/x'],
    ['GET /contents/{path}', { path: 'a b/%2e?/é.md', ref: 'x/y' }, '/contents/a%20b/%252e%3F/%C3%A9.md?ref=x%2Fy'],
    ['GET /contents/{path}', { path: '' }, '/contents'],
    ['GET /labels/{name}', { name: 'area/ui: {x}' }, '/labels/area%2Fui%3A%20%7Bx%7D'],
    ['GET /commits/{ref}/status', { ref: 'a/b' }, '/commits/a%2Fb/status'],
    ['GET /trees/{+tree}', { tree: 'a/b' }, '/trees/a/b'],
    ['GET /issues', { labels: ['a+b', 'c'], since: undefined, state: null }, '/issues?labels=a%2Bb%2Cc'],
    ['GET /issues', { baseUrl: 'x', method: 'DELETE' }, '/issues?baseUrl=x&method=DELETE'],
  ] as const)('%s with %j', async (route, params, path) => {
    const { client, lines } = await serve(ok);
    expect(await client.read(route, params)).toEqual({ id: 1 });
    expect(lines()).toEqual([`GET ${path}`]);
  });

  it.each(['', '.', '..', undefined])('refuses %j as a path segment, which would name another route', async (name) => {
    const { client, requests } = await serve(ok);
    expect((await failureOf(client.write('DELETE /labels/{name}', { name }))).message).toContain('"name"');
    await failureOf(client.read('GET /git/ref/{ref}', { ref: `heads/${name ?? ''}/x` }));
    expect(requests).toEqual([]);
  });

  it("sends null, and keys that are Octokit's own, as plain body keys", async () => {
    const { client, requests } = await serve(ok);
    const body = { sha: null, url: '/x', method: 'GET', baseUrl: '/y', headers: { a: 'b' }, request: {}, data: 'é' };
    await client.write('POST /issues/{n}', { n: 3, ...body });
    expect(requests).toMatchObject([
      { line: 'POST /issues/3', body: JSON.stringify(body), headers: { authorization: `token ${TOKEN}` } },
    ]);
    expect(requests[0]?.headers.a).toBeUndefined();
  });

  it('finds GraphQL beside the REST API, on Enterprise too', async () => {
    const { connect, url, lines } = await serve(json(200, { data: {} }));
    await connect().query('{ a }');
    await connect({ apiUrl: `${url}/api/v3/` }).query('{ a }');
    await connect({ apiUrl: `${url}/api/v3/` }).read('GET /user');
    await connect({ graphqlUrl: `${url}/other` }).query('{ a }');
    expect(lines()).toEqual(['POST /graphql', 'POST /api/graphql', 'GET /api/v3/user', 'POST /other']);
  });

  it('refuses a mutation as a query, but not the word', async () => {
    const { client, requests } = await serve(json(200, { data: { a: 1 } }));
    for (const start of ['', '# note\n', 'fragment F on X { id }, ', 'query A { a(b: "#") } ']) {
      expect((await failureOf(client.query(`${start}mutation { close }`))).message).toContain('it is a write');
    }
    expect(requests).toEqual([]);
    expect(await client.query('{ a(text: "} mutation") } # mutation')).toEqual({ a: 1 });
  });

  it('trims a token, and refuses an unusable token or address without quoting it', async () => {
    const { connect, requests, url } = await serve(ok);
    await connect({ token: `${TOKEN}\r\n` }).read('GET /user');
    expect(requests[0]?.headers.authorization).toBe(`token ${TOKEN}`);
    for (const options of [
      { token: `${TOKEN}\nx` },
      { apiUrl: 'nowhere' },
      { apiUrl: url.replace('//', `//${TOKEN}@`) },
    ]) {
      expect(() => connect(options)).toThrow(UsageError);
      expect(() => connect(options)).not.toThrow(TOKEN);
    }
  });
});

describe('redirects', () => {
  it.each([301, 302, 307, 308])('keeps the token, method and body of a write on a %i', async (status) => {
    const { client, requests } = await serve(redirect(status, '/moved'), ok);
    expect(await client.write('POST /issues', { title: 't' })).toEqual({ id: 1 });
    expect(requests[1]).toEqual({ ...requests[0], line: 'POST /moved' });
  });

  it('does not resend a write after a 303', async () => {
    const { client, requests } = await serve(redirect(303, '/done'), ok);
    expect((await failureOf(client.write('POST /issues', {}))).facts.outcomeUnknown).toBe(true);
    expect(requests).toHaveLength(1);
  });

  it('leaves the origin only for a download, and without the token', async () => {
    const storage = await serve((response) => response.end('12345'));
    const { client } = await serve(redirect(302, `${storage.url}/zip?sig=a:bc%2F{d}`));
    expect((await failureOf(client.read('GET /x'))).message).not.toContain('sig=');
    expect((await failureOf(client.write('POST /x', {}))).facts.outcomeUnknown).toBeUndefined();
    expect(storage.requests).toEqual([]);
    expect(Buffer.from(await client.download('GET /x', {}, 5)).toString()).toBe('12345');
    expect(storage.lines()).toEqual(['GET /zip?sig=a:bc%2F%7Bd%7D']);
    expect(storage.requests[0]?.headers.authorization).toBeUndefined();
    expect((await failureOf(client.download('GET /x', {}, 4))).message).toContain('limit of 4 bytes');
  });

  it('fails on a redirect to something that is not HTTP', async () => {
    const { client, requests } = await serve(redirect(302, 'mailto:nobody'));
    expect((await failureOf(client.read('GET /x'))).message).toContain('names no usable address');
    expect(requests).toHaveLength(1);
  });

  it('ends a loop', async () => {
    const { client } = await serve(redirect(301, '/x'));
    expect((await failureOf(client.read('GET /x'))).message).toContain('more than 5 times');
  });
});

describe('lists', () => {
  const page = (body: unknown, next: string) => json(200, body, { link: `</a>; rel="prev", <${next}>; rel="next"` });

  it('follows Link to the last page', async () => {
    const { client, lines } = await serve(page({ runs: [1, 2] }, '/r?page=2&head=a:bc'), json(200, { runs: [3] }));
    expect(await collect(client.list('GET /runs', {}, { key: 'runs' }))).toEqual([1, 2, 3]);
    expect(lines()).toEqual(['GET /runs?per_page=100', 'GET /r?page=2&head=a:bc']);
  });

  it('fetches no page past maxPages, or past where the caller stops', async () => {
    const { client, requests } = await serve(page([1], '/more'));
    expect(await collect(client.list('GET /x', {}, { maxPages: 3 }))).toEqual([1, 1, 1]);
    for await (const _ of client.list('GET /x')) break;
    expect(requests).toHaveLength(4);
  });

  it('fails on a next page elsewhere, and on a reply that is not a list', async () => {
    const other = await serve(json(200, []));
    const { client } = await serve(page([1], `${other.url}/x`), ok);
    expect((await failureOf(collect(client.list('GET /x')))).message).toContain('next page is not on');
    expect(other.requests).toEqual([]);
    expect((await failureOf(collect(client.list('GET /x')))).message).toContain('is not a list');
  });
});
