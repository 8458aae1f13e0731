import { execFileSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { withBaseSettings } from '../../../src/workflows/runner/base-settings.js';
import { GIT_IDENTITY } from '../../../src/workflows/runner/environment.js';
import type { AgentRequest, AgentResult } from '../../../src/workflows/runner/run-agent.js';
import { scratch } from '../../support/scratch.js';

const git = (cwd: string, ...args: string[]) =>
  execFileSync('git', args, {
    cwd,
    encoding: 'utf8',
    stdio: 'pipe',
    env: { PATH: process.env.PATH, ...GIT_IDENTITY },
  }).trim();

/** A string is a file, `{ link }` a symbolic link, and null a deletion. */
type Files = Record<string, string | { link: string } | null>;

function commit(dir: string, files: Files): string {
  for (const [name, content] of Object.entries(files)) {
    rmSync(join(dir, name), { recursive: true, force: true });
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    if (typeof content === 'string') writeFileSync(join(dir, name), content);
    else if (content) symlinkSync(content.link, join(dir, name));
  }
  git(dir, 'add', '-A');
  git(dir, 'commit', '-m', 'Change');
  return git(dir, 'rev-parse', 'HEAD');
}

const BASE = { 'AGENTS.md': 'base', 'web/CLAUDE.md': 'base', '.claude/settings.json': 'base', 'cart.js': 'base' };

/** Checks out a pull request, and calls `agent` in the place of the run. */
async function onPullRequest(
  files: Files,
  agent: (dir: string, request: AgentRequest) => void,
  { later = {}, shallow = true, reachable = true, event = 'pull_request' } = {},
) {
  const origin = scratch();
  git(origin, 'init', '-b', 'main');
  commit(origin, BASE);
  git(origin, 'switch', '-c', 'topic');
  commit(origin, files);
  git(origin, 'switch', 'main');
  const base = commit(origin, { 'later.txt': 'later', ...later });
  const workspace = scratch();
  git(workspace, 'clone', ...(shallow ? ['--depth=1'] : []), '-b', 'topic', `file://${origin}`, '.');
  if (!reachable) git(workspace, 'remote', 'remove', 'origin');
  const payloads = {
    pull_request: { pull_request: { number: 2, base: { sha: base } } },
    issue_comment: { issue: { number: 2, pull_request: {} } },
    issues: { issue: { number: 1 } },
  };
  const eventFile = join(scratch({ 'event.json': JSON.stringify(payloads[event]) }), 'event.json');
  const hostEnv = {
    PATH: `${workspace}/bin:${process.env.PATH}`,
    GITHUB_EVENT_NAME: event,
    GITHUB_EVENT_PATH: eventFile,
    GITHUB_SHA: event === 'pull_request' ? '' : base,
  };
  const warnings: string[] = [];
  const request = { engine: 'claude', sandbox: true, prompt: 'Work.\n', workspace, dir: scratch(), hostEnv };
  await withBaseSettings(request, { token: 'made-up', warn: (message) => warnings.push(message) }, async (given) => {
    agent(workspace, given);
    return {} as AgentResult;
  });
  return { workspace, warnings };
}

const read = (dir: string, ...names: string[]) =>
  names.map((name) => (existsSync(join(dir, name)) ? readFileSync(join(dir, name), 'utf8') : null));

const NAMES = ['AGENTS.md', 'web/CLAUDE.md', '.mcp.json', '.github/hooks/a.json', 'cart.js'];
const CHANGE = {
  'AGENTS.md': 'author',
  'web/CLAUDE.md': null,
  '.mcp.json': 'author',
  '.github/hooks/a.json': 'author',
  'cart.js': 'author',
};

test.each(['pull_request', 'issue_comment'])(
  "on %s the agent sees the base's settings, which stay out of its commit",
  async (event) => {
    const { workspace, warnings } = await onPullRequest(
      CHANGE,
      (dir, { prompt }) => {
        expect(read(dir, ...NAMES)).toEqual(['base', 'base', null, null, 'author']);
        expect(prompt).toContain('".mcp.json", "AGENTS.md"');
        commit(dir, { 'fix.js': 'agent' });
        expect(git(dir, 'show', '--name-only', '--format=')).toBe('fix.js');
      },
      { event },
    );
    expect(read(workspace, ...NAMES)).toEqual(['author', null, 'author', 'author', 'author']);
    expect([git(workspace, 'status', '--short'), git(workspace, 'ls-files', '-v').match(/^S/m), warnings]).toEqual([
      '',
      null,
      [],
    ]);
  },
);

test('a link in the place of a folder of settings is not followed', async () => {
  const { workspace } = await onPullRequest(
    { '.claude': { link: 'other' }, 'other/settings.json': 'author' },
    (dir) => {
      expect(read(dir, '.claude/settings.json', 'other/settings.json')).toEqual(['base', 'author']);
      expect(git(dir, 'status', '--short')).toBe('');
    },
  );
  expect([lstatSync(join(workspace, '.claude')).isSymbolicLink(), git(workspace, 'status', '--short')]).toEqual([
    true,
    '',
  ]);
});

test.each([
  ['a lock on the index', 'index.lock'],
  ['a link to a private file in the place of the refs', 'packed-refs'],
  ["a link to another checkout's index", 'index'],
])('%s does not fail the run, and nothing behind it is shown or changed', async (_name, file) => {
  const outside = join(scratch({ private: 'made-up-secret\n' }), 'private');
  let before: Buffer | undefined;
  const { warnings } = await onPullRequest(CHANGE, (dir) => {
    if (file === 'index') copyFileSync(join(dir, '.git/index'), outside);
    before = readFileSync(outside);
    rmSync(join(dir, '.git', file), { force: true });
    symlinkSync(outside, join(dir, '.git', file));
  });
  expect(warnings).toEqual([expect.stringMatching(/^The agent left the checkout [\w ,']+\.$/)]);
  expect(readFileSync(outside)).toEqual(before);
});

test("a program that the agent left on the path does not take git's place", async () => {
  const { workspace, warnings } = await onPullRequest(CHANGE, (dir) => {
    mkdirSync(join(dir, 'bin'));
    writeFileSync(join(dir, 'bin/git'), `#!/bin/sh\n: > ${dir}/ran\n`, { mode: 0o755 });
  });
  expect([existsSync(join(workspace, 'ran')), warnings]).toEqual([false, []]);
});

test("a merge of the base's newer instructions works", async () => {
  const { workspace } = await onPullRequest({ '.mcp.json': 'author' }, (dir) => git(dir, 'merge', 'origin/main'), {
    shallow: false,
    later: { 'AGENTS.md': 'newer' },
  });
  expect(read(workspace, 'AGENTS.md', '.mcp.json')).toEqual(['newer', 'author']);
});

test('if the base cannot be fetched, the agent has no settings, and the run says so', async () => {
  const { warnings } = await onPullRequest(
    CHANGE,
    (dir) => expect(read(dir, 'AGENTS.md', '.claude/settings.json', 'cart.js')).toEqual([null, null, 'author']),
    { reachable: false },
  );
  expect(warnings).toEqual([expect.stringContaining('could not be fetched')]);
});

test('a checkout for another event is left alone', async () => {
  await onPullRequest(
    CHANGE,
    (dir, { prompt }) => expect([...read(dir, 'AGENTS.md'), prompt]).toEqual(['author', 'Work.\n']),
    { event: 'issues' },
  );
});
