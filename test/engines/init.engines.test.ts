/** Each template, from `init` to a live run: the commands that it prints, and the workflow on a runner. */
import { execFile } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { shellCommand } from '../../src/lib/util/shell.js';
import { scratch } from '../support/scratch.js';
import { scriptedModel, type ToolCall } from '../support/scripted-model.js';
import { runNode } from '../support/shipped.js';
import { type RunOptions, runWorkflow } from '../support/workflow-runner.js';
import { RUNTIME } from '../support/workflow-runner-steps.js';
import { DIR, ISSUE, world } from '../workflows/project.js';
import { claude, codex, copilot, KEY, programs, type RealEngine } from './engines.js';
import { FORMS, sh } from './sandboxed.js';

type Repo = Awaited<ReturnType<typeof world>>['repo'];

interface Case {
  name: string;
  engine: RealEngine;
  calls(engine: RealEngine): ToolCall[];
  event(repo: Repo): RunOptions['event'];
  inputs?: object;
  /** What the model is told on that event, and when the run is started by hand. */
  told: [string, string];
  /** What a live run leaves on GitHub. */
  written(repo: Repo): unknown;
  expected: unknown;
}

const TEXT = 'The quantity is ignored, as https://example.org/cart says.';
const INERT = 'The quantity is ignored, as `https://example.org/cart` says.';
const firstLine = ({ body }: { body: string }) => body.split('\n')[0];
const opened = () => ({
  name: 'issues',
  payload: { action: 'opened', issue: { ...ISSUE, author_association: 'MEMBER' } },
});

const CASES: Case[] = [
  {
    name: 'triage',
    engine: claude,
    calls: ({ output }) => [output('add_labels', { labels: ['enhancement'] }), output('add_comment', { body: TEXT })],
    event: opened,
    inputs: { issue: '1' },
    told: [ISSUE.body, 'Triage issue #1.'],
    written: (repo) => [repo.issue(1).labels, firstLine(repo.issue(1).comments.at(-1))],
    expected: [['bug', 'enhancement'], INERT],
  },
  {
    name: 'review',
    engine: codex,
    calls: ({ output }) => [
      output('create_pull_request_review_comment', { path: 'src/cart.js', line: 3, body: 'It may be missing.' }),
      output('submit_pull_request_review', { event: 'COMMENT', body: TEXT }),
    ],
    event(repo) {
      const side = (ref: string) => ({ ref, sha: repo.git.tip(ref), repo: { full_name: 'acme/shop' } });
      const pull = { number: 2, title: 'Count', body: 'Multiplies by it.', head: side('feature'), base: side('main') };
      return { name: 'pull_request', payload: { action: 'opened', pull_request: pull } };
    },
    inputs: { pull_request: '2' },
    told: ['Multiplies by it.', 'Review pull request #2.'],
    written: (repo) => [repo.pull(2).reviews.at(-1).state, firstLine(repo.pull(2).reviews.at(-1))],
    expected: ['COMMENTED', INERT],
  },
  {
    name: 'fix',
    engine: copilot,
    calls: ({ shell, output }) => [
      shell('echo "// Count the quantity." >> src/cart.js'),
      output('create_pull_request', { title: 'Count the quantity', body: TEXT }),
    ],
    event: () => ({
      name: 'issue_comment',
      payload: {
        action: 'created',
        issue: ISSUE,
        comment: { id: 101, body: '/fix Multiply it.', user: { login: 'maintainer' } },
      },
    }),
    inputs: { issue: '1' },
    told: ['Multiply it.', 'Fix issue #1.'],
    written: (repo) => [repo.pull(6).title, firstLine(repo.pull(6))],
    expected: ['[fix] Count the quantity', INERT],
  },
  {
    name: 'report',
    engine: claude,
    calls: ({ shell, output }) => [shell('git log'), output('create_issue', { title: 'Week 7', body: TEXT })],
    event: () => ({ name: 'schedule', payload: {} }),
    told: ['Open the shop', 'Open the shop'],
    written: (repo) => [repo.issue(6).title, firstLine(repo.issue(6))],
    expected: ['[weekly] Week 7', INERT],
  },
  {
    // With Claude, it is the README's workflow as it stands.
    name: 'hand-written',
    engine: claude,
    calls: ({ output }) => [
      { name: 'Read', input: { file_path: 'issue.json' } },
      output('add_labels', { labels: ['enhancement'] }),
      output('add_comment', { body: TEXT }),
    ],
    event: opened,
    inputs: { issue: '1' },
    told: [ISSUE.body, ISSUE.body],
    written: (repo) => [repo.issue(1).labels, firstLine(repo.issue(1).comments.at(-1))],
    expected: [['bug', 'enhancement'], INERT],
  },
];

/** Stands in for GitHub's MCP server, which needs Docker. */
function addDocker(bin: string): string {
  const server = shellCommand([process.execPath, join(import.meta.dirname, 'empty-server.mjs')]);
  writeFileSync(join(bin, 'docker'), `#!/bin/sh\nexec ${server}\n`);
  chmodSync(join(bin, 'docker'), 0o755);
  return bin;
}

describe.each(CASES)('$name with $engine.id', ({ name, engine, calls, event, inputs, told, written, expected }) => {
  /** Runs `init` from the installed package, in a repository with one commit and no remote. */
  async function init() {
    const home = scratch({ 'shop/src/cart.js': 'export {};\n' });
    const cwd = join(home, 'shop');
    sh(cwd, 'git init -q -b main; git add -A; git commit -q -m First');
    const cli = join(await FORMS['installed package'](), 'cli.js');
    const { stdout } = await runNode([cli, 'init', name, '--engine', engine.id, '--runtime', 'acme/tools@v2'], { cwd });
    const printed = (word: string) => new RegExp(`^ {5}(.* ${word} .*)$`, 'm').exec(stdout)?.[1] ?? '';
    const shell = (command: string, env = {}) =>
      promisify(execFile)('bash', ['-c', command], { cwd, env: { PATH: process.env.PATH, HOME: home, ...env } });
    async function goLive() {
      const [, line, file] = /remove line (\d+) of (\S+)/.exec(stdout) ?? [];
      await shell(`sed -i ${line}d ${file}; ${printed('compile')}`);
    }
    const workflow = () => readFileSync(join(cwd, DIR, name + (printed('compile') ? '.lock.yml' : '.yml')), 'utf8');
    return { printed, shell, goLive, workflow };
  }

  /** The secret that `init` names holds the key. The test adds only the scripted model's address. */
  async function onRunner(text: string, secretCommand: string, start: (repo: Repo) => RunOptions['event']) {
    const { fake, repo } = await world();
    const model = await scriptedModel(calls(engine), { key: KEY });
    const workflow = parse(text.replace(/acme\/tools(\S*)@v2/g, RUNTIME.replace('@', '$1@')));
    const { COPILOT_PROVIDER_TYPE: isCopilot, ...variables } = engine.env(model.url);
    const settings = Object.fromEntries(Object.entries(variables).filter(([, value]) => value !== KEY));
    workflow.jobs.agent.env = { ...workflow.jobs.agent.env, ...(isCopilot ? engine.env(model.url) : settings) };
    workflow.jobs.agent.env.HOME = scratch();
    const ended = await runWorkflow(stringify(workflow), {
      fake,
      event: start(repo),
      secrets: { [secretCommand.split(' ').at(-1)]: KEY },
      bin: addDocker(programs(model.url)),
    });
    expect(Object.values(ended.results), ended.log).not.toContain('failure');
    return { ...ended, fake, repo, sent: JSON.stringify(model.requests.map(({ body }) => body)) };
  }

  const byHand = () => ({ name: 'workflow_dispatch', payload: { inputs } });

  test('the run command works as printed', async () => {
    const { printed, shell } = await init();
    const model = await scriptedModel(calls(engine), { key: KEY });
    const { stdout, stderr } = await shell(printed('run'), engine.env(model.url));
    expect(stdout, stderr).toContain(name === 'hand-written' ? 'A first try.' : INERT);
    expect(stdout + stderr).not.toMatch(/warning|rejected|left empty/i);
  });

  test('started by hand, it previews and writes nothing', async () => {
    const { printed, workflow } = await init();
    const { fake, jobs, sent, log } = await onRunner(workflow(), printed('secret'), byHand);
    expect(sent).toContain(told[1]);
    expect((jobs.summary ?? jobs.write).summary, log).toContain(INERT);
    expect(fake.writes).toEqual([]);
  });

  test.each(['its event', 'hand'])('without the line that init names, it writes when started by %s', async (how) => {
    const { printed, workflow, goLive } = await init();
    await goLive();
    const { repo, sent, log } = await onRunner(workflow(), printed('secret'), how === 'hand' ? byHand : event);
    expect(sent).toContain(told[how === 'hand' ? 1 : 0]);
    expect(written(repo), log).toEqual(expected);
  });
});
