import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runAction, runnerEnvironment, workflowCommands } from '../../support/run-action.js';
import { jsonl, scratch } from '../../support/scratch.js';

async function report(engine: string, log: string | Uint8Array | undefined, inputs: Record<string, string> = {}) {
  const dir = scratch(log === undefined ? {} : { 'agent.log': log });
  const all = { engine, log: join(dir, 'agent.log'), path: dir, ...inputs };
  const ended = await runAction('actions/report', all, { env: runnerEnvironment() });
  return { ...ended, usage: JSON.parse(readFileSync(join(dir, 'usage.json'), 'utf8')) };
}

const start = (status = 'connected') => ({
  type: 'system',
  subtype: 'init',
  model: 'claude-test',
  mcp_servers: [
    { name: 'safe-outputs', status },
    { name: 'github', status: 'pending' },
  ],
});
const call = (name: string) => ({ type: 'assistant', message: { content: [{ type: 'tool_use', name }] } });
const RESULT = {
  type: 'result',
  subtype: 'success',
  is_error: false,
  num_turns: 4,
  duration_ms: 83_000,
  total_cost_usd: 0.1234,
  usage: { input_tokens: 100, cache_creation_input_tokens: 900, cache_read_input_tokens: 20_000, output_tokens: 50 },
};
const EVENTS = [start(), call('mcp__safe-outputs__add_comment'), call('Read'), call('Read'), RESULT];

describe("Claude's log", () => {
  it('becomes a summary and a file of figures', async () => {
    const { code, stdout, summary, usage } = await report('claude', `npm warn\n{ broken\n${jsonl(...EVENTS)}`);
    expect([code, stdout]).toEqual([0, '']);
    expect(summary).toBe(`## Agent run

| Engine | Model | Turns | Time | Tokens | Cost |
|---|---|--:|--:|--:|--:|
| claude | claude-test | 4 | 1m 23s | 21,050 | \\$0.123 |

Tokens: 1,000 input, 20,000 cached, 50 output.

| Tool | Calls |
|---|--:|
| Read | 2 |
| mcp\\_\\_safe-outputs\\_\\_add\\_comment | 1 |
`);
    expect(usage).toMatchObject({ version: 1, engine: 'claude', staged: false, turns: 4, costUsd: 0.1234 });
  });

  it.each([
    ['UTF-16 with CRLF', Buffer.from(`\ufeff${jsonl(...EVENTS).replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['one JSON list', JSON.stringify(EVENTS, null, 2)],
  ])('is read as %s', async (_, log) => {
    const { usage } = await report('claude', log, { config: 'staged: true' });
    expect(usage).toMatchObject({ model: 'claude-test', turns: 4, staged: true });
  });

  it.each([
    [[start('failed'), RESULT], 'The MCP server "safe-outputs" did not start'],
    [[start('needs-auth'), RESULT], 'did not start'],
    [[start(), { ...RESULT, subtype: 'error_max_turns' }], 'Raise "max-turns"'],
    [[start(), { ...RESULT, is_error: true, result: 'Credit balance is too low' }], 'Credit balance is too low'],
    [[start(), { ...RESULT, subtype: 'error_during_execution', errors: ['Overloaded'] }], 'Overloaded'],
    [[start(), { ...RESULT, is_error: true }], 'The run ended with an error.'],
  ])('fails the step, and still saves the figures (%#)', async (events, message) => {
    const { code, stdout, summary, usage } = await report('claude', jsonl(...events));
    expect([code, usage.turns]).toEqual([1, 4]);
    for (const text of [stdout, summary]) expect(text).toContain(message);
  });

  it.each([
    [[start(), call('Read')], "The log ends before the engine's result"],
    [[start(), { ...RESULT, permission_denials: [{ tool_name: 'Bash' }, { tool_name: 'Bash' }] }], 'call to "Bash". '],
  ])('warns of a run that was cut off, or denied a tool (%#)', async (events, message) => {
    const { code, stdout, summary } = await report('claude', jsonl(...events));
    expect([code, workflowCommands(stdout)]).toEqual([0, ['warning']]);
    expect(summary).toContain(message);
  });

  it('is redacted and escaped', async () => {
    const text = `open-sesame ghp_${'a1'.repeat(18)} | <img src=x>\n::add-mask::x ##[group]`;
    const log = jsonl({ ...start(), model: text }, call(text), { ...RESULT, is_error: true, result: text });
    const { stdout, summary, usage } = await report('claude', log.replaceAll('-sesame', '\\u002dsesame'), {
      redact: '\nopen-sesame\n',
    });
    expect(stdout + summary + JSON.stringify(usage)).not.toMatch(/sesame|ghp\\?_/);
    expect(summary).not.toMatch(/(?<!\\)<img/);
    expect([workflowCommands(stdout), stdout.includes('##[')]).toEqual([['error'], false]);
  });
});

describe("Codex's log", () => {
  const done = { type: 'turn.completed', usage: { input_tokens: 1000, cached_input_tokens: 800, output_tokens: 30 } };

  it('counts cached tokens once, and ignores an error that a retry recovered from', async () => {
    const items = [
      { type: 'mcp_tool_call', server: 'so', tool: 'noop' },
      { type: 'command_execution' },
      { type: 'reasoning' },
    ];
    const events = items.flatMap((item) => ['started', 'completed'].map((step) => ({ type: `item.${step}`, item })));
    const { code, usage } = await report('codex', jsonl({ type: 'error', message: 'Reconnecting' }, ...events, done));
    expect(code).toBe(0);
    expect(usage).toMatchObject({ turns: 1, inputTokens: 200, cachedTokens: 800, outputTokens: 30 });
    expect([usage.toolCalls, usage.costUsd]).toEqual([{ 'so.noop': 1, command_execution: 1 }, undefined]);
  });

  it('fails the step on a failed turn', async () => {
    const log = jsonl({ type: 'error', message: 'No quota' }, { type: 'turn.failed', error: { message: 'No quota' } });
    const { code, usage } = await report('codex', log);
    expect([code, usage.errors]).toEqual([1, ['No quota']]);
  });
});

describe("Copilot's log", () => {
  const log = (status: string, exitCode: number) =>
    jsonl(
      { type: 'session.mcp_servers_loaded', data: { servers: [{ name: 'notes', status }] } },
      { type: 'assistant.turn_start' },
      { type: 'assistant.message', data: { model: 'gpt-test', toolRequests: [{ name: 'view' }] } },
      { type: 'result', exitCode, usage: { sessionDurationMs: 5000 } },
    );

  it('shows no figure that it does not report', async () => {
    const { code, summary } = await report('copilot', log('connected', 0));
    expect([code, summary]).toEqual([0, expect.stringContaining('| copilot | gpt-test | 1 | 5s | - | - |')]);
  });

  it('fails the step on a failed server, and on an exit code', async () => {
    const { code, usage } = await report('copilot', log('failed', 2));
    expect([code, usage.failedServers, usage.errors]).toEqual([1, ['notes'], ['Copilot ended with exit code 2.']]);
  });
});

it.each(['claude', 'codex', 'copilot'])('warns when %s left no log', async (engine) => {
  const { code, stdout, usage } = await report(engine, undefined);
  expect([code, stdout, usage.unfinished]).toEqual([0, expect.stringContaining('There is no log at'), true]);
});

it('expects no log of a custom engine', async () => {
  const { code, stdout, usage } = await report('custom', undefined);
  expect([code, stdout, usage]).toEqual([0, '', { version: 1, engine: 'custom', staged: false }]);
});

it.each([
  [{}, 'or else "needs"'],
  [{ engine: 'claude', needs: '{}' }, 'or else "needs"'],
  [{ engine: 'gemini' }, '"engine" must be claude, codex, copilot or custom'],
  [{ engine: 'claude' }, 'Set "log"'],
  [{ needs: 'Object' }, 'toJSON(needs)'],
])('refuses the inputs %j', async (inputs, message) => {
  const { code, stdout } = await runAction('actions/report', inputs, { env: runnerEnvironment() });
  expect([code, stdout]).toEqual([1, expect.stringContaining(message)]);
});
