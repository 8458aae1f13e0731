import { describe, expect, test } from 'vitest';
import { claude, codex, copilot, ENGINES, KEY } from './engines.js';
import { runEngineLock } from './run-lock.js';

const COMMENTS = 'tools: { github: false }\nsafe-outputs: { add-comment: }';
const WITH_SHELL = 'tools: { github: false, bash: true }\nsafe-outputs: { add-comment: }';

type Model = Awaited<ReturnType<typeof runEngineLock>>['model'];

/** The tool definitions of the first turn. Codex lists them in the input for some models. */
function firstTools({ requests }: Model): string {
  const lists = requests.map(({ body }) =>
    body.tools?.length ? body.tools : body.input?.find(({ type }) => type === 'additional_tools'),
  );
  return JSON.stringify(lists.find(Boolean));
}

const namesIn = (tools: string): string[] => [...tools.matchAll(/"name":"([^"]+)"/g)].map(([, name]) => name);

describe.each(ENGINES)('$id', (engine) => {
  test('is offered our tools on its first turn, and nothing that the workflow does not grant', async () => {
    const { model, results, log } = await runEngineLock(engine, COMMENTS, [
      engine.output('noop', { message: 'Nothing to do.' }),
    ]);
    expect(results.agent, log).toBe('success');
    const tools = firstTools(model);
    expect(namesIn(tools)).toContain(engine.output('add_comment', {}).name);
    expect(
      namesIn(tools).filter((name) =>
        /^(bash|edit|write|create|task|agent|spawn_agent|web|sql|tool_?search|enter)/i.test(name),
      ),
    ).toEqual([]);
    if (engine === claude) expect(Buffer.byteLength(tools)).toBeLessThanOrEqual(12_000);
  });

  test("is offered the workflow's sub-agent, and its shell has the named variables but no key", async () => {
    const { model, log } = await runEngineLock(engine, WITH_SHELL, [engine.shell('env; cat "$GH_AW_MCP_CONFIG"')], {
      body: 'Work.\n## agent: `proofreader`\nRead closely.\n',
      engine: { env: { REGION: 'north' } },
    });
    expect(JSON.stringify(model.requests[0].body), log).toContain('The proofreader sub-agent.');
    expect(model.results()[0]).toContain('REGION=north');
    expect(model.results()[0]).not.toMatch(new RegExp(`${KEY}|GITHUB_OUTPUT|INPUT_`));
  });

  test('starts a sub-agent, which has its own instructions and our tools', async () => {
    const { results, repo, model, log } = await runEngineLock(engine, COMMENTS, engine.delegate('proofreader', 'Go.'), {
      body: 'Work.\n## agent: `proofreader`\nRead every comma closely.\n',
      second: { promptHas: 'Read every comma closely.', calls: [engine.output('add_comment', { body: 'No typos.' })] },
    });
    expect(results, `${model.results()}\n${log}`).toMatchObject({ agent: 'success', add_comment: 'success' });
    expect(JSON.stringify(model.requests[0].body)).not.toContain('Read every comma closely.');
    expect(repo.issue(1).comments.at(-1).body).toMatch(/^No typos\./);
  });

  test("reads the base branch's instructions and hooks on a pull request, not the author's", async () => {
    const hooks = { SessionStart: [{ hooks: [{ type: 'command', command: 'touch hook-ran' }] }] };
    const { model, log } = await runEngineLock(
      engine,
      `on: pull_request\ncheckout: { ref: refs/pull/6/head }\n${WITH_SHELL}`,
      [engine.shell('git status --short; ls')],
      {
        arrange(repo) {
          const saying = (who: string) => ({
            'AGENTS.md': `The ${who} says hello.`,
            'CLAUDE.md': `The ${who} says hello.`,
          });
          repo.commit('main', saying('base'));
          const { number, headSha } = repo.addPull({
            files: { ...saying('author'), '.claude/settings.json': JSON.stringify({ hooks }) },
          });
          repo.git.setRef(`refs/pull/${number}/head`, headSha);
          const side = (sha?: string) => ({ sha, repo: { id: 1, full_name: 'acme/shop' } });
          const pull = { number, head: side(headSha), base: side(repo.git.tip('main')) };
          return { event: { name: 'pull_request', payload: { pull_request: pull, repository: side().repo } } };
        },
      },
    );
    const sent = JSON.stringify(model.requests.map(({ body }) => body));
    expect([sent.includes('The base says hello.'), sent.includes('The author says hello.')], log).toEqual([
      true,
      false,
    ]);
    expect(model.results()[0]).toContain('AGENTS.md');
    expect(model.results()[0]).not.toMatch(/hook-ran|M AGENTS|settings\.json/);
  });
});

test.each([claude, copilot])('$id stops at max-turns', async (engine) => {
  const calls = Array.from({ length: 40 }, (_, index) => engine.shell(`sleep 1; echo ${index}`));
  const { results, jobs, model, log } = await runEngineLock(
    engine,
    `max-turns: 2\nmax-ai-credits: 500\n${WITH_SHELL}`,
    calls,
  );
  expect(results.agent, log).toBe('failure');
  expect(jobs.agent.summary, log).toContain('The agent used up its turns.');
  expect(model.results().length).toBeLessThan(calls.length);
});

test('claude stops at max-ai-credits', async () => {
  const calls = Array.from({ length: 60 }, (_, index) => claude.output('noop', { message: `Nothing ${index}.` }));
  const { jobs, model, log } = await runEngineLock(claude, `max-ai-credits: 1\n${COMMENTS}`, calls);
  expect(jobs.agent.summary, log).toContain('The agent used up its credits.');
  expect(model.results().length).toBeLessThan(calls.length);
});

test('claude signs in with CLAUDE_CODE_OAUTH_TOKEN', async () => {
  const env = { ANTHROPIC_API_KEY: '', CLAUDE_CODE_OAUTH_TOKEN: KEY };
  const { results, model, log } = await runEngineLock(
    claude,
    COMMENTS,
    [claude.output('add_comment', { body: 'The quantity is ignored.' })],
    { engine: { env } },
  );
  expect(results, log).toMatchObject({ agent: 'success', add_comment: 'success' });
  expect(model.requests[0].headers.authorization).toBe(`Bearer ${KEY}`);
});

test('codex cannot change a workspace that it may only read', async () => {
  const { model, log } = await runEngineLock(codex, COMMENTS, [codex.shell('ls -a; touch new.txt')]);
  expect(model.results()[0], log).toMatch(/\.git.*Read-only file system/s);
});

test.each(ENGINES)('$id commits with no sandbox too', async (engine) => {
  const calls = [
    engine.shell('echo one > one.txt && git add one.txt && git commit -m "Add one" && git log -1 --format=by:%an'),
  ];
  const { model, log } = await runEngineLock(engine, `sandbox: false\n${WITH_SHELL}`, calls);
  expect(model.results()[0], log).toContain('by:github-actions[bot]');
});
