/** Locks whose agent is a shell script that uses its tools. test/engines has the sandbox, the engines and the real gh. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile, linted, world } from './project.js';
import { NOTES_SERVER } from './runner/bridged.js';
import { standIns } from './runner/stand-ins.js';

/** @param programs are shell scripts that come first on the path. */
async function runAgent(frontmatter: string, lines: string[], programs = {}, secrets = {}) {
  const { fake, repo, run } = await world();
  const engine = JSON.stringify({ id: 'custom', command: `set +e\n${lines.join('\n')}\ntrue` });
  const { text } = await linted(`engine: ${engine}\n${frontmatter}`);
  return { ...(await run(text, {}, { bin: standIns(programs).PATH.split(':')[0], secrets })), fake, repo };
}

const DOCKER = `exec node ${join(import.meta.dirname, 'runner/echo-server.mjs')} "$@"`;

test("scripts get their inputs, their secrets and the workflow's variables, under both keys", async () => {
  const { log, results, repo } = await runAgent(
    `env: { REGION: north, UNIT: cents }
tools: { cli-proxy: true, timeout: 1 }
mcp-scripts:
  price:
    description: Looks up a price.
    inputs: { item: { required: true }, count: { type: integer, default: 2 } }
    env: { LOGIN: "\${{ secrets.PRICES }}", UNIT: euros }
    timeout: 60
    run: echo "$INPUT_COUNT $INPUT_ITEM in the $REGION cost \${#LOGIN} $UNIT, says $LOGIN"
  wait: { description: Never ends., run: sleep 100 }
safe-inputs:
  sum: { description: Adds., inputs: { terms: { type: array } }, timeout: 60, script: "return terms[0] + terms[1]" }
safe-outputs: { add-comment: }`,
    [
      'safeoutputs add_comment --body "$(mcpscripts price --item "green teas")"',
      'echo "Sum: $(echo \'{"terms":[1,2]}\' | safeinputs sum .)"',
      'mcpscripts wait; echo "Code: $?"',
    ],
    {},
    { PRICES: 'made-up-login' },
  );
  expect(results, log).toMatchObject({ agent: 'success', add_comment: 'success' });
  expect(repo.issue(1).comments.at(-1).body).toContain('2 green teas in the north cost 13 euros, says (redacted)');
  expect(log).toContain('Sum: 3');
  expect(log).toMatch(/The script was stopped after 1 second\..*Code: 1/s);
});

test("a server's command explains itself, keeps to the allowed tools, and leaves a program's name alone", async () => {
  const server = JSON.stringify({ command: 'node', args: [NOTES_SERVER], allowed: ['search'] });
  const { log, results } = await runAgent(
    `tools: { cli-proxy: true }\nmcp-servers: { notes: ${server}, git: ${server} }\nsafe-outputs: { add-comment: }`,
    [
      'notes --help; notes search --help; notes search --query=42; notes erase; notes search totals',
      'safeoutputs add-comment --body One --item-number 3',
      'git --version; cat "$GH_AW_PROMPT"',
    ],
  );
  for (const text of [
    'Tools:\n  search\n',
    '--query (string)',
    'Found 42',
    'notes has no tool "erase".',
    'Expected --NAME before "totals".',
    '"item_number"',
    'git version',
    'The server git has no command',
    'the tools of the MCP servers: safeoutputs, notes.',
  ]) {
    expect(log).toContain(text);
  }
  expect(results.add_comment).toBe('skipped');
});

test("GitHub's server is asked for the allowed tools, with the app's token, and an image gets its options", async () => {
  const { log, jobs } = await runAgent(
    `permissions: { contents: read, issues: read }
tools:
  cli-proxy: true
  github:
    mode: local
    version: v1.9.0
    args: [--memory=1g]
    toolsets: [search]
    allowed: [get_job_logs, get_issue]
    github-app: { app-id: reader, private-key: "\${{ secrets.APP_KEY }}", repositories: [shop, docs] }
mcp-servers:
  boxed: { container: acme/notes, entrypoint: /bin/serve, mounts: ["/srv/notes:/notes:ro"] }`,
    ['github get_job_logs; github --help; boxed get_job_logs'],
    { docker: DOCKER },
    { APP_KEY: 'made-up-app-key' },
  );
  const [github, boxed] = log.match(/^\{"args".*/gm)?.map((line) => JSON.parse(line)) ?? [];
  expect(github?.args, log).toMatch(/ -e GITHUB_TOOLS --memory=1g ghcr.io\/github\/github-mcp-server:v1.9.0$/);
  expect(github.env).toMatchObject({
    GITHUB_TOOLS: 'get_job_logs,issue_read',
    GITHUB_TOOLSETS: 'repos,issues,pull_requests,users,orgs',
    GITHUB_READ_ONLY: '1',
  });
  expect(github.env.GITHUB_PERSONAL_ACCESS_TOKEN).toBeTruthy();
  expect(github.env.GITHUB_PERSONAL_ACCESS_TOKEN).not.toBe(jobs.agent.token);
  expect(jobs.agent.seen.find(({ uses }) => uses?.includes('app-token')).inputs).toEqual({
    'client-id': 'reader',
    'private-key': 'made-up-app-key',
    repositories: 'shop,docs',
    ...{ 'permission-metadata': 'read', 'permission-contents': 'read', 'permission-issues': 'read' },
  });
  expect(jobs.agent.seen.find(({ uses }) => uses?.includes('ingest')).inputs.redact).toContain(
    github.env.GITHUB_PERSONAL_ACCESS_TOKEN,
  );
  expect(log).not.toContain('get_me');
  expect(boxed.args).toBe('run -i --rm -v /srv/notes:/notes:ro --entrypoint /bin/serve acme/notes');
});

test("gh-proxy gives the shell a gh that has a stand-in for the job's token, and no server", async () => {
  const { log, jobs } = await runAgent(
    'tools: { github: { mode: gh-proxy } }',
    ['gh issue list; env; cat "$GH_AW_PROMPT" "$GH_AW_MCP_CONFIG"'],
    { gh: 'echo "$* in $GH_REPO with $GH_TOKEN through $HTTPS_PROXY"' },
  );
  expect(log).toMatch(/issue list in acme\/shop with stand-in-\w+ through http:\/\/127\.0\.0\.1:\d+/);
  expect(log).toContain('To read from GitHub, run `gh`');
  expect(log).not.toMatch(new RegExp(`${jobs.agent.token}|docker`));
});

test('startup-timeout ends the wait for a server', async () => {
  const { log } = await runAgent(
    'tools: { cli-proxy: true, startup-timeout: 1 }\nmcp-servers: { slow: { command: sleep, args: [100] } }',
    ['slow --help'],
  );
  expect(log).toContain('It did not answer within 1 second. If it is slow to start, raise "tools.startup-timeout".');
});

test('a limit that an expression gives is checked when the run starts', async () => {
  const { run } = await world();
  const { results, log } = await run(compile('tools: { github: false, timeout: "${{ github.event_name }}" }').text);
  expect(results.agent).toBe('failure');
  expect(log).toContain('"tools.timeout" must be a number of seconds, not "issues".');
});
