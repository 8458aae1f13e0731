/** Every program here is a stand-in, so nothing is installed and no setting of the machine is touched. */
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fileRules } from '../../../src/workflows/runner/sandbox/file-rules.js';
import { ensureSandbox, isHostedUbuntu, privatePaths, runUnsandboxed } from '../../../src/workflows/runner/sandbox.js';
import { scratch } from '../../support/scratch.js';
import { standIns } from './stand-ins.js';

describe.runIf(process.platform === 'linux')('on Ubuntu 24.04', () => {
  /** Its package lists are out of date, and bubblewrap fails until AppArmor's limit is lifted. */
  function machine(programs: Record<string, string> = {}) {
    const env = standIns({
      bash: '',
      'bwrap.deb': 'test -e $BIN/lifted || { echo "bwrap: loopback: Failed RTM_NEWADDR" >&2; exit 1; }',
      sysctl: 'if test -e $BIN/lifted; then echo 0; else echo 1; fi',
      sudo: `echo "$*" >> $BIN/calls
        case "$*" in
          *update*) : > $BIN/updated;;
          *install*) test -e $BIN/updated && for one in bwrap socat rg; do /bin/cp $BIN/bwrap.deb $BIN/$one; done;;
          *sysctl*) : > $BIN/lifted;;
        esac`,
      ...programs,
    });
    const file = join(env.PATH, 'calls');
    return { env, calls: () => (existsSync(file) ? readFileSync(file, 'utf8').trim().split('\n') : []) };
  }

  test('a hosted runner gets what it lacks, once', async () => {
    const { env, calls } = machine({ rg: '' });
    await ensureSandbox({ install: true, env });
    await ensureSandbox({ install: true, env });
    const install = expect.stringMatching(/^-n apt-get install -y .*=120 bubblewrap socat$/);
    expect(calls()).toEqual([
      install,
      '-n apt-get update -q',
      install,
      '-n sysctl -w kernel.apparmor_restrict_unprivileged_userns=0',
    ]);
  });

  test.each([
    [{}, 'run "sudo apt-get install bubblewrap socat ripgrep"'],
    [
      { bwrap: 'exec $BIN/bwrap.deb', socat: '', rg: '' },
      /Failed RTM_NEWADDR.*"sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0"/,
    ],
    [{ bwrap: 'exec $BIN/bwrap.deb', socat: '', rg: '', sysctl: 'exit 1' }, 'Allow unprivileged user namespaces'],
  ])('any other machine is told what to change, and is left alone (%#)', async (programs, advice) => {
    const { env, calls } = machine(programs);
    await expect(ensureSandbox({ install: false, env })).rejects.toThrow(advice);
    expect(calls()).toEqual([]);
  });

  test('a failed installation is an error', async () => {
    const { env } = machine({ sudo: 'echo "sudo: a password is required" >&2; exit 1' });
    await expect(ensureSandbox({ install: true, env })).rejects.toThrow(
      '"sudo apt-get update -q" failed: sudo: a password',
    );
  });
});

test("only GitHub's own Ubuntu counts as hosted", () => {
  const hosted = (RUNNER_ENVIRONMENT: string, ImageOS: string) => isHostedUbuntu({ RUNNER_ENVIRONMENT, ImageOS });
  expect([
    hosted('github-hosted', 'ubuntu24'),
    hosted('self-hosted', 'ubuntu24'),
    hosted('github-hosted', 'macos15'),
  ]).toEqual([true, false, false]);
});

test('programs in the home stay visible, and the credentials beside them do not', () => {
  const files = [
    '.cargo/bin/cargo',
    '.cargo/credentials.toml',
    '.rustup/settings.toml',
    '.local/bin/x',
    '.local/share/keyrings/k',
    'tools/node_modules/cli/main.js',
  ];
  const HOME = scratch(Object.fromEntries(files.map((name) => [name, ''])));
  symlinkSync(join(HOME, 'tools/node_modules/cli/main.js'), join(HOME, '.local/bin/cli'));
  const { hidden, visible, env } = privatePaths({ HOME, PATH: `${HOME}:${HOME}/.cargo/bin:${HOME}/.local/bin` });
  expect(hidden).toContain(HOME);
  expect(visible.filter((path) => path.startsWith(HOME)).map((path) => path.slice(HOME.length + 1))).toEqual([
    '.cargo/bin',
    '.local/bin',
    'tools/node_modules',
    '.rustup',
  ]);
  expect(env).toEqual({ RUSTUP_HOME: join(HOME, '.rustup') });
});

test('a visible folder does not cover a writable one inside it', () => {
  const top = scratch({ 'run/policy.json': '', 'run/agent/log': '' });
  const rules = fileRules({ hidden: [top], visible: [`${top}/run`], writable: [`${top}/run/agent`], readOnly: [] });
  expect(rules.allowRead).toEqual([`${top}/run/policy.json`]);
});

test.runIf(process.platform === 'linux')('with no sandbox, a signal also ends a process in another group', async () => {
  const controller = new AbortController();
  let output = '';
  const child =
    "process.on('SIGTERM', () => { console.log('ended'); process.exit() }); console.log('up'); setInterval(() => {}, 1000)";
  const parent = `process.on('SIGTERM', () => {}); child_process.spawn(process.execPath, ['-e', ${JSON.stringify(child)}], { detached: true, stdio: 'inherit' })`;
  const ended = await runUnsandboxed({
    ...{ command: [process.execPath, '-e', parent], cwd: scratch(), env: {}, signal: controller.signal },
    onOutput(chunk) {
      output += chunk;
      controller.abort();
    },
  });
  expect({ ...ended, output }).toEqual({ exitCode: null, endedBy: 'signal', refusedHosts: [], output: 'up\nended\n' });
});
