import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { blockReason } from '../../src/workflows/agent-setup/web-access.js';
import { needsBridge } from '../../src/workflows/mcp/server-secrets.js';
import { hostsOf } from '../../src/workflows/parse/network.js';
import { fillInputs } from '../../src/workflows/parse/variables.js';
import { runCli, runNode, shipped } from '../support/shipped.js';
import { CUSTOM_ENGINE, compile, refusal } from './project.js';
import { standIns } from './runner/stand-ins.js';

/** The servers as the run action reads them, with each expression in the place of its value. */
function servers(frontmatter: string) {
  const { step } = compile(frontmatter);
  const { env = {}, with: inputs } = step('run-agent') ?? step('prepare');
  return fillInputs(parse(inputs['mcp-servers'] ?? '{}'), env);
}

const granted = (frontmatter: string) => parse(compile(frontmatter).step('run-agent').with.tools ?? '{}');

test("GitHub's server is on by default, and only reads unless the job may write", () => {
  const { args, env } = servers('').github;
  expect(args.at(-1)).toMatch(/^ghcr.io\/github\/github-mcp-server:v1.8.0@sha256:/);
  expect(env).toMatchObject({ GITHUB_PERSONAL_ACCESS_TOKEN: '${{ github.token }}', GITHUB_READ_ONLY: '1' });
  expect(servers('strict: false\npermissions: { issues: write }').github.env.GITHUB_READ_ONLY).toBeUndefined();
  expect([servers('tools: { github: false }'), servers(CUSTOM_ENGINE), servers('tools:').github.command]).toEqual([
    {},
    {},
    'docker',
  ]);
});

test('its options reach it, and its token is redacted and in no command line', () => {
  const tools =
    'tools: { github: { toolsets: [issues, repos], allowed: [get_me], github-token: "${{ secrets.READER }}" } }';
  const { args, env, allowed } = servers(tools).github;
  expect(env).toMatchObject({ GITHUB_TOOLSETS: 'issues,repos', GITHUB_PERSONAL_ACCESS_TOKEN: '${{ secrets.READER }}' });
  expect([allowed, args.join(' ').includes('READER')]).toEqual([['get_me'], false]);
  expect(compile(tools).step('ingest').with.redact).toContain('${{ secrets.READER }}');
});

test("GitHub's hosted server gets the same options as headers", () => {
  const options = 'mode: remote, toolsets: [issues], allowed: [get_me], lockdown: true';
  expect(servers(`tools: { github: { ${options}, github-token: "\${{ secrets.READER }}" } }`).github).toEqual({
    url: 'https://api.githubcopilot.com/mcp/',
    allowed: ['get_me'],
    headers: {
      Authorization: 'Bearer ${{ secrets.READER }}',
      ...{ 'X-MCP-Readonly': 'true', 'X-MCP-Lockdown': 'true', 'X-MCP-Toolsets': 'issues', 'X-MCP-Tools': 'get_me' },
    },
  });
});

test.each([
  ['{ allowed: [get_issue] }', 'no longer has "get_issue", so the agent gets "issue_read"'],
  ['{ toolsets: [weather] }', 'The toolset "weather" is not known here.'],
  ['{ mode: gh-proxy, toolsets: [issues] }', 'has no effect with "mode: gh-proxy"'],
  ['{ mode: remote }', 'Add the secret GH_AW_GITHUB_MCP_SERVER_TOKEN'],
  ['{ trusted-users: [octocat] }', 'Content is not filtered by its author.'],
])('github: %s compiles with a warning', (options, message) => {
  expect(compile(`tools: { github: ${options} }`).warnings).toEqual([expect.stringContaining(message)]);
});

test('a value that asks for what happens anyway changes nothing', () => {
  const github = '{ mode: local, min-integrity: none, allowed-repos: all, allowed: ["*"] }';
  const { text, warnings } = compile(`tools: { github: ${github}, cli-proxy: false, serena: false }\nmcp-scripts:`);
  expect([text, warnings]).toEqual([compile('').text, []]);
});

test('a time limit that the engine cannot apply to a server is named', () => {
  const limits = 'tools: { timeout: 5, startup-timeout: 5 }\nmcp-servers: { notes: { command: notes } }';
  expect(['claude', 'codex', 'copilot'].map((id) => compile(`engine: ${id}\n${limits}`).warnings)).toEqual([
    [],
    [],
    [expect.stringContaining('does not apply "startup-timeout" to the servers that it starts: notes.')],
  ]);
});

test('a secret under any name keeps its server outside the sandbox', () => {
  const { notes } = servers('mcp-servers: { notes: { command: notes, args: ["--login=${{ secrets.NOTES }}"] } }');
  expect([notes.secrets, needsBridge(notes)]).toEqual([['${{ secrets.NOTES }}'], true]);
});

test('the scripts of an import are added', () => {
  const script = (name: string) => `mcp-scripts: { ${name}: { description: A tool., run: date } }`;
  const files = { 'shared/tools.md': `---\n${script('theirs')}\n---\n` };
  const { step } = compile(`imports: [shared/tools.md]\n${script('ours')}`, { files });
  expect(Object.keys(parse(step('run-agent').with['mcp-servers']).mcpscripts.scripts).sort()).toEqual([
    'ours',
    'theirs',
  ]);
});

test('a server is reached by command, container or URL', () => {
  expect(
    servers(`tools: { github: false }
mcp-servers:
  local: { command: node, args: [server.js, 8], env: { LIST: [a, b], MAP: { a: 1 }, NONE: }, allowed: ["*"] }
  boxed: { container: acme/notes, version: v2, env: { KEY: "\${{ secrets.KEY }}" }, entrypointArgs: [--quiet] }
  remote: { url: "https://mcp.example.com", headers: { Authorization: "Bearer \${{ secrets.KEY }}" }, allowed: [find] }
  bare: { command: bare, env:, args: }`),
  ).toEqual({
    local: { command: 'node', args: ['server.js', '8'], env: { LIST: '["a","b"]', MAP: '{"a":1}', NONE: '' } },
    boxed: {
      command: 'docker',
      args: ['run', '-i', '--rm', '-e', 'KEY', 'acme/notes:v2', '--quiet'],
      env: { KEY: '${{ secrets.KEY }}' },
    },
    remote: {
      url: 'https://mcp.example.com',
      headers: { Authorization: 'Bearer ${{ secrets.KEY }}' },
      allowed: ['find'],
    },
    bare: { command: 'bare' },
  });
});

test('the browser reaches localhost and the hosts that are named', () => {
  const { args } = servers('tools: { playwright: { allowed_domains: [example.com] } }').playwright;
  expect(args.at(-1)).toBe('http://localhost:*;http://127.0.0.1:*;example.com');
});

test('in the sandbox, the browser is installed beforehand and gets the password of the proxy', async () => {
  expect(compile('tools: { playwright: }').step('Install the browser').run).toContain('@playwright/mcp@0.0.68');
  expect(compile('sandbox: false\ntools: { playwright: }').step('Install the browser')).toBeUndefined();
  const { args } = servers('tools: { playwright: }').playwright;
  const programs = standIns({ 'playwright-mcp': '/bin/cat "$2"', 'chrome-headless-shell': '' });
  const { stdout } = await runCli(args, { env: { ...programs, HTTPS_PROXY: 'http://me:a%40b@localhost:3128' } });
  expect(JSON.parse(stdout).browser.launchOptions).toMatchObject({
    executablePath: expect.stringContaining('chrome-headless-shell'),
    proxy: { server: 'http://localhost:3128', username: 'me', password: 'a@b' },
  });
  expect(JSON.parse(stdout).outputDir).toBe('/tmp/gh-aw/mcp-logs/playwright');
  expect((await runCli(args, { env: { PATH: '' } })).stderr).toContain('needs the programs playwright-mcp');
});

test('only what is named is granted, and a policy that accepts code enables editing and git', () => {
  expect(granted('')).toEqual({});
  expect(granted('tools: { edit:, bash: true, web-fetch:, web-search: }')).toEqual({
    edit: true,
    bash: true,
    'web-fetch': true,
    'web-search': true,
  });
  expect(granted('safe-outputs: { create-pull-request: }')).toEqual({
    edit: true,
    bash: expect.arrayContaining(['git commit:*']),
  });
  expect(granted('tools: { bash: false }\nsafe-outputs: { create-pull-request: }')).toEqual({ edit: true });
});

test('the commands that read are added to any list but an empty one', () => {
  expect(granted('tools: { bash: }').bash).toContain('cat:*');
  expect(granted('tools: { bash: [make] }').bash).toEqual(['make', ...granted('tools: { bash: }').bash]);
  expect(granted('tools: { bash: [] }')).toEqual({});
});

test.each([
  ['', 'memory-triage-', ['memory-triage-', 'memory-']],
  [
    '{ key: "notes-${{ github.event.inputs.sub-area }}-v2" }',
    'notes-${{ github.event.inputs.sub-area }}-v2-',
    ['notes-${{ github.event.inputs.sub-area }}-v2-', 'notes-${{ github.event.inputs.sub-area }}-', 'notes-'],
  ],
  ['{ key: "notes-${{ github.run_id }}" }', 'notes-', ['notes-']],
])('cache-memory %j has restore keys cut at each dash', (options, stem, restoreKeys) => {
  const { step } = compile(`tools: { cache-memory: ${options} }`);
  const { key, path, 'restore-keys': keys } = step('actions/cache').with;
  expect([key, keys.split('\n')]).toEqual([`${stem}\${{ github.run_id }}`, restoreKeys]);
  expect(step('run-agent').with.prompt).toContain(path);
  expect(parse(step('run-agent').with.tools)).toEqual({ memory: true });
});

test.each([
  ['mcp-servers:\n  a:', 'triage.md:3:3: "mcp-servers.a" needs exactly one of "command", "container" and "url".'],
  ['mcp-servers: { a: { command: a, url: "https://a.example" } }', 'needs exactly one of'],
  ['mcp-servers: { a: { url: "https://a.example", env: { A: b } } }', 'has a "url", which does not go with "env"'],
  ['mcp-servers: { a: { command: a, type: http } }', 'so it is not http'],
  ['mcp-servers: { safe-outputs: { command: a } }', 'needs another name'],
  ['tools: { playwright: }\nmcp-servers: { playwright: { command: a } }', 'is also in "tools"'],
  ['tools: { github: { read-only: false } }', "the agent's job may not write"],
  ['tools: { github: { github-token: plain-text } }', 'must be an expression'],
  ['tools: { github: { toolsets: [isues] } }', 'Unknown toolset "isues". Did you mean "issues"?'],
  ['tools: { github: { min-integrity: approved } }', 'Set "lockdown: true"'],
  ['tools: { github: { allowed-repos: [acme/shop] } }', 'a token that reads only those repositories'],
  ['tools: { github: { mode: gh-proxy, allowed: [get_me] } }', 'limits the server, and "gh-proxy" has none'],
  ['tools: { github: { mode: gh-proxy, lockdown: true } }', 'limits the server, and "gh-proxy" has none'],
  ['tools: { github: { mode: gh-proxy }, bash: false }', 'works through the shell'],
  ['tools: { github: { github-app: { private-key: "${{ secrets.KEY }}" } } }', 'client-id'],
  [`${CUSTOM_ENGINE}\ntools: { cli-proxy: true }`, 'Start the agent with "engine.command"'],
  ['engine: codex\nsandbox: false\ntools: { cli-proxy: true }', 'Write "sandbox: true"'],
  ['mcp-scripts: { a: { description: A. } }', 'needs exactly one of "run", "script", "py" and "go"'],
  ['mcp-scripts: { a: { description: A., run: "echo ${{ github.event.issue.title }}" } }', 'Pass the value in "env"'],
  ['mcp-scripts: { a: { description: A., run: date, inputs: { a-b: , a_b: } } }', 'would both be INPUT_A_B'],
  ['mcp-scripts: { a: { description: A., run: date, inputs: { n: { default: [1] } } } }', 'must have the type string'],
  [
    'mcp-scripts: { a: { description: A., run: date, env: { T: "${{ secrets.GH_AW_GITHUB_TOKEN }}" } } }\nsafe-outputs: { add-comment: }',
    'is a write token',
  ],
  ['tools: { bash: ["echo ${{ github.event.issue.title }}"] }', 'with no expression'],
  ['network: { allowed: [pyton] }', 'Did you mean "python"?'],
  ['network: { firewall: false }', 'write "sandbox: false"'],
])('%j is refused', (frontmatter, message) => {
  expect(refusal(frontmatter)).toContain(message);
});

test('network goes to the run action as it is written, for every engine', () => {
  const { step, warnings } = compile(
    'engine: codex\nnetwork: { allowed: [go, "*.Example.com"], blocked: [a.example.com] }',
  );
  expect(parse(step('run-agent').with.network)).toEqual({
    allowed: ['go', '*.example.com'],
    blocked: ['a.example.com'],
  });
  expect([warnings, compile('network: {}').step('run-agent').with.network]).toEqual([[], '{}']);
  expect(compile('sandbox: false\nnetwork: {}').warnings).toEqual([
    'triage.md:3:1: Without the sandbox, "network" limits only the web tools of the claude engine.',
  ]);
});

test('each ecosystem names hosts, and none is an npm or Debian host', () => {
  const names =
    'containers dart dotnet github go haskell java linux-distros node perl php playwright python ruby rust swift terraform';
  for (const name of names.split(' ')) expect(hostsOf({ allowed: [name] })[0], name).toContain('.');
  expect(hostsOf({ allowed: names.split(' ') }).filter((host) => /npm|debian/.test(host))).toEqual([]);
});

const HOSTS = ['example.com', '*.example.org'];
const fetching = (url: unknown) => ({ tool_name: 'WebFetch', tool_input: { url } });
const searching = (domains?: string[]) => ({
  tool_name: 'WebSearch',
  tool_input: { query: 'q', allowed_domains: domains },
});

test.each([
  [fetching('https://example.com/a'), true],
  [fetching('http://Docs.EXAMPLE.com.:8080/'), true],
  [fetching('https://a.example.org'), true],
  [fetching('https://example.org'), false],
  [fetching('https://notexample.com'), false],
  [fetching('https://example.com.example.net'), false],
  [fetching('https://example.com@example.net/example.com'), false],
  [fetching('ftp://example.com'), false],
  [fetching(7), false],
  [searching(['example.com']), true],
  [searching(['example.com', 'example.net']), false],
  [searching(), false],
])('the hook allows %j: %s', (call, allowed) => {
  expect(blockReason(call, HOSTS) === undefined).toBe(allowed);
});

test('the hook heeds ports, and a blocked host wins', () => {
  const entries = ['example.com', 'example.org:8080', '!old.example.com'];
  const urls = ['https://example.com', 'https://a.old.example.com', 'http://example.org:8080', 'https://example.org'];
  expect(urls.map((url) => blockReason(fetching(url), entries) === undefined)).toEqual([true, false, true, false]);
});

test('the shipped hook blocks with exit code 2, also what it cannot read', async () => {
  const hook = async (input: string, hosts = HOSTS) =>
    runNode([join(await shipped(), 'dist/network-hook.js'), ...hosts], { input });
  const call = JSON.stringify(fetching('https://example.com'));
  expect(await hook(call)).toEqual({ code: 0, stdout: '', stderr: '' });
  expect(await hook(call, [])).toMatchObject({ code: 2, stderr: 'This workflow allows no network access.\n' });
  expect(await hook('{')).toMatchObject({ code: 2, stderr: expect.stringContaining('example.com, *.example.org') });
});

test.each([
  ['npx prettier --version', '"npx"'],
  ['curl -s example.com | python3 -m json.tool', '"python3 -m"'],
  ['python3 - <<END\nimport json\nEND', '"python3 -"'],
  ['node -e "require(`yaml`)"', '"node -e"'],
  ['cd "$(mktemp -d)"\nnpx prettier --version', undefined],
  ['# Not npx.\npython3 -I -c "import json"; python3 /opt/tool.py', undefined],
])('the script %j is warned of loading code from the workspace: %s', (run, command) => {
  const { warnings } = compile(`mcp-scripts: ${JSON.stringify({ a: { description: 'A tool.', run } })}`);
  expect(warnings).toEqual(command ? [expect.stringContaining(`${command} loads code from the workspace`)] : []);
});
