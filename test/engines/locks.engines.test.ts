import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { TOKENS, type ToolCall, UNAUTHORIZED } from '../support/scripted-model.js';
import { ENGINES } from './engines.js';
import { type LockOptions, runEngineLock } from './run-lock.js';

describe.each(ENGINES)('a lock for $id', (engine) => {
  const runLock = (frontmatter: string, calls: ToolCall[], options?: LockOptions) =>
    runEngineLock(engine, frontmatter, calls, options);

  test('delivers a corrected comment and a pull request, and reports what was used', async () => {
    const commit = (name: string) => `echo ${name} > ${name}.txt && git add ${name}.txt && git commit -m "Add ${name}"`;
    const script = `git checkout -b totals && ${commit('one')} && ${commit('two')}`;
    const history = ['Add two', 'two.txt', 'Add one', 'one.txt'];
    const calls = [
      engine.output('add_comment', { body: 'Meant for another issue.', item_number: 3 }),
      engine.output('add_comment', { body: 'The quantity is ignored.' }),
      engine.shell(script),
      engine.output('create_pull_request', {
        title: 'Count the quantity',
        body: 'Multiplies by it.',
        branch: 'totals',
      }),
    ];
    const { results, jobs, log, repo, model, artifacts } = await runLock(
      `tools: { github: false, bash: ${engine.id === 'codex' || '[make]'} }\nsafe-outputs: { add-comment:, create-pull-request: }`,
      calls,
    );
    const told = `${model.results().join('\n')}\n${log}`;
    expect(results, told).toMatchObject({ agent: 'success', add_comment: 'success', create_pull_request: 'success' });
    expect(model.results()[0]).toContain('item_number');
    expect(repo.issue(1).comments.map(({ body }) => body.split('\n')[0])).toContain('The quantity is ignored.');

    const pull = repo.pull(6);
    expect(pull.title).toBe('Count the quantity');
    const git = (...args: string[]) => execFileSync('git', args, { cwd: repo.gitDir, encoding: 'utf8' }).trim();
    const branch = git('for-each-ref', '--format=%(refname)', 'refs/heads/**/*totals*');
    expect(git('log', '--format=%s', '--name-only', `main..${branch}`).split(/\n+/), told).toEqual(history);

    const usage = JSON.parse(readFileSync(`${artifacts.get('safe-outputs')}/usage.json`, 'utf8'));
    const turns = calls.length + 1;
    const tokens = {
      inputTokens: turns * TOKENS.input,
      cachedTokens: turns * TOKENS.cached,
      outputTokens: turns * TOKENS.output,
    };
    // Copilot's log has no token counts, and Codex calls the whole prompt one turn.
    expect(usage).toMatchObject({ claude: { ...tokens, turns }, codex: tokens, copilot: { turns } }[engine.id]);
    expect(jobs.agent.summary).toContain(
      engine.id === 'copilot' ? `| ${turns} |` : `| ${turns * (TOKENS.input + TOKENS.cached + TOKENS.output)} |`,
    );
    expect(Object.values(usage.toolCalls).sort()).toEqual([1, 1, 2]);
  });

  test('merges the base into a pull request, and delivers the merge with its resolution', async () => {
    const calls = [
      engine.shell('git merge origin/main'),
      engine.shell('echo both > price.txt && git add price.txt && git commit --no-edit'),
      engine.output('push_to_pull_request_branch', { message: 'Merge main' }),
    ];
    let parents: string[];
    const { results, log, repo, model } = await runLock(
      `on: pull_request
checkout: { fetch-depth: 0 }
tools: { github: false, bash: ${engine.id === 'codex' || '[make]'} }
safe-outputs: { push-to-pull-request-branch: }`,
      calls,
      {
        arrange(repo) {
          const { number, headSha, head } = repo.addPull({ files: { 'price.txt': 'head\n' } });
          repo.git.setRef(`refs/pull/${number}/head`, headSha);
          repo.commit('main', { 'price.txt': 'base\n', 'later.txt': 'later\n' });
          parents = [headSha, repo.git.tip('main')];
          const side = (ref?: string, sha?: string) => ({ ref, sha, repo: { id: 1, full_name: 'acme/shop' } });
          const pull = { number, head: side(head, headSha), base: side('main', parents[1]) };
          return { event: { name: 'pull_request', payload: { pull_request: pull, repository: side().repo } } };
        },
      },
    );
    const told = `${model.results().join('\n')}\n${log}`;
    expect(model.results()[0], told).toContain('CONFLICT');
    expect(results, told).toMatchObject({ agent: 'success', push_to_pull_request_branch: 'success' });
    const git = (...args: string[]) => execFileSync('git', args, { cwd: repo.gitDir, encoding: 'utf8' }).trim();
    const { head } = repo.pull(6);
    expect(git('log', '-1', '--format=%P', head), told).toBe(parents.join(' '));
    expect(git('show', `${head}:price.txt`, `${head}:later.txt`)).toBe('both\nlater');
  });

  test("fails with the model's reason when the key is refused", async () => {
    const { results, jobs, fake, log } = await runLock('tools: { github: false }\nsafe-outputs: { add-comment: }', [], {
      acceptedKey: 'another',
    });
    expect(results.agent, log).toBe('failure');
    expect(jobs.agent.summary, log).toMatch(new RegExp(`401|${UNAUTHORIZED}`));
    expect(fake.writes).toEqual([]);
  });

  test('fails, and names a server that cannot start', async () => {
    const { results, jobs, log } = await runLock(
      `tools: { github: false }
mcp-servers: { ledger: { command: sh, args: [-c, "exit 3"] } }
safe-outputs: { add-comment: }`,
      [engine.output('noop', { message: 'Nothing to do.' })],
    );
    expect(results.agent, log).toBe('failure');
    expect(jobs.agent.summary, log).toMatch(/ledger.*Its last lines/s);
  });
});
