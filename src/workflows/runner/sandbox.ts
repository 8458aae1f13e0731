import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { SandboxRuntimeConfig } from '@anthropic-ai/sandbox-runtime';
import { messageOf, UsageError } from '../../lib/util/errors.js';
import { shellWord } from '../../lib/util/shell.js';
import { excerpt } from '../../lib/util/text.js';
import { type Ended, type Launch, runProcessTree } from './process-tree.js';
import { type FileLimits, fileRules } from './sandbox/file-rules.js';
import { type GitGuard, guardGit, STORED_TOKEN } from './sandbox/git-guard.js';
import { forwardPorts, type NetworkLimits, networkRules, refusedHostIn } from './sandbox/network-rules.js';
import { searchPathOutside } from './sandbox/paths.js';
import { type Programs, requirePrograms } from './sandbox/requirements.js';

export type { Ended, Launch } from './process-tree.js';
export { installationOf, privatePaths } from './sandbox/private-paths.js';
export { ensureSandbox, isHostedUbuntu } from './sandbox/requirements.js';

export interface Limits extends NetworkLimits, FileLimits {
  /** Folders that an agent has written to, besides the writable ones. No program in them runs outside the sandbox. */
  readonly untrusted?: readonly string[];
}

type Manager = typeof import('@anthropic-ai/sandbox-runtime').SandboxManager;

/** The agent chooses these names, and a summary lists them. */
const MAX_REFUSED_HOSTS = 100;
const OWN_LOOPBACK = 'localhost,127.0.0.1,::1';

/** The library keeps its proxy and its rules in module variables. */
let isRunning = false;

export async function runUnsandboxed(launch: Launch): Promise<Ended> {
  return { ...(await runProcessTree(launch)), refusedHosts: [] };
}

function cannotStart(reason: string): UsageError {
  return new UsageError(`The sandbox could not start, so the agent did not run: ${excerpt(reason, 600)}`);
}

/** The library's signal handlers would close the proxy under a running agent, and outlive the sandbox. */
async function initialize(manager: Manager, config: SandboxRuntimeConfig): Promise<void> {
  const ours = (['SIGINT', 'SIGTERM'] as const).map((name) => ({ name, listeners: process.listeners(name) }));
  try {
    await manager.initialize(config);
  } finally {
    for (const { name, listeners } of ours) {
      for (const added of process.listeners(name).filter((one) => !listeners.includes(one))) process.off(name, added);
    }
  }
  // The library only warns when a protection is missing.
  const { warnings } = manager.checkDependencies();
  if (warnings.length > 0) throw new Error(warnings.join('; '));
}

/** What runs first inside. Its line on file descriptor 3 tells a failed sandbox from a failed command. */
function startScript({ command, cwd, env }: Launch, forwarding: readonly string[]): string {
  // The library overwrites these. It would also send private addresses past the proxy, where there is no route.
  const own = ['TMPDIR', 'GIT_SSH_COMMAND'].flatMap((name) => (env[name] ? [`${name}=${shellWord(env[name])}`] : []));
  return [
    'set -e',
    ...forwarding,
    `export NO_PROXY=${OWN_LOOPBACK} no_proxy=${OWN_LOOPBACK} NODE_USE_ENV_PROXY=1 ${own.join(' ')}`,
    `cd ${shellWord(cwd)}`,
    'echo >&3',
    `exec -- ${command.map(shellWord).join(' ')} 3>&-`,
  ].join('\n');
}

/** The library mounts placeholders such as `.bashrc` into the current folder, where `git add` would find them. */
async function inEmptyFolder<T>(work: () => Promise<T>): Promise<T> {
  const [before, empty] = [process.cwd(), mkdtempSync(join(tmpdir(), 'safe-outputs-'))];
  process.chdir(empty);
  try {
    return await work();
  } finally {
    process.chdir(before);
    rmSync(empty, { recursive: true, force: true });
  }
}

/** The library runs `which` from this process's own search path. */
async function withoutProgramsOf<T>(folders: readonly string[], work: () => Promise<T>): Promise<T> {
  // biome-ignore lint/style/noProcessEnv: the library cannot be given an environment.
  const own = process.env;
  const before = own.PATH ?? '';
  own.PATH = searchPathOutside(folders, before);
  try {
    return await work();
  } finally {
    own.PATH = before;
  }
}

/** Root may write the kernel's settings even without capabilities, and the library has no rule that reaches /proc. */
function withReadOnlyKernelSettings(line: string): string {
  const mount = ' --proc /proc ';
  if (!line.includes(mount)) throw new Error('the library did not mount /proc.');
  return line.replace(mount, `${mount}--ro-bind /proc/sys /proc/sys `);
}

async function wrap(
  manager: Manager,
  launch: Launch,
  given: Limits,
  git: GitGuard,
  programs: Programs,
): Promise<string> {
  const limits = {
    ...given,
    writable: [...given.writable, ...git.writable],
    readOnly: [...given.readOnly, ...git.readOnly],
  };
  const { ports, ...network } = networkRules(limits);
  const { bash, bwrap, socat, rg, seccomp, javaAgent } = programs;
  const visible = [...limits.visible, ...Object.values(programs)];
  await initialize(manager, {
    network: { ...network, strictAllowlist: true, allowLocalBinding: true },
    filesystem: fileRules({ ...limits, visible }),
    // The agent reads a copy with a stand-in, which the proxy swaps for the token towards no host.
    credentials: {
      files: git.withTokens.map((path) => ({ path, mode: 'mask', extract: STORED_TOKEN, injectHosts: [] })),
    },
    bwrapPath: bwrap,
    socatPath: socat,
    javaAgentJarPath: javaAgent,
    ...(rg && { ripgrep: { command: rg } }),
    ...(seccomp && { seccomp: { applyPath: seccomp } }),
  });
  // The way to the proxy is a socket in the temporary folder, which may be hidden.
  const socket = manager.getLinuxHttpSocketPath();
  const filesystem = fileRules({ ...limits, visible: socket ? [...visible, socket] : visible });
  const forwarding = socat ? forwardPorts(ports, socat, manager.getProxyAuthToken() ?? '') : [];
  const script = startScript(launch, forwarding);
  const line = await inEmptyFolder(() =>
    manager.wrapWithSandbox(script, bash, { filesystem }, undefined, { commandId: 'agent' }),
  );
  return bwrap && process.geteuid?.() === 0 ? withReadOnlyKernelSettings(line) : line;
}

async function runWrapped(line: string, bash: string, launch: Launch): Promise<Omit<Ended, 'refusedHosts'>> {
  let isReady = false;
  let firstErrors = '';
  const wrapped: Launch = {
    ...launch,
    // With `exec`, bubblewrap is our own child, and ends everything inside even if we are killed.
    // Node.js gives a child sockets, on which a script's `> /dev/stderr` fails, so `cat` puts pipes in between.
    command: [bash, '-c', `exec < <(command -p cat) > >(command -p cat) 2> >(command -p cat >&2)\nexec ${line}`],
    // At level 0, bash takes the socket on its standard input for a remote login, and reads its startup files.
    env: { ...launch.env, SHLVL: '1' },
    onOutput(chunk, stream) {
      if (!isReady && stream === 'stderr' && firstErrors.length < 2000) firstErrors += chunk.toString();
      launch.onOutput(chunk, stream);
    },
  };
  const ended = await runProcessTree(wrapped, {
    onReady() {
      isReady = true;
    },
  });
  if (!isReady && !ended.endedBy) throw cannotStart(firstErrors || `it ended with exit code ${ended.exitCode}.`);
  return ended;
}

/**
 * Runs a command that can reach only the allowed hosts and ports, and can write only to the writable paths, less the
 * hooks and configuration of each git repository in them. It throws if any protection is missing.
 */
export async function runInSandbox(launch: Launch, limits: Limits): Promise<Ended> {
  // The checkout may be a stranger's, and must not supply the programs that confine it.
  const untrusted = [...limits.writable, ...(limits.untrusted ?? [])];
  const path = searchPathOutside(untrusted, launch.env.PATH);
  const programs = requirePrograms(path);
  const { SandboxManager: manager } = await import('@anthropic-ai/sandbox-runtime/dist/sandbox/sandbox-manager.js');
  if (isRunning) throw new Error('One process can run only one sandbox at a time.');
  const git = guardGit(realpathSync(launch.cwd), limits.writable, path);
  isRunning = true;

  const refused = new Set<string>();
  const store = manager.getSandboxViolationStore();
  store.clear();
  const unsubscribe = store.subscribe((violations) => {
    const host = refusedHostIn(violations.at(-1)?.line ?? '');
    if (host && refused.size < MAX_REFUSED_HOSTS) refused.add(host);
  });
  try {
    const line = await withoutProgramsOf(untrusted, () => wrap(manager, launch, limits, git, programs)).catch(
      (error: unknown) => {
        throw cannotStart(messageOf(error));
      },
    );
    return { ...(await runWrapped(line, programs.bash, launch)), refusedHosts: [...refused] };
  } finally {
    unsubscribe();
    git.restore();
    await manager.reset();
    isRunning = false;
  }
}
