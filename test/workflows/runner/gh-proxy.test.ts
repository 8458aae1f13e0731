import { execFile, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished } from 'vitest';
import { listen } from '../../../src/workflows/runner/loopback.js';
import { addGh } from '../../../src/workflows/runner/shell-commands.js';
import { scratch } from '../../support/scratch.js';

const TOKEN = 'made-up-github-token-91c3';
const { PATH } = process.env;

async function server(answer) {
  const seen = [];
  const { url, close } = await listen(
    createServer(async (request, response) => {
      const { method, headers } = request;
      seen.push({ request: `${method} ${request.url}`, headers, body: await text(request) });
      answer(request, response.setHeader('content-type', 'application/json'));
    }),
  );
  onTestFinished(close);
  return { url, seen };
}

async function proxied(answer = (_request, response) => response.end('{"data":{}}')) {
  const { url, seen } = await server(answer);
  const [bin, HOME] = [scratch(), scratch()];
  const hostEnv = { GITHUB_SERVER_URL: 'https://github.invalid', GITHUB_API_URL: url, GITHUB_REPOSITORY: 'acme/shop' };
  onTestFinished((await addGh(TOKEN, { bin, hostEnv, path: PATH })).close);
  const gh = (...args: string[]) =>
    new Promise((resolve) => {
      execFile(join(bin, 'gh'), args, { env: { PATH, HOME }, cwd: HOME }, (error, stdout, stderr) =>
        resolve({ ok: !error, output: stdout + stderr }),
      );
    });
  return { gh, seen, bin };
}

describe.skipIf(process.platform !== 'linux' || spawnSync('gh', ['--version']).error)('the real gh', () => {
  it('reads with a token that it never holds', async () => {
    const answer = ({ headers }, response) => response.end(JSON.stringify({ data: { sent: headers.authorization } }));
    const { gh, seen, bin } = await proxied(answer);
    expect(await gh('api', 'repos/{owner}/{repo}/issues?state=all', '--jq', '.data.sent')).toEqual({
      ok: true,
      output: 'token ***\n',
    });
    const query = 'query($mutation: String) { viewer { login } } # mutation { x }';
    expect((await gh('api', 'graphql', '-f', `query=${query}`, '-f', 'mutation=a')).ok).toBe(true);
    expect(seen).toMatchObject([
      { request: 'GET /repos/acme/shop/issues?state=all', headers: { authorization: `token ${TOKEN}` } },
      { request: 'POST /graphql', body: JSON.stringify({ query, variables: { mutation: 'a' } }) },
    ]);
    for (const file of readdirSync(bin)) expect(readFileSync(join(bin, file), 'utf8')).not.toContain(TOKEN);
  });

  it('cannot write, and is told what to use', async () => {
    const { gh, seen } = await proxied();
    for (const args of [
      ['repos/acme/shop/issues', '-f', 'title=Hello'],
      ['repos/acme/shop/labels/bug', '-X', 'DELETE'],
      ['graphql', '-f', 'query=query A { viewer { id } } mutation B { addStar }', '-f', 'operationName=B'],
      ['graphql', '-X', 'GET', '-f', 'query=mutation { addStar }'],
    ]) {
      const refusal = expect.stringContaining('gh may only read here. To write, use a safe output.');
      expect(await gh('api', ...args)).toEqual({ ok: false, output: refusal });
    }
    expect(seen).toEqual([]);
    await gh('api', 'user', '-H', 'X-HTTP-Method-Override: DELETE');
    expect(seen[0].headers).not.toHaveProperty('x-http-method-override');
  });

  it('reaches no other host', async () => {
    const { gh } = await proxied();
    expect((await gh('api', 'https://elsewhere.invalid/a')).output).toContain("gh can reach only GitHub's API here");
  });

  it('gets a log from the host that GitHub points to, which gets no token', async () => {
    const storage = await server((_request, response) =>
      response.setHeader('content-type', 'text/plain').end('The log'),
    );
    const { gh } = await proxied((_request, response) =>
      response.writeHead(302, { location: `${storage.url}/1` }).end(),
    );
    expect(await gh('api', 'repos/acme/shop/actions/jobs/1/logs')).toEqual({ ok: true, output: 'The log' });
    expect(storage.seen[0].headers).not.toHaveProperty('authorization');
  });
});

it('names a missing gh', async () => {
  await expect(addGh(TOKEN, { bin: scratch(), hostEnv: {}, path: scratch() })).rejects.toThrow(
    'needs the program "gh"',
  );
});
