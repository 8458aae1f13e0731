import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { onTestFinished } from 'vitest';
import { runCli } from '../../../src/entry/commands/all-commands.js';
import { type FakeOptions, type Run, seedWorld, startFakeGitHub } from '../../support/fake-github/index.js';
import { jsonl, scratch } from '../../support/scratch.js';

export const WORKFLOW_FILE = '.github/workflows/triage.yml';
export const RUN_URL = 'https://github.com/acme/shop/actions/runs/500';
export const ISSUE = { type: 'create-issue', title: 'Round once', body: 'Each line is rounded.' };
export const COMMENT = { type: 'add-comment', body: 'Thanks for the report.' };

/** A workflow with a policy in its `env`. */
export function workflowWith(policy: object, env = {}): string {
  const config = JSON.stringify({ 'write-interval-ms': 0, ...policy });
  return JSON.stringify({ name: 'Triage', on: 'issues', env: { SAFE_OUTPUTS_CONFIG: config, ...env } });
}

/** A git repository with these files and remotes. */
export function clone(files = {}, remotes: Record<string, string> = { origin: 'git@github.com:acme/shop.git' }) {
  const dir = scratch(files);
  execFileSync('git', ['init', '--quiet', dir]);
  for (const [name, url] of Object.entries(remotes)) execFileSync('git', ['remote', 'add', name, url], { cwd: dir });
  return dir;
}

/** A `PATH` on which `gh` is a stand-in that has signed in to these hosts. Like the real one, it prefers a variable. */
export function standInGh(tokens: Record<string, string> = {}) {
  const cases = Object.entries(tokens).map(([host, token]) => `"auth token --hostname=${host}") echo ${token};;`);
  const script = [
    '#!/bin/sh',
    'echo "$*" >> "$0.calls"',
    'if [ -n "$GH_TOKEN$GH_ENTERPRISE_TOKEN" ]; then echo "$GH_TOKEN$GH_ENTERPRISE_TOKEN"; exit; fi',
    `case "$*" in ${cases.join(' ')} *) exit 1;; esac`,
  ];
  const dir = scratch({ gh: script.join('\n') });
  chmodSync(join(dir, 'gh'), 0o755);
  const log = join(dir, 'gh.calls');
  return {
    PATH: `${dir}${delimiter}${process.env.PATH}`,
    calls: () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []),
  };
}

/** A folder's files, as upload-artifact would pack them. */
export function filesIn(dir: string): Record<string, Uint8Array> {
  const names = readdirSync(dir, { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => statSync(join(dir, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(dir, name))]));
}

export function manifest(event: object): Record<string, string> {
  return { 'manifest.json': JSON.stringify({ version: 1, lines: [], event }) };
}

interface Call {
  env?: Record<string, string | undefined>;
  cwd?: string;
  input?: string | Uint8Array;
  isTTY?: boolean;
  signal?: AbortSignal;
}

/** The standard world with a Triage workflow, and the command line of a maintainer who has a token for it. */
export async function laptop(options?: FakeOptions) {
  const fake = await startFakeGitHub(options);
  onTestFinished(() => fake.close());
  const repo = seedWorld(fake);
  repo.addWorkflow({ file: 'triage.yml', name: 'Triage' });
  const gh = standInGh();
  const token = fake.token({ login: 'maintainer' });
  const env = { PATH: gh.PATH, GITHUB_API_URL: fake.url, GITHUB_TOKEN: token, GITHUB_REPOSITORY: 'acme/shop' };
  const home = scratch({ [WORKFLOW_FILE]: workflowWith({ 'create-issue': { max: 2 }, 'add-comment': {} }) });

  /** A run with a recording of these items, or with no artifact. */
  function addRun(seed: Partial<Run>, items?: object[], files = {}) {
    const run = repo.addRun({ workflow: 'triage.yml', ...seed });
    if (items) repo.addArtifact(run.id, { files: { 'outputs.jsonl': jsonl(...items), ...files } });
    return run;
  }

  async function cli(args: string[], { cwd = home, input = '', isTTY, signal, ...call }: Call = {}) {
    const printed = { stdout: '', stderr: '' };
    const [stdout, stderr] = (['stdout', 'stderr'] as const).map((name) =>
      Object.assign(
        new Writable({
          write(chunk, _encoding, done) {
            printed[name] += chunk;
            done();
          },
        }),
        { isTTY },
      ),
    );
    let failed = 0;
    const code = await runCli(args, {
      env: { ...env, ...call.env },
      cwd,
      stdin: Readable.from([Buffer.from(input)]),
      stdout,
      stderr,
      interruption: () => signal ?? new AbortController().signal,
      fail() {
        failed = 1;
      },
    });
    return { code: code || failed, ...printed };
  }

  async function json(args: string[], call?: Call) {
    const ended = await cli([...args, '--json'], call);
    return { ...ended, ...JSON.parse(ended.stdout) };
  }
  return { fake, repo, gh, token, env, addRun, cli, json };
}
