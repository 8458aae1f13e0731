import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { VERSIONS } from '../../src/workflows/engines/versions.js';
import { CUSTOM_ENGINE, compile, linted, type Plan, refusal, world } from './project.js';

const BODY = 'Answer issue ${{ github.event.issue.number }}.\n## agent: `reader`\nRead.\n';
const SHARED = `mcp-servers:
  remote: { url: "https://mcp.example.com", headers: { Authorization: "\${{ secrets.REMOTE }}" }, allowed: [find] }
safe-outputs: { add-comment: }`;
const SECRETS = {
  REMOTE: 'the "remote" key',
  ANTHROPIC_API_KEY: 'key-for-claude',
  OPENAI_API_KEY: 'key-for-codex',
  COPILOT_GITHUB_TOKEN: 'key-for-copilot',
};
const REMOTE = { url: 'https://mcp.example.com', headers: { Authorization: SECRETS.REMOTE } };

/** Runs a workflow to its comment, with a stand-in in the place of the engine. */
async function launch(id: string, frontmatter: string, subAgent: string) {
  const { repo, run } = await world();
  const { text } = await linted(`${frontmatter}\n${SHARED}`, { body: BODY });
  const plan: Plan = { script: `cat ${subAgent}`, calls: [['add_comment', { body: `The key is key-for-${id}.` }]] };
  const { results, jobs, log, started } = await run(text, plan, { secrets: SECRETS });
  expect(results, log).toMatchObject({ agent: 'success', add_comment: 'success' });
  expect(repo.issue(1).comments.at(-1).body).toMatch(/^The key is (?!key-for)/);
  const engine = started(id);
  expect(engine).toMatchObject({
    prompt: expect.stringMatching(/^Answer issue 1\.\n/),
    printed: expect.stringMatching(/Read\./),
  });
  expect(engine.servers.github.env.GITHUB_PERSONAL_ACCESS_TOKEN).toBe(jobs.agent.token);
  expect(Object.values(engine.env).filter((value) => Object.values(SECRETS).includes(value))).toEqual([
    `key-for-${id}`,
  ]);
  return { ...engine, installed: started('npm').args.at(-1), dir: engine.env.SAFE_OUTPUTS_AGENT_DIR };
}

test('Claude is installed and started with its tools, its servers and the network hook', async () => {
  const { args, env, servers, installed, dir } = await launch(
    'claude',
    `engine: { id: claude, model: "big; date", max-turns: 9, env: { LIST: [a] }, agent: lead, args: [--effort, "\${{ github.actor }} x"] }
max-ai-credits: 250
tools: { bash: ["echo 'a b' $HOME"], web-fetch: }
network: { allowed: ["*.example.com"] }`,
    '.claude/agents/reader.md',
  );
  expect([installed, env.ANTHROPIC_API_KEY, env.LIST]).toEqual([
    `@anthropic-ai/claude-code@${VERSIONS['@anthropic-ai/claude-code']}`,
    'key-for-claude',
    '["a"]',
  ]);
  expect(args).toEqual([
    ...'--print --output-format stream-json --verbose'.split(' '),
    ...['--mcp-config', `${dir}/mcp.json`, '--strict-mcp-config', '--settings', `${dir}/settings.json`],
    ...['--tools', 'Read,Glob,Grep,Agent,Bash,WebFetch', '--allowedTools'],
    expect.stringMatching(
      /^Read,Glob,Grep,Agent,Skill,Bash\(echo 'a b' \$HOME\),Bash\(cat:.*,WebFetch,mcp__safe-outputs,mcp__github,mcp__remote__find$/,
    ),
    ...['--add-dir', '/tmp/gh-aw', '--permission-mode', 'default', '--model', 'big; date', '--max-turns', '9'],
    ...['--max-budget-usd', '2.5', '--agent', 'lead', '--effort', 'maintainer x'],
  ]);
  expect(servers.remote).toEqual({ type: 'http', ...REMOTE, alwaysLoad: true });

  const [{ matcher, hooks }] = JSON.parse(readFileSync(`${dir}/settings.json`, 'utf8')).hooks.PreToolUse;
  const judge = (url: string) =>
    spawnSync('sh', ['-c', hooks[0].command], { input: JSON.stringify({ tool_name: 'WebFetch', tool_input: { url } }) })
      .status;
  expect([matcher, judge('https://docs.example.com'), judge('https://example.net')]).toEqual([
    'WebFetch|WebSearch',
    0,
    2,
  ]);
});

test('Codex gets its servers as TOML, with their tools approved', async () => {
  const { args, env, servers, installed } = await launch(
    'codex',
    'engine: { id: codex, version: 0.150.0, model: small }\ntools: { edit:, web-search: }',
    '"$CODEX_HOME/agents/reader.toml"',
  );
  expect([installed, env.CODEX_API_KEY]).toEqual(['@openai/codex@0.150.0', 'key-for-codex']);
  expect(args.join(' ')).toBe(
    `exec --json --skip-git-repo-check --sandbox workspace-write --add-dir /tmp/gh-aw --add-dir ${env.GITHUB_WORKSPACE}/.git --model small`,
  );
  expect(readFileSync(`${env.CODEX_HOME}/config.toml`, 'utf8')).toContain('web_search = "live"');
  expect(servers['safe-outputs']).toMatchObject({
    default_tools_approval_mode: 'approve',
    env: { GITHUB_REPOSITORY: 'acme/shop' },
  });
  expect(servers.remote).toMatchObject({ url: REMOTE.url, http_headers: REMOTE.headers, enabled_tools: ['find'] });
});

test('Copilot gets each tool as a flag, and the keys that it wants on a server', async () => {
  const { args, env, servers, installed, dir } = await launch(
    'copilot',
    'engine: copilot\ntools: { edit:, bash: ["git:*"] }',
    '.github/agents/reader.agent.md',
  );
  expect([installed, env.COPILOT_GITHUB_TOKEN]).toEqual([
    `@github/copilot@${VERSIONS['@github/copilot']}`,
    'key-for-copilot',
  ]);
  const allowed = args.filter((_, index) => args[index - 1] === '--allow-tool');
  expect(allowed.slice(0, 6)).toEqual([
    'safe-outputs',
    'github',
    'remote(find)',
    'write',
    'shell(git:*)',
    'shell(cat:*)',
  ]);
  expect(args.join(' ')).toContain(`--additional-mcp-config @${dir}/mcp.json --add-dir /tmp/gh-aw`);
  expect(servers['safe-outputs']).toMatchObject({ type: 'local', tools: ['*'] });
  expect(servers.remote).toEqual({ type: 'http', ...REMOTE, tools: ['find'] });
});

test("an engine's exit code fails the job, its log is summed up, and what it prints is no workflow command", async () => {
  const { run } = await world();
  const prints = `::add-mask::x\n${JSON.stringify({ type: 'result', subtype: 'success', num_turns: 4 })}`;
  const { results, jobs, artifacts } = await run(compile().text, { prints, exit: 1 });
  expect(results).toMatchObject({ agent: 'failure', summary: 'success' });
  expect(jobs.agent.log).toMatch(/^::stop-commands::([\w-]{36})\n::add-mask::x\n.*\n::\1::$/m);
  expect(JSON.parse(readFileSync(`${artifacts.get('safe-outputs')}/usage.json`, 'utf8'))).toMatchObject({ turns: 4 });
});

test("with copilot-requests, Copilot signs in with the job's token", () => {
  const { step } = compile('engine: copilot\npermissions: { copilot-requests: write }');
  expect(step('run-agent').env).toMatchObject({ COPILOT_GITHUB_TOKEN: '${{ github.token }}' });
});

test("a custom step's own variable wins over the engine's", () => {
  const { step } = compile(
    'engine: { id: custom, env: { A: 1, B: 1 }, steps: [{ id: own, run: date, env: { B: 2 } }] }',
  );
  expect(step('own').env).toEqual({ A: '1', B: '2' });
});

test.each([
  ['engine: gemini', 'triage.md:2:1: "engine" must be'],
  [
    'engine:\n  id: codex\n  agent: lead',
    'triage.md:4:3: The codex engine does not support "agent". Remove it, or use claude or copilot.',
  ],
  ['engine: { auth: { type: github-oidc } }', "not supported. Keep the model's key in a secret"],
  ['engine: { command: "agent ${{ github.event.issue.title }}" }', 'a command with no expression'],
  ['engine: { id: custom, command: a, steps: [{ run: b }] }', 'needs "steps" or "command", and not both'],
  ['engine: codex\ntools:\n  web-fetch:', 'triage.md:4:3: The codex engine does not support "web-fetch".'],
  ['engine: copilot\ntools: { web-search: }', 'The copilot engine does not support "web-search".'],
  ['engine: codex\ntools: { bash: [ls] }', 'does not support a limit on commands. Write "bash: true"'],
  ['engine: { steps: [{ run: date }] }', 'The claude engine does not support "steps".'],
  ['engine: { version: 2.10 }', 'must be quoted'],
  ['engine: custom', 'The custom engine needs "steps"'],
  [`${CUSTOM_ENGINE}\ntools: { web-search: }`, 'The custom engine does not support "web-search".'],
  ['engine: { version: "1; date" }', 'must be a version'],
])('%j is refused', (frontmatter, message) => {
  expect(refusal(frontmatter)).toContain(message);
});

test('the model and the limits may stand at the top, and a limit that an engine lacks draws a warning', () => {
  const top = 'model: small\nmax-turns: 4\nmax-ai-credits: 50';
  const copilot = compile(`engine: copilot\n${top}`);
  expect(copilot.step('run-agent').with).toMatchObject({ model: 'small', 'max-turns': 4, 'max-ai-credits': 50 });
  expect([copilot.warnings, compile('engine: codex\nmax-ai-credits: -1').warnings]).toEqual([[], []]);
  const codex = compile(`engine: { id: codex, model: big }\n${top}`);
  expect(codex.step('run-agent').with).not.toHaveProperty('max-turns');
  expect(codex.warnings.map((warning) => warning.replace(/[.,] .*/, ''))).toEqual([
    'triage.md:4:1: "max-turns" has no effect with the codex engine',
    'triage.md:5:1: "max-ai-credits" has no effect with the codex engine',
    'triage.md:2:22: "engine.model" has no effect',
  ]);
});

test("engine.command is started in the engine's place, with its arguments, and nothing is installed", async () => {
  const { run } = await world();
  const { text } = await linted('engine: { id: claude, command: "env WRAPPED=yes claude" }');
  const { results, log, started } = await run(text, { prints: '{"type":"result","subtype":"success"}' });
  expect(results.agent, log).toBe('success');
  expect([started('claude').env.WRAPPED, started('claude').args[0], started('npm')]).toEqual([
    'yes',
    '--print',
    undefined,
  ]);
});

test("the custom engine's command gets the prompt with the run's facts, emit, and the shared folder", async () => {
  const { repo, run } = await world();
  const { text } = await linted(`steps: [{ run: 'test -d /tmp/gh-aw/agent' }]
engine: { id: custom, command: 'safe-outputs emit add-comment --body "$(grep -A3 About)"' }
safe-outputs: { add-comment: }`);
  const { results, log } = await run(text);
  expect(results, log).toMatchObject({ agent: 'success', add_comment: 'success' });
  expect(repo.issue(1).comments.at(-1).body).toMatch(
    /^About this run:\n- Repository: acme\/shop\n- Event: issues, about issue #1\n- Started by: maintainer\n/,
  );
});

test('a time-out fails the step and says so, and what was recorded is still written', async () => {
  const { repo, run } = await world();
  const { text } = compile(`timeout-minutes: \${{ 0.01 }}
steps:
  - run: echo '{"type":"add_comment","body":"A first finding."}' >> "$SAFE_OUTPUTS"
engine: { id: custom, command: sleep 600 }
safe-outputs: { add-comment:, report-failure-as-issue: true }`);
  const { results, jobs, log } = await run(text);
  expect(results, log).toMatchObject({ agent: 'failure', add_comment: 'success' });
  expect(jobs.agent.summary).toContain('The agent timed out after 0.01 minutes.');
  expect(repo.issue(6).body).toContain('timed out');
});
