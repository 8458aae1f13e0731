/** What `run` does before it starts a sandbox. test/engines has the rest. */
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { copyCheckout } from '../../src/workflows/local-run/checkout-copy.js';
import { withEvent } from '../../src/workflows/local-run/event.js';
import { workflowJob } from '../../src/workflows/local-run/workflow-job.js';
import { loadWorkflow } from '../../src/workflows/parse/workflow.js';
import { scratch } from '../support/scratch.js';
import { runCli } from '../support/shipped.js';
import { markdown } from './project.js';
import { standIns } from './runner/stand-ins.js';

describe('the copy', () => {
  const env = { PATH: process.env.PATH };
  const sh = (cwd: string, script: string) =>
    execFileSync(
      'sh',
      [
        '-ec',
        `git() { command git -c user.name=test -c user.email=test@example.com -c protocol.file.allow=always "$@"; }\n${script}`,
      ],
      { cwd, env, encoding: 'utf8', stdio: 'pipe' },
    );
  const FIRST =
    'git init -q -b main shop; cd shop; mkdir src .github; echo .env > .gitignore; for f in src/a gone .github/w.md; do echo 1 > $f; done; git add -A; git commit -qm First';

  function copied(script: string, folder = 'shop') {
    const top = scratch();
    sh(top, `${FIRST}\n${script}`);
    const [source, target] = [join(top, folder), join(top, 'copy')];
    const copy = copyCheckout(source, target, { env, inputs: [join(source, '.github')] });
    return { ...copy, target, git: (args: string) => sh(target, `git ${args}`) };
  }

  test("has the edits, but not the ignored files, the remote's address or the workflow's own edits as changes", () => {
    const { git, edited, target } =
      copied(`git remote add origin https://token@example.com/shop; echo 2 > src/a; rm gone
      echo 2 > .github/w.md; touch '.github/[new].md' 'new file' .env; ln -s src/a link`);
    expect(git('status --porcelain --branch')).toBe('## main\n D gone\n M src/a\n?? link\n?? "new file"\n');
    expect(edited.toSorted()).toEqual(['gone', 'link', 'new file', 'src/a']);
    expect(readFileSync(join(target, '.github/w.md'), 'utf8')).toBe('2\n');
    expect([existsSync(join(target, '.env')), git('remote')]).toEqual([false, '']);
  });

  test.each([
    ['a linked worktree', 'git worktree add -q --detach ../other', 'other'],
    ['a shallow clone', 'git commit -q --amend --no-edit; git clone -q --depth 1 "file://$PWD" ../other', 'other'],
    ['a sparse checkout', 'git sparse-checkout set .github', 'shop'],
    [
      'a checkout with a submodule',
      'git clone -q . ../lib; git submodule -q add "$PWD/../lib" lib; git commit -q --amend --no-edit',
      'shop',
    ],
  ])('of %s is clean, and has the history', (_name, script, folder) => {
    const { git, edited } = copied(script, folder);
    expect([git('status --porcelain'), git('log --format=%s'), edited]).toEqual(['', 'First\n', []]);
  });

  test('of a repository with no commit has its files', () => {
    expect(copied('git init -q ../new; touch ../new/a', 'new').git('status --porcelain')).toBe('?? a\n');
  });

  test('of a plain folder has its files, unless it is the home', () => {
    const [source, project, home] = [scratch({ a: '' }), scratch(), scratch()];
    copyCheckout(source, project, { env, inputs: [] });
    copyCheckout(source, home, { env: { ...env, HOME: source }, inputs: [] });
    expect([readdirSync(project), readdirSync(home)]).toEqual([['a'], []]);
  });
});

describe("a workflow's job", () => {
  function job(frontmatter: string, body = 'Work.\n', given: Record<string, string> = {}, payload?: object) {
    const dir = scratch({ 'triage.md': markdown(frontmatter, body), 'event.json': JSON.stringify(payload ?? {}) });
    const workflow = loadWorkflow(join(dir, 'triage.md'));
    const machine = { PATH: '/nowhere', ...given, ...(payload && { GITHUB_EVENT_PATH: 'event.json' }) };
    const event = withEvent(machine, dir, Object.keys(workflow.triggers.events));
    return { ...workflowJob(workflow, event.env, event.payload, dir), env: event.env };
  }

  test("the prompt has the event's values, and its text is sanitized", () => {
    const payload = { issue: { number: 7 }, comment: { body: 'Ask @someone' }, repository: { full_name: 'acme/shop' } };
    const body = '${{ github.repository }}#${{ github.event.issue.number }}: ${{ needs.activation.outputs.text }}\n';
    const { task, env } = job('on: issue_comment', body, {}, payload);
    expect(task.prompt).toContain('acme/shop#7: Ask `@someone`\n');
    expect(env.GITHUB_EVENT_NAME).toBe('issue_comment');
  });

  test('with no event, inputs have their defaults, and what is empty is named', () => {
    const on = 'on: { workflow_dispatch: { inputs: { topic: { default: totals } } } }';
    const { task, notes } = job(on, '${{ inputs.topic }} ${{ github.event.issue.number }}.\n');
    expect(task.prompt).toMatch(/^totals \.\n/);
    expect(notes).toContain(
      '${{ github.event.issue.number }} is left empty. Pass --event FILE, with a payload that has it.',
    );
  });

  test("the user's token goes to GitHub's server, which may only read, and not to the agent", () => {
    const frontmatter = `strict: false
permissions: { issues: write }
env: { GH_TOKEN: "\${{ github.token }}", A: "\${{ secrets.GITHUB_TOKEN }}", B: "\${{ secrets.tracker_key }}" }`;
    const { task, notes } = job(frontmatter, undefined, {
      ...standIns({ docker: '' }),
      GITHUB_TOKEN: 'mine',
      TRACKER_KEY: 'key',
    });
    expect(task.env).toEqual({ GH_TOKEN: '', A: '', B: 'key' });
    expect(task.servers?.github).toMatchObject({
      args: expect.arrayContaining(['GITHUB_READ_ONLY']),
      env: { GITHUB_PERSONAL_ACCESS_TOKEN: 'mine', GITHUB_READ_ONLY: '1' },
    });
    expect(notes).toContain('Secrets from your environment: TRACKER_KEY.');
  });

  test("the user's token goes to the proxy of gh, and not to a script", () => {
    const frontmatter = `tools: { github: { mode: gh-proxy } }
mcp-scripts: { list: { description: Lists., run: gh issue list, env: { GH_TOKEN: "\${{ github.token }}" } } }`;
    const { task, notes } = job(frontmatter, undefined, { GITHUB_TOKEN: 'mine' });
    expect([task.ghToken, task.servers?.mcpscripts.scripts.list.env]).toEqual(['mine', { GH_TOKEN: '' }]);
    expect(notes).toContain('The agent can run these scripts on this machine, outside the sandbox: list.');
  });

  test("without Docker, GitHub's server is left out, unless the workflow asks for it", () => {
    expect(job('').task.servers).toEqual({});
    expect(() => job('tools: { github: { toolsets: [issues] } }', undefined, { GITHUB_TOKEN: 'mine' })).toThrow(
      'The tool "github" needs the program "docker".',
    );
  });

  test('the policy is filled in, and holds no token', () => {
    const policy =
      'safe-outputs:\n  github-token: ${{ secrets.BOT }}\n  create-issue: { title-prefix: "${{ vars.PREFIX }}" }';
    const filled = job(policy, undefined, { PREFIX: '[x] ', BOT: 'bot' });
    expect(filled).toMatchObject({ secrets: [] });
    expect([...filled.policy.variables.values()]).toEqual(['[x] ']);
    expect(filled.policy.block).toEqual({ 'create-issue': { 'title-prefix': '[x] ' } });
  });

  test('the sandbox stays on, and what only a runner can do is named', () => {
    const { task, notes } = job(
      'sandbox: false\ntools: { github: false }\npost-steps: [{ run: make }]\nservices: { db: { image: postgres } }',
    );
    expect(task.sandbox).toBe(true);
    expect(notes).toEqual([
      'Skipped "post-steps", which only a runner can do: "make".',
      'Skipped "services", which only a runner can do: db.',
      '"sandbox: false" holds only on a runner. Here the agent is always in the sandbox.',
    ]);
  });
});

test.each([
  ['', 'Name one Markdown workflow'],
  ['-- echo hello', 'give a policy and a command'],
  ['triage.md --allow-host example.com', 'A workflow has "network" and "env"'],
  ['--config policy.yml', '--config goes with a command'],
  ['--config policy.yml --allow-host a/b -- true', '--allow-host must be a host'],
  ['--config policy.yml --env UNSET -- true', '--env names "UNSET", which is not set.'],
  ['--config policy.yml --dir . -- true', 'Give --dir a new or empty folder.'],
  ['--config policy.yml -- no-such-program', 'The program "no-such-program" was not found.'],
])('run %s is a wrong call', async (args, message) => {
  const [cwd, TMPDIR] = [scratch({ 'policy.yml': 'create-issue:', 'triage.md': markdown() }), scratch()];
  const ended = await runCli(['run', ...args.split(' ').filter(Boolean)], { cwd, env: { TMPDIR } });
  expect(ended).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(readdirSync(TMPDIR)).toEqual([]);
});
