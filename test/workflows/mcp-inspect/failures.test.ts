import { type ChildProcess, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { project, standIn, workflow } from './project.js';

/** An orphan that has ended stays a zombie where nothing reaps it. */
function isRunning(pid: number): boolean {
  return /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout);
}

async function listen(answer: RequestListener): Promise<string> {
  const server = createServer(answer);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/mcp`;
}

describe('a server on stdio', () => {
  it('says why it failed, and does not hide the others', async () => {
    const modes = ['crash', 'endless', 'invalid', 'toolless', 'chatty'];
    const servers = {
      absent: { command: 'no-such-program' },
      ...Object.fromEntries(modes.map((m) => [m, standIn(m)])),
    };
    const { mcp, started } = project({ triage: workflow(servers) });
    const { code, stdout } = await mcp(['inspect']);
    expect(code).toBe(1);
    expect(
      stdout
        .split('\n')
        .filter((line) => /^\w/.test(line))
        .slice(1),
    ).toEqual([
      'absent: failed. There is no program "no-such-program". Install it, or check PATH.',
      'crash: failed. It ended with exit code 3 before it answered.',
      'endless: failed. Its list of tools does not end after 100 pages.',
      expect.stringContaining('invalid: failed. Its answer is not valid MCP, at "tools.0.inputSchema"'),
      'toolless (notes 1.2): 0 tools, 0 allowed',
      'chatty (notes 1.2): 2 tools, 2 allowed',
    ]);
    expect(stdout).toMatch(/It printed:\n {4}.*The key undefined is wrong/);
    expect(started().filter(({ pid }) => isRunning(pid))).toEqual([]);
  });

  it('is given up on when it stays silent', async () => {
    const { mcp } = project({ triage: workflow({ notes: standIn('silent') }) });
    expect(await mcp(['list-tools', 'notes', '--timeout', '0.2'])).toMatchObject({
      code: 1,
      stdout: 'notes: failed. It did not answer within 0.2 seconds. If it is slow to start, raise --timeout.\n',
    });
  });

  it('is ended on an interruption, with what it started', async () => {
    const { mcp, started, temp } = project({ triage: workflow({ notes: standIn('stubborn') }) });
    let cli: ChildProcess | undefined;
    const running = mcp(['inspect'], { started: (child) => (cli = child) });
    await vi.waitFor(() => expect(started()).toHaveLength(2), { timeout: 60_000 });
    expect(started().filter(({ pid }) => isRunning(pid))).toHaveLength(2);
    cli?.kill('SIGINT');
    expect(await running).toMatchObject({ code: 1, stdout: expect.stringContaining('notes: failed. Interrupted') });
    await vi.waitFor(() => expect(started().filter(({ pid }) => isRunning(pid))).toEqual([]), { timeout: 10_000 });
    expect(readdirSync(temp)).toEqual([]);
  });
});

describe('a server on HTTP', () => {
  const headers = { Authorization: 'Bearer ${{ secrets.NOTES_KEY }}' };
  const env = { NOTES_KEY: 'open-sesame' };

  it('is sent its headers, and told when the session is over', async () => {
    const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: () => 'one' });
    const server = new McpServer({ name: 'remote', version: '2' });
    server.registerTool('ping', { description: 'Answers.' }, () => ({ content: [] }));
    await server.connect(transport);
    const seen = new Set<string>();
    const url = await listen((request, response) => {
      seen.add(`${request.method} ${request.headers.authorization}`);
      void transport.handleRequest(request, response);
    });
    const { mcp } = project({ triage: workflow({ notes: { url, headers } }) });
    expect(await mcp(['list-tools', 'notes'], { env })).toEqual({
      code: 0,
      stdout: 'notes (remote 2): 1 tool, 1 allowed\n  allowed      ping()\n',
      stderr: `Connecting to notes, with your NOTES_KEY: ${url}\n`,
    });
    expect([...seen]).toEqual(expect.arrayContaining(['POST Bearer open-sesame', 'DELETE Bearer open-sesame']));
  });

  it('says why it failed, and takes no header to another origin', async () => {
    const elsewhere = vi.fn<RequestListener>((_, response) => response.end());
    const location = await listen(elsewhere);
    const answers: Record<string, RequestListener> = {
      locked: (_, response) => response.writeHead(401).end(),
      page: (_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end('<p>'),
      dropped: (request) => request.socket.destroy(),
      moved: (_, response) => response.writeHead(307, { location }).end(),
    };
    const servers: Record<string, object> = { unset: { url: '${{ vars.NOTES_URL }}' } };
    for (const [name, answer] of Object.entries(answers)) servers[name] = { url: await listen(answer), headers };
    const { code, stdout } = await project({ triage: workflow(servers) }).mcp(['inspect'], { env });
    expect(code).toBe(1);
    expect(stdout).toContain('unset: failed. Its "url" is not an http or https address.');
    expect(stdout).toContain('locked: failed. It answered HTTP 401. Check its "headers".');
    expect(stdout).toMatch(/page: failed. .*text\/html/);
    expect(stdout).toContain('dropped: failed. It could not be reached: ');
    expect(stdout).toMatch(/moved: failed. .*Redirect/);
    expect(elsewhere).not.toHaveBeenCalled();
  });

  it('is given up on when it stays silent', async () => {
    const { mcp } = project({ triage: workflow({ notes: { url: await listen(() => {}) } }) });
    const { code, stdout } = await mcp(['list-tools', 'notes', '--timeout', '0.2']);
    expect([code, stdout]).toEqual([1, expect.stringContaining('did not answer within 0.2 seconds')]);
  });
});
