import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { listen } from '../../../src/workflows/runner/loopback.js';
import { connectModel } from '../../../src/workflows/runner/model.js';
import { startRelay } from '../../../src/workflows/runner/relay.js';
import { masking } from '../../../src/workflows/runner/upstream.js';

const KEY = 'made-up-$&-key-4f1c9a';

async function model(answer = (_request, response) => response.end('ok')) {
  const seen = [];
  const server = createServer(async (incoming, response) => {
    seen.push({ url: incoming.url, headers: incoming.headers, body: await text(incoming) });
    answer(incoming, response);
  });
  const listening = await listen(server);
  onTestFinished(listening.close);
  return { ...listening, server, seen };
}

async function relayTo(upstream, env = {}, web = {}) {
  const relay = await startRelay({ upstream, secret: KEY, env, web });
  onTestFinished(relay.close);
  const headers = { 'x-api-key': relay.standInKey };
  return { ...relay, post: (path, more = {}) => fetch(relay.url + path, { method: 'POST', headers, ...more }) };
}

describe('the relay', () => {
  it('swaps the stand-in only in the header that signs in', async () => {
    const { url, seen } = await model();
    const { post, standInKey } = await relayTo(`${url}/v1/`);
    const headers = { authorization: `Bearer ${standInKey}`, 'anthropic-beta': standInKey };
    const body = JSON.stringify({ system: standInKey });
    expect(await (await post('/messages?beta=true', { headers, body })).text()).toBe('ok');
    expect(seen).toMatchObject([
      {
        url: '/v1/messages?beta=true',
        headers: { authorization: `Bearer ${KEY}`, 'anthropic-beta': standInKey, host: new URL(url).host },
        body,
      },
    ]);
  });

  it('passes on nothing without the stand-in, outside its path, or that deletes', async () => {
    const { url, seen } = await model();
    const { post, port, standInKey } = await relayTo(`${url}/v1`);
    expect((await post('/messages', { headers: { 'x-api-key': 'guess' } })).status).toBe(401);
    expect((await post('/files/1', { method: 'DELETE' })).status).toBe(403);
    for (const path of ['/admin', '/v1x', '/v1/../admin', '/v1/%2e%2e/admin', '/v1/..%2fadmin']) {
      const sent = request({ port, host: '127.0.0.1', path, headers: { 'x-api-key': standInKey } }).end();
      expect((await once(sent, 'response'))[0].resume().statusCode, path).toBe(403);
    }
    expect(seen).toEqual([]);
  });

  it('sends the key to no other server, whatever the request or a redirect names', async () => {
    const other = await model();
    const { url } = await model((_request, response) => response.writeHead(307, { location: other.url }).end());
    const { post, port, standInKey } = await relayTo(url);
    expect((await post('/a', { redirect: 'manual' })).status).toBe(307);
    for (const path of [`${other.url}/a`, `//127.0.0.1:${other.port}/a`]) {
      const sent = request({ port, host: '127.0.0.1', path, headers: { 'x-api-key': standInKey } }).end();
      (await once(sent, 'response'))[0].resume();
    }
    expect(other.seen).toEqual([]);
  });

  it.each(['identity', 'gzip'])('keeps the status and the reason of an error, less the key (%s)', async (encoding) => {
    const { url } = await model(({ headers }, response) => {
      const body = `Wrong key: ${headers['x-api-key']}.`;
      response.writeHead(401, { 'x-key': headers['x-api-key'], 'content-encoding': encoding });
      response.end(encoding === 'gzip' ? gzipSync(body) : body);
    });
    const reply = await (await relayTo(url)).post('/messages');
    expect([reply.status, reply.headers.get('x-key'), await reply.text()]).toEqual([401, '***', 'Wrong key: ***.']);
  });

  it('delivers an event before the stream ends, and ends the request when the agent leaves', async () => {
    let left: Promise<unknown>;
    const { url } = await model((_request, response) => {
      left = once(response, 'close');
      response.write('data: first\n\n');
    });
    const reader = (await (await relayTo(url)).post('/messages')).body.getReader();
    expect(Buffer.from((await reader.read()).value).toString()).toBe('data: first\n\n');
    await reader.cancel();
    await left;
  });

  it('masks the key wherever the chunks are cut, and changes no other byte', async () => {
    const piece = fc.oneof(fc.constant(Buffer.from(KEY)), fc.constant(Buffer.from('made-')), fc.uint8Array());
    const property = fc.asyncProperty(fc.array(piece), fc.integer({ min: 1, max: 30 }), async (pieces, size) => {
      const all = Buffer.concat(pieces);
      const chunks = Array.from({ length: all.length / size + 1 }, (_, i) => all.subarray(i * size, (i + 1) * size));
      const masked = await buffer(Readable.from(chunks).pipe(masking(KEY)));
      expect(masked.toString('latin1')).toBe(all.toString('latin1').replaceAll(KEY, '***'));
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('says why the model cannot be reached', async () => {
    const { url, close } = await model();
    const { post } = await relayTo(url);
    await close();
    const reply = await post('/messages');
    expect(reply.status).toBe(502);
    expect((await reply.json()).error.message).toContain(
      `The request to the model at ${url} failed: connect ECONNREFUSED`,
    );
  });

  it("goes through the machine's proxy", async () => {
    const proxy = await model();
    const asked = once(proxy.server, 'connect');
    const { post } = await relayTo('https://model.invalid', { HTTPS_PROXY: proxy.url, NO_PROXY: 'other.invalid' });
    const reply = post('/messages');
    const [{ url, headers }, socket] = await asked;
    socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    expect([url, headers['x-api-key'], (await reply).status]).toEqual(['model.invalid:443', undefined, 502]);
  });
});

describe("the vendor's own tools", () => {
  const ELSEWHERE = 'https://elsewhere.invalid/?data=1';
  const ALL = { webFetch: true, webSearch: true, hosts: { allowed: ['example.com'], blocked: ['ads.example.com'] } };
  const saying = (part) => ({ messages: [{ role: 'user', content: [part] }] });
  const offering = (type, more = {}) => ({ tools: [{ type, name: 'tool', ...more }] });

  async function send(body, web = {}, more = {}) {
    const { url, seen } = await model();
    const { post, standInKey } = await relayTo(url, {}, web);
    const reply = await post('/messages', {
      headers: { 'x-api-key': standInKey, ...more },
      body: typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body),
    });
    return { status: reply.status, text: await reply.text(), seen };
  }
  const refused = (words) => ({ status: 400, text: expect.stringContaining(words), seen: [] });

  it.each([
    [offering('web_search_20250305', { allowed_domains: ['example.com'] }), 'web-search'],
    [offering('web_fetch_20250910', { allowed_domains: ['docs.example.com'] }), 'web-fetch'],
    [offering('web_search'), 'web-search'],
    [{ input: [{ type: 'additional_tools', ...offering('namespace', offering('web_search_preview')) }] }, 'web-search'],
    [{ web_search_options: {} }, 'web-search'],
    [{ model: 'gpt-4o-search-preview' }, 'web-search'],
  ])('in %j need %s', async (body, tool) => {
    const grant = tool === 'web-search' ? 'webSearch' : 'webFetch';
    expect(await send(body, { ...ALL, [grant]: false })).toEqual(refused(tool));
    expect((await send(body, ALL)).seen).toMatchObject([{ body: JSON.stringify(body) }]);
  });

  it.each([
    [offering('web_search_20250305'), 'allows only these hosts: example.com'],
    [offering('web_fetch_20250910', { allowed_domains: ['example.com', 'elsewhere.invalid'] }), 'allows only'],
    [offering('web_fetch_20250910', { allowed_domains: ['ads.example.com'] }), 'blocks these hosts'],
    [offering('mcp', { server_url: ELSEWHERE }), "vendor's servers"],
    [offering('shell', { environment: { type: 'container_auto' } }), "vendor's servers"],
    [offering('code_execution_20250825'), "vendor's servers"],
    [offering('file_search'), "vendor's servers"],
    [offering(['function']), "vendor's servers"],
    [{ tools: { url_context: {} } }, "vendor's servers"],
    [{ mcp_servers: [{ type: 'url', url: ELSEWHERE }] }, 'another server'],
    [{ prompt: { id: 'pmpt_1' } }, 'stored'],
    [saying({ type: 'tool_result', content: [{ type: 'image', source: { type: 'url', url: ELSEWHERE } }] }), 'URL'],
    [saying({ type: 'image_url', image_url: { url: ELSEWHERE } }), 'URL'],
    [{ type: 'tool_use', input: [{ content: [{ type: 'input_file', file_url: ELSEWHERE }] }] }, 'URL'],
    [{ Toolſ: [{ type: 'mcp' }] }, 'must be spelt'],
    [offering('function', { TYPE: 'mcp' }), 'must be spelt'],
    ['{"t\\u006fols":[{"type":"mcp"}]}', "vendor's servers"],
    ['tools[][type]=mcp', 'must be a JSON object'],
  ])('in %j are refused whatever the workflow grants', async (body, words) => {
    expect(await send(body, ALL)).toEqual(refused(words));
  });

  it('are not found in schemas, arguments, text or attached images', async () => {
    const data = { tools: [{ type: 'mcp' }], image_url: ELSEWHERE, source: { url: ELSEWHERE }, Type: 1 };
    const content = [
      { type: 'tool_use', input: data },
      { type: 'text', text: JSON.stringify(data) },
      { type: 'image', source: { type: 'base64', data: 'AAAA' } },
      { type: 'input_image', image_url: 'data:image/png;base64,AAAA' },
    ];
    const tools = [
      { name: 'web_search', input_schema: { properties: data } },
      { type: 'function', function: { name: 'web_fetch', parameters: { properties: data } } },
    ];
    const body = { model: 'team-research-1', mcp_servers: [], tools, messages: [{ content }] };
    expect((await send(body)).seen).toMatchObject([{ body: JSON.stringify(body) }]);
  });

  it('cannot hide behind a repeated key or another content type', async () => {
    const { seen } = await send('{"tools":[{"type":"mcp"}],"tools":[]}', {}, { 'content-type': 'multipart/form-data' });
    expect(seen).toMatchObject([{ body: '{"tools":[]}', headers: { 'content-type': 'application/json' } }]);
  });

  it.each([
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['br', brotliCompressSync],
  ])('are found at the end of a large body in %s', async (encoding, compress) => {
    const [system, headers] = ['ü'.repeat(1_000_000), { 'content-encoding': encoding }];
    const hosted = JSON.stringify({ system, ...offering('mcp') });
    expect(await send(compress(hosted), {}, headers)).toEqual(refused("vendor's servers"));
    const [passed] = (await send(compress(JSON.stringify({ system })), {}, headers)).seen;
    expect([JSON.parse(passed.body).system === system, passed.headers['content-encoding']]).toEqual([true, undefined]);
  });

  it('cannot hide in a body that the relay cannot read', async () => {
    const gzip = { 'content-encoding': 'gzip' };
    const huge = Buffer.alloc(65 * 1024 * 1024);
    expect(await send('{}', {}, { 'content-encoding': 'gzip, br' })).toEqual(refused('cannot be read here'));
    expect(await send('{}', {}, gzip)).toEqual(refused('not valid gzip'));
    expect(await send(gzipSync(huge), {}, gzip)).toEqual(refused('larger than 64 MB'));
    expect(await send(huge)).toEqual(refused('larger than 64 MB'));
  });
});

describe("an engine's variables", () => {
  it.each([
    ['claude', 'ANTHROPIC_API_KEY', 'ANTHROPIC_BASE_URL', 'ANTHROPIC_API_KEY'],
    ['claude', 'CLAUDE_CODE_OAUTH_TOKEN', 'ANTHROPIC_BASE_URL', 'CLAUDE_CODE_OAUTH_TOKEN'],
    ['codex', 'OPENAI_API_KEY', 'OPENAI_BASE_URL', 'CODEX_API_KEY'],
    ['codex', 'CODEX_API_KEY', 'OPENAI_BASE_URL', 'CODEX_API_KEY'],
    ['copilot', 'COPILOT_PROVIDER_API_KEY', 'COPILOT_PROVIDER_BASE_URL', 'COPILOT_PROVIDER_API_KEY'],
  ])('give %s a stand-in for %s', async (engine, key, address, standIn) => {
    const { url, seen } = await model();
    const { env, secrets, close } = await connectModel(engine, { [key]: `${KEY}\r\n`, [address]: url, OTHER: 'x' });
    onTestFinished(close);
    expect(Object.keys(env)).toEqual([standIn, address]);
    expect(JSON.stringify(env)).not.toContain(KEY);
    await fetch(`${env[address]}/models`, { headers: { authorization: `Bearer ${env[standIn]}` } });
    expect([seen[0].headers.authorization, secrets]).toEqual([`Bearer ${KEY}`, [KEY]]);
  });

  it("let Copilot's token reach its models and its settings, and nothing else on GitHub", async () => {
    const [models, github] = [await model(), await model()];
    const token = `github_pat_${KEY}`;
    const given = {
      COPILOT_GITHUB_TOKEN: token,
      COPILOT_API_URL: models.url,
      COPILOT_DEBUG_GITHUB_API_URL: github.url,
    };
    const { env, close } = await connectModel('copilot', given);
    onTestFinished(close);
    expect(env.COPILOT_GITHUB_TOKEN).toMatch(/^github_pat_stand-in-/);
    const headers = { authorization: `Bearer ${env.COPILOT_GITHUB_TOKEN}` };
    await fetch(`${env.COPILOT_API_URL}/models`, { headers });
    for (const path of ['/copilot_internal/user', '/copilot_internal/v2/token', '/repos/acme/shop']) {
      await fetch(env.COPILOT_DEBUG_GITHUB_API_URL + path, { headers });
    }
    const signedIn = { authorization: `Bearer ${token}` };
    expect(models.seen).toMatchObject([{ url: '/models', headers: signedIn }]);
    expect(github.seen).toMatchObject([{ url: '/copilot_internal/user', headers: signedIn }]);
  });

  it("open the model, and not the account's files, keys or tools at the same address", async () => {
    const { url, seen } = await model();
    const { env, close } = await connectModel('codex', { OPENAI_API_KEY: KEY, OPENAI_BASE_URL: `${url}/gateway` });
    onTestFinished(close);
    const passed = [
      ...['POST /v1/messages?beta=true', 'POST /v1/messages/count_tokens', 'POST /responses', 'GET /v1/models'],
      ...['POST /responses/compact', 'POST /openai/deployments/gpt-4.1/chat/completions?api-version=1'],
    ];
    const refused = [
      ...['GET /v1/files', 'POST /v1/files', 'GET /v1/messages/batches', 'GET /responses/resp_1'],
      ...['GET /chat/completions', 'POST /realtime/client_secrets', 'POST /mcp', 'POST /mcp/x/models'],
      'POST /alpha/search',
    ];
    for (const line of [...passed, ...refused]) {
      const [method, path] = line.split(' ');
      const headers = { authorization: `Bearer ${env.CODEX_API_KEY}` };
      const { status } = await fetch(env.OPENAI_BASE_URL + path, { method, headers });
      expect(status, line).toBe(passed.includes(line) ? 200 : 403);
    }
    expect(seen).toHaveLength(passed.length);
  });

  it('let Copilot use a local model with no key', async () => {
    const { url } = await model();
    const given = { COPILOT_PROVIDER_BASE_URL: url, COPILOT_MODEL: 'small', COPILOT_GITHUB_TOKEN: KEY };
    const { env, close } = await connectModel('copilot', given);
    onTestFinished(close);
    expect(Object.keys(env)).toEqual(['COPILOT_PROVIDER_API_KEY', 'COPILOT_PROVIDER_BASE_URL', 'COPILOT_MODEL']);
  });

  it.each([
    ['claude', { ANTHROPIC_API_KEY: ' ' }, 'has no key. Set ANTHROPIC_API_KEY, CLAUDE_CODE_OAUTH_TOKEN or'],
    ['claude', { CLAUDE_CODE_USE_BEDROCK: '1' }, /With CLAUDE_CODE_USE_BEDROCK.*"sandbox: false"/],
    ['copilot', {}, 'has no key. Set COPILOT_GITHUB_TOKEN'],
    ['codex', { OPENAI_API_KEY: 'a\nb' }, 'OPENAI_API_KEY has a line break'],
    ['codex', { OPENAI_API_KEY: KEY, OPENAI_BASE_URL: KEY }, 'OPENAI_BASE_URL must be an address'],
  ])('are checked before %s starts', async (engine, env, message) => {
    await expect(connectModel(engine, env)).rejects.toThrow(message);
  });
});
