import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Environment } from '../../../lib/run-context/environment.js';
import { UsageError } from '../../../lib/util/errors.js';
import { excerpt } from '../../../lib/util/text.js';
import { findProgram, isProgram } from './paths.js';

/** Absolute paths. On macOS, the system's own sandbox does the work of the optional ones. */
export type Programs = {
  readonly bash: string;
  readonly javaAgent: string;
  readonly bwrap?: string;
  readonly socat?: string;
  readonly rg?: string;
  readonly seccomp?: string;
};

/** The package of each program, by the name that Debian, Ubuntu and Fedora share. */
const PACKAGES = { bash: 'bash', bwrap: 'bubblewrap', socat: 'socat', rg: 'ripgrep' };
const APPARMOR_LIMIT = 'kernel.apparmor_restrict_unprivileged_userns';

/** A file of the sandbox library that is not JavaScript. scripts/build.ts copies these beside the bundle. */
function vendorFile(name: string): string {
  const here = import.meta.url;
  const inBundle = /\/chunks\/[^/]+$/.test(here) ? '../vendor' : 'vendor';
  const folder = here.endsWith('.ts') ? '../../../../node_modules/@anthropic-ai/sandbox-runtime/vendor' : inBundle;
  const file = join(fileURLToPath(new URL(folder, here)), name);
  if (name.endsWith('.jar') ? existsSync(file) : isProgram(file)) return file;
  throw new UsageError(`The sandbox needs ${file}, which is missing or not executable. Install safe-outputs again.`);
}

function missingPackages(searchPath: string | undefined): string[] {
  return Object.entries(PACKAGES).flatMap(([program, name]) => (findProgram(program, searchPath) ? [] : [name]));
}

export function requirePrograms(searchPath: string | undefined): Programs {
  const { platform, arch } = process;
  if (platform !== 'darwin' && !(platform === 'linux' && ['x64', 'arm64'].includes(arch))) {
    throw new UsageError(
      `The sandbox needs macOS, or Linux on x64 or arm64, and this is ${platform} on ${arch}. On Windows, use WSL 2.`,
    );
  }
  const [bash = '/bin/bash', bwrap, socat, rg] = Object.keys(PACKAGES).map((name) => findProgram(name, searchPath));
  const javaAgent = vendorFile('java-proxy-agent/srt-proxy-agent.jar');
  if (platform === 'darwin') return { bash, javaAgent };
  const missing = missingPackages(searchPath);
  if (missing.length > 0) {
    throw new UsageError(
      `The sandbox needs ${missing.join(', ')}. On Debian or Ubuntu, run "sudo apt-get install ${missing.join(' ')}".`,
    );
  }
  return { bash, javaAgent, bwrap, socat, rg, seccomp: vendorFile(`seccomp/${arch}/apply-seccomp`) };
}

/** Whether this is a machine of GitHub's that is thrown away after the job. No other machine is ever changed. */
export function isHostedUbuntu(env: Environment): boolean {
  return env.RUNNER_ENVIRONMENT === 'github-hosted' && /^ubuntu/.test(env.ImageOS ?? '');
}

function run([program = '', ...args]: readonly string[], env: Environment): { ok: boolean; output: string } {
  const result = spawnSync(program, args, { env: { PATH: env.PATH }, encoding: 'utf8', timeout: 300_000 });
  const lastLines = (result.error?.message ?? (result.stderr || result.stdout)).trim().split('\n').slice(-3);
  return { ok: result.status === 0, output: excerpt(lastLines.join(' '), 400) };
}

function asRoot(command: readonly string[], env: Environment): void {
  const { ok, output } = run(['sudo', '-n', ...command], env);
  if (!ok)
    throw new UsageError(`The sandbox could not be set up, because "sudo ${command.join(' ')}" failed: ${output}`);
}

function installPackages(names: readonly string[], env: Environment): void {
  const install = [
    'apt-get',
    'install',
    '-y',
    '-q',
    '--no-install-recommends',
    '-o',
    'DPkg::Lock::Timeout=120',
    ...names,
  ];
  // The image's package lists are usually new enough, and updating them takes longer than the installation.
  if (run(['sudo', '-n', ...install], env).ok) return;
  asRoot(['apt-get', 'update', '-q'], env);
  asRoot(install, env);
}

/** Makes the same namespaces as a real start does. Returns the error, if there is one. */
function tryNamespaces({ bwrap, seccomp, bash }: Programs, env: Environment): string | undefined {
  if (!bwrap || !seccomp) return undefined;
  const isolate = '--unshare-user --unshare-net --unshare-pid --ro-bind / / --dev /dev --proc /proc'.split(' ');
  const { ok, output } = run([bwrap, ...isolate, '--', seccomp, bash, '--norc', '-c', ':'], env);
  return ok ? undefined : output;
}

/**
 * Throws an error that says what to install or change, unless a sandbox can start here.
 * @param install lets it make those changes itself, with sudo. See `isHostedUbuntu`.
 */
export async function ensureSandbox({ install, env }: { install: boolean; env: Environment }): Promise<void> {
  const missing = install ? missingPackages(env.PATH) : [];
  if (missing.length > 0) installPackages(missing, env);
  const programs = requirePrograms(env.PATH);
  let problem = tryNamespaces(programs, env);
  if (problem === undefined) return;

  const isLimited = (): boolean =>
    run(['sysctl', '-n', APPARMOR_LIMIT], { PATH: `${env.PATH}:/usr/sbin:/sbin` }).output === '1';
  if (install && isLimited()) {
    asRoot(['sysctl', '-w', `${APPARMOR_LIMIT}=0`], env);
    problem = tryNamespaces(programs, env);
    if (problem === undefined) return;
  }
  const fix = isLimited()
    ? `AppArmor restricts them on this machine. Run "sudo sysctl -w ${APPARMOR_LIMIT}=0".`
    : 'Allow unprivileged user namespaces. Most containers forbid them, so run outside the container, or make it privileged.';
  throw new UsageError(`The sandbox cannot make its namespaces (${problem}). ${fix}`);
}
