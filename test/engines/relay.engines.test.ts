import { createServer, request } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { listen } from '../../src/workflows/runner/loopback.js';
import { runAgent } from '../../src/workflows/runner/run-agent.js';
import { scratch } from '../support/scratch.js';
import { scriptedModel } from '../support/scripted-model.js';
import { NOTES_SERVER } from '../workflows/runner/bridged.js';
import { claude, codex, copilot, KEY } from './engines.js';

const MODEL = 'claude-sonnet-4.5';

/** GitHub as Copilot uses it: the user's plan, a list of models, and the scripted model behind them. */
async function copilotApi(port: number, allowsServers = true) {
  const limits = { max_context_window_tokens: 200_000, max_output_tokens: 16_000, max_prompt_tokens: 128_000 };
  const model = {
    id: MODEL,
    name: MODEL,
    vendor: 'Anthropic',
    model_picker_enabled: true,
    policy: { state: 'enabled' },
    supported_endpoints: ['/v1/messages'],
    capabilities: { family: MODEL, type: 'chat', limits, supports: { streaming: true, tool_calls: true } },
  };
  const answers = {
    '/models': { data: [model] },
    '/copilot/mcp_registry': { mcp_registries: [] },
    '/copilot_internal/user': { login: 'octocat', chat_enabled: true, is_mcp_enabled: allowsServers },
  };
  const { url, close } = await listen(
    createServer((incoming, response) => {
      const { url: path, method, headers } = incoming;
      if (answers[path])
        return response.setHeader('content-type', 'application/json').end(JSON.stringify(answers[path]));
      incoming.pipe(
        request({ host: '127.0.0.1', port, path, method, headers }, (reply) =>
          reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
        ),
      );
    }),
  );
  onTestFinished(close);
  return { COPILOT_API_URL: url, COPILOT_DEBUG_GITHUB_API_URL: url, COPILOT_MODEL: MODEL };
}

test.each([
  ['CLAUDE_CODE_OAUTH_TOKEN', KEY, claude, ({ url }) => ({ ANTHROPIC_BASE_URL: url, DISABLE_AUTOUPDATER: '1' })],
  ['COPILOT_GITHUB_TOKEN', `github_pat_${KEY}`, copilot, ({ port }) => copilotApi(port)],
  ['COPILOT_GITHUB_TOKEN', `ghs_${KEY}`, copilot, ({ port }) => copilotApi(port)],
])('%s=%s reaches the model, and not the agent', async (name, key, engine, variables) => {
  const calls = [engine.shell('echo started; env'), engine.tool('notes', 'search', { query: 'totals' })];
  const model = await scriptedModel(calls, { key });
  const hostEnv = { PATH: process.env.PATH, HOME: scratch(), [name]: key, ...(await variables(model)) };
  const servers = {
    notes: { command: process.execPath, args: [NOTES_SERVER], env: { NOTES_TOKEN: 'made-up-notes-key' } },
  };
  const task = { engine: engine.id, prompt: 'Do the work.', grants: { bash: 'all' }, servers, sandbox: true };
  const { problems, lastLines, refusedHosts } = await runAgent({
    ...task,
    workspace: scratch(),
    dir: scratch(),
    hostEnv,
  });
  expect([problems, refusedHosts], lastLines.join('\n')).toEqual([[], []]);
  expect(model.requests.at(-1).headers.authorization).toBe(`Bearer ${key}`);
  expect(model.results()).toEqual([expect.stringContaining('started'), expect.stringContaining('Found totals')]);
  expect(model.results()[0]).not.toContain(KEY);
});

test("Copilot's run fails if the organization's policy blocks the collector", async () => {
  const key = `github_pat_${KEY}`;
  const { port } = await scriptedModel([], { key });
  const hostEnv = {
    PATH: process.env.PATH,
    HOME: scratch(),
    COPILOT_GITHUB_TOKEN: key,
    ...(await copilotApi(port, false)),
  };
  const servers = { 'safe-outputs': { command: process.execPath, args: [NOTES_SERVER] } };
  const task = { engine: 'copilot', prompt: 'Do the work.', servers, sandbox: true };
  const { problems } = await runAgent({ ...task, workspace: scratch(), dir: scratch(), hostEnv });
  expect(problems).toEqual([expect.stringContaining("Your organization's Copilot policy blocks")]);
});

async function runWith(engine, calls, task) {
  const model = await scriptedModel(calls);
  const hostEnv = { PATH: process.env.PATH, HOME: scratch(), ...engine.env(model.url) };
  const place = { workspace: scratch(), dir: scratch(), hostEnv };
  const { problems } = await runAgent({ engine: engine.id, prompt: 'Do the work.', sandbox: true, ...task, ...place });
  const types = model.requests.flatMap(({ body }) => body.tools?.map(({ type }) => type) ?? []);
  return { problems, results: model.results(), searches: types.some((type) => type?.startsWith('web_search')) };
}

test("the agent's shell cannot ask the vendor to search the web", async () => {
  const body = JSON.stringify({ tools: [{ type: 'web_search_20250305', name: 'web_search' }] });
  const ask = `curl -s -H "x-api-key: $ANTHROPIC_API_KEY" -d '${body}' "$ANTHROPIC_BASE_URL/v1/messages"`;
  expect(await runWith(claude, [claude.shell(ask)], { grants: { bash: 'all' }, network: {} })).toEqual({
    problems: [],
    results: [expect.stringContaining('The sandbox refused this request.')],
    searches: false,
  });
});

test.each([
  ['claude', claude, undefined, [{ name: 'WebSearch', input: { query: 'totals', allowed_domains: ['github.com'] } }]],
  ['codex', codex, 'gpt-5.4', []],
])('%s searches the web if the workflow grants it', async (_id, engine, model, calls) => {
  const run = await runWith(engine, calls, { model, grants: { webSearch: true } });
  expect(run).toMatchObject({ problems: [], searches: true });
});

test("codex's own request for a search reaches the vendor", async () => {
  const search = { namespace: 'web', name: 'run', input: { search_query: [{ q: 'totals' }] } };
  const { results } = await runWith(codex, [search], { grants: { webSearch: true } });
  // The scripted model cannot search, so its own error shows that the request arrived.
  expect(results).toEqual([expect.stringContaining('There is no POST /v1/alpha/search')]);
});
