import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { compile, world } from '../workflows/project.js';
import { NOTES_SERVER } from '../workflows/runner/bridged.js';
import { claude, codex, ENGINES } from './engines.js';
import { runEngineLock } from './run-lock.js';

const SECRET = 'made-up-price-key-77d0';
const READS_ONLY = 'gh may only read here.';
const PRICE_SCRIPT = `mcp-scripts:
  price:
    description: Looks up a price.
    inputs: { item: { required: true } }
    env: { PRICES: "\${{ secrets.PRICES }}" }
    run: echo "$INPUT_ITEM costs \${#PRICES}, says $PRICES"`;

describe.each(ENGINES)('$id', (engine) => {
  const modes = engine === codex ? [true] : [true, false];
  test.each(modes)('reads with gh, calls a script, and records through the shell (sandbox: %s)', async (mode) => {
    const { results, jobs, model, repo, log } = await runEngineLock(
      engine,
      `sandbox: ${mode}\ntools: { github: { mode: gh-proxy }, cli-proxy: true }\n${PRICE_SCRIPT}\nsafe-outputs: { add-comment: }`,
      [
        engine.shell('gh api repos/acme/shop/issues/1 --jq .title'),
        engine.shell('gh api repos/acme/shop/issues/1/comments -f body=Direct'),
        engine.tool('mcpscripts', 'price', { item: 'Tea' }),
        engine.shell('mcpscripts price --item Rice'),
        engine.shell('safeoutputs add_comment --body "The quantity is ignored."'),
      ],
      { secrets: { PRICES: SECRET } },
    );
    const told = `${model.results().join('\n')}\n${log}`;
    expect(model.results().slice(0, 4), told).toEqual(
      [repo.issue(1).title, READS_ONLY, 'Tea costs 22, says (redacted)', 'Rice costs 22'].map((text) =>
        expect.stringContaining(text),
      ),
    );
    expect(results, told).toMatchObject({ agent: 'success', add_comment: 'success' });
    expect(repo.issue(1).comments.at(-1).body).toContain('The quantity is ignored.');
    expect(JSON.stringify(model.requests)).not.toMatch(new RegExp(`${SECRET}|${jobs.agent.token}`));
  });

  test('waits for a slow server as long as startup-timeout says, and for a call as long as timeout says', async () => {
    const server = { command: 'sh', args: ['-c', 'cd "$TMPDIR"; sleep 3; exec node "$0"', NOTES_SERVER] };
    const { results, model, log } = await runEngineLock(
      engine,
      `tools: { github: false, timeout: 2, startup-timeout: 90 }\nmcp-servers: { notes: ${JSON.stringify(server)} }`,
      [engine.tool('notes', 'hang', {}), engine.tool('notes', 'search', { query: 'totals' })],
    );
    expect(results.agent, log).toBe('success');
    expect(model.results(), log).toEqual([
      expect.stringMatching(/timed out|within 2 seconds/i),
      expect.stringContaining('Found totals'),
    ]);
  });
});

test("timeout limits Claude's commands too", async () => {
  const { model, log } = await runEngineLock(claude, 'tools: { github: false, bash: true, timeout: 1 }', [
    claude.shell('echo started; sleep 60; echo finished'),
  ]);
  expect(model.results()[0], log).toMatch(/timed out/i);
});

/** Runs a script as the agent, in the sandbox, and returns the run with what the script printed. */
async function runCommand(frontmatter: string, lines: string[], secrets: (fake) => object = () => ({})) {
  const { fake, repo, run } = await world();
  const engine = JSON.stringify({ id: 'custom', command: `set +e\n${lines.join('\n')}\ntrue` });
  const ended = await run(compile(`engine: ${engine}\n${frontmatter}`).text, {}, { secrets: secrets(fake) });
  return { ...ended, fake, repo };
}

test('gh changes nothing with a token that may write, and the token is nowhere in the sandbox', async () => {
  let token = '';
  const { log, fake, repo, results } = await runCommand(
    `tools: { github: { mode: gh-proxy, github-token: "\${{ secrets.READER }}" } }\n${PRICE_SCRIPT}`,
    [
      'gh issue view 1 --json title --jq \'"Read: " + .title\'',
      'gh issue comment 1 --body Direct',
      'gh api -X PATCH repos/acme/shop/issues/1 -f title=Changed',
      'gh auth token; env; cat /proc/[0-9]*/environ /proc/[0-9]*/cmdline | tr "\\0" "\\n"',
      'cat "$GH_AW_MCP_CONFIG" "$(dirname "$(command -v gh)")"/*',
    ],
    (github) => {
      token = github.token({ permissions: { issues: 'write', contents: 'read', 'pull-requests': 'read' } });
      return { READER: token, PRICES: SECRET };
    },
  );
  expect(results.agent, log).toBe('success');
  expect(log).toContain(`Read: ${repo.issue(1).title}`);
  expect(
    log.split('\n').filter((line) => !line.startsWith('{') && line.includes(READS_ONLY)),
    log,
  ).toHaveLength(2);
  expect(fake.writes).toEqual([]);
  expect(log).toContain('GH_TOKEN=stand-in-');
  expect(log.replace(/^::add-mask::.*/gm, '')).not.toMatch(new RegExp(`${SECRET}|${token}`));
});

test("gh reads with an app's token, which has only the job's permissions", async () => {
  const { log, repo } = await runCommand(
    `permissions: { contents: read, issues: read }
tools: { github: { mode: gh-proxy, github-app: { client-id: reader, private-key: "\${{ secrets.APP_KEY }}" } } }`,
    ['gh api repos/acme/shop/issues/1 --jq .title', 'gh api repos/acme/shop/actions/runs'],
    () => ({ APP_KEY: 'made-up-app-key' }),
  );
  expect(log).toContain(repo.issue(1).title);
  expect(log).toContain('HTTP 403');
});

test('a script runs outside the sandbox, where it can write what the agent cannot', async () => {
  const folder = scratch();
  const script = { description: 'Makes a file.', run: `touch ${folder}/by-script` };
  const { log } = await runCommand(`tools: { cli-proxy: true }\nsafe-inputs: { mark: ${JSON.stringify(script)} }`, [
    `touch ${folder}/by-agent`,
    'safeinputs mark',
  ]);
  expect(readdirSync(folder), log).toEqual(['by-script']);
});
