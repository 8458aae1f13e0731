import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { Activity } from '../../../src/workflows/engines/engine.js';
import { INPUT_PREFIX, Variables } from '../../../src/workflows/parse/variables.js';
import { inheritedVariables } from '../../../src/workflows/runner/environment.js';
import { type AgentRequest, runAgent } from '../../../src/workflows/runner/run-agent.js';
import { runSummary } from '../../../src/workflows/runner/run-summary.js';
import { readTask, taskInputs } from '../../../src/workflows/runner/task-inputs.js';
import { scratch } from '../../support/scratch.js';

const run = (request: Partial<AgentRequest>) =>
  runAgent({
    engine: 'custom',
    sandbox: false,
    workspace: scratch(),
    dir: scratch(),
    hostEnv: { PATH: process.env.PATH },
    ...request,
  });

/** A program in an engine's place that prints these events. */
const printing = (events: object[], then = ''): string[] => [
  'sh',
  '-c',
  `printf '%s\\n' "$0"; ${then}`,
  events.map((event) => JSON.stringify(event)).join('\n'),
];

const INPUT = { body: 'Hello.' };

test.each([
  [
    'claude',
    [
      { type: 'assistant', message: { content: [{ type: 'tool_use', name: 'comment', input: INPUT }] } },
      { type: 'user', message: { content: [{ type: 'tool_result', is_error: true, content: 'Too short.' }] } },
      { type: 'assistant', message: { content: [{ type: 'text', text: 'Done.' }] } },
    ],
  ],
  [
    'codex',
    [
      { type: 'item.started', item: { type: 'mcp_tool_call', server: 'a', tool: 'comment', arguments: INPUT } },
      {
        type: 'item.completed',
        item: { type: 'mcp_tool_call', status: 'failed', result: { content: [{ text: 'Too short.' }] } },
      },
      { type: 'item.completed', item: { type: 'agent_message', text: 'Done.' } },
    ],
  ],
  [
    'copilot',
    [
      { type: 'tool.execution_start', data: { toolName: 'comment', arguments: INPUT } },
      { type: 'tool.execution_complete', data: { success: false, error: { message: 'Too short.' } } },
      { type: 'assistant.message', data: { content: 'Done.' } },
    ],
  ],
])("%s's events are described as they come", async (engine, events) => {
  const seen: Activity[] = [];
  await run({ engine, command: printing(events), onActivity: (activity) => seen.push(activity) });
  expect(seen).toEqual([
    { kind: 'call', tool: expect.stringContaining('comment'), input: INPUT },
    { kind: 'error', text: 'Too short.' },
    { kind: 'text', text: 'Done.' },
  ]);
});

test('an engine that goes on without a server is stopped', async () => {
  const init = { type: 'system', subtype: 'init', mcp_servers: [{ name: 'ledger', status: 'failed' }] };
  const { problems } = await run({ engine: 'claude', command: printing([init], 'sleep 600') });
  expect(problems).toEqual([expect.stringContaining('"ledger" did not start')]);
});

test("a failure's summary shows the last lines as text, without the key", async () => {
  const hostEnv = { PATH: process.env.PATH, ANTHROPIC_API_KEY: 'made-up-key-51f0c2' };
  const command = ['sh', '-c', 'seq 100; printf "</pre> [a](b) $ANTHROPIC_API_KEY"; exit 3'];
  const result = await run({ engine: 'claude', command, hostEnv });
  const summary = runSummary(result, { allowed: [], blocked: [], env: {} });
  expect(summary).toMatch(/exit code 3\.\n\nIts last lines:\n\n {4}82\n.* {4}100\n {4}<\/pre> \[a\]\(b\) /s);
  expect(summary).not.toContain('made-up-key');
  expect(readFileSync(result.log, 'utf8')).toMatch(/^1\n2\n/);
});

test('git has an identity, unless the checkout has its own', async () => {
  const [workspace, command] = [
    scratch(),
    'git init -q; git var GIT_AUTHOR_IDENT; git config user.name Ours; git config user.email a@example.com',
  ];
  expect((await run({ workspace, command })).lastLines.at(-1)).toMatch(/^github-actions\[bot\] /);
  expect((await run({ workspace, command })).lastLines.at(-1)).toMatch(/^Ours /);
});

test("the sandbox inherits only harmless variables, and no agent gets the action's", () => {
  const env = {
    PATH: '/bin',
    GITHUB_REPOSITORY: 'a/b',
    DEPLOY_KEY: 'x',
    GITHUB_ENV: 'x',
    INPUT_PROMPT: 'x',
    ACTIONS_RUNTIME_TOKEN: 'x',
  };
  expect(Object.keys(inheritedVariables(env, true))).toEqual(['PATH', 'GITHUB_REPOSITORY']);
  expect(Object.keys(inheritedVariables(env, false))).toEqual([
    'PATH',
    'GITHUB_REPOSITORY',
    'DEPLOY_KEY',
    'GITHUB_ENV',
  ]);
});

test.each([[[]], [['git diff:*', 'echo "a, b"']], ['all']] as const)(
  "a task with the commands %j comes back from the action's inputs",
  (bash) => {
    const task = {
      engine: 'claude',
      args: ['--effort', 'true'],
      prompt: 'Work.\n',
      agents: { reader: '---\nname: reader\n---\nRead.\n' },
      grants: { edit: true, bash, webFetch: true, webSearch: false, memory: true },
      servers: { notes: { command: 'notes', args: ['8'], allowed: ['find'] } },
      env: { REGION: 'north' },
      network: { allowed: ['go', 'example.com:8443'], blocked: ['old.example.com'] },
      ports: ['5432', '6379'],
      sandbox: false,
    };
    const inputs = taskInputs(task, new Variables(INPUT_PREFIX));
    expect(
      readTask(
        (name) => String(inputs[name] ?? ''),
        task.env,
        () => {},
      ),
    ).toMatchObject(task);
  },
);

const ENGINE = { engine: 'claude', prompt: 'Work.', sandbox: 'false' };

test.each([
  [{ sandbox: 'false' }, 'There is nothing to run. Name an engine or a command.'],
  [{ ...ENGINE, engine: 'gemini' }, 'The engine must be claude, codex, copilot or custom'],
  [ENGINE, 'The program "claude" was not found. Install it with "npm install --global @anthropic-ai/claude-code@'],
  [{ engine: 'claude' }, 'An engine needs a prompt.'],
  [{ ...ENGINE, 'prompt-file': 'a.md' }, 'not both'],
  [{ ...ENGINE, sandbox: 'off please' }, '"sandbox" must be true or false'],
  [{ ...ENGINE, tools: 'edti: true' }, 'Unknown key "tools.edti"'],
  [{ ...ENGINE, network: 'allowed: [pyton]' }, 'Did you mean "python"?'],
  [{ ...ENGINE, 'mcp-servers': 'a: {}' }, 'needs a "command" or a "url"'],
  [{ ...ENGINE, env: 'KEY=value' }, 'takes only names'],
  [{ ...ENGINE, engine: 'codex', 'max-turns': '3' }, 'The codex engine does not support the input "max-turns".'],
  [{ command: '/bin/true', tools: 'edit: true' }, '"tools.edit" is for an engine.'],
  [{ command: '/bin/true', sandbox: 'false', 'timeout-minutes': 'soon' }, '"timeout-minutes" must be a whole number'],
])('the inputs %j are refused', async (inputs, message) => {
  const start = async () =>
    run({
      ...readTask(
        (name) => inputs[name] ?? '',
        {},
        () => {},
      ),
      hostEnv: { PATH: scratch() },
    });
  await expect(start()).rejects.toThrow(message);
});
