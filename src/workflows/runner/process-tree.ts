import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf, UsageError } from '../../lib/util/errors.js';
import { quote } from '../../lib/util/text.js';

export interface Launch {
  readonly command: readonly string[];
  readonly cwd: string;
  /** The whole environment. Nothing is inherited. */
  readonly env: Readonly<Record<string, string>>;
  readonly stdin?: string;
  readonly timeoutMs?: number;
  readonly signal?: AbortSignal;
  onOutput(chunk: Buffer, stream: 'stdout' | 'stderr'): void;
}

export interface Ended {
  /** As a shell reports it. It is null if we ended the command. */
  readonly exitCode: number | null;
  readonly endedBy?: 'timeout' | 'signal';
  /** Each has its port, unless that is the usual one of HTTP or HTTPS. */
  readonly refusedHosts: string[];
}

const GRACE_MS = 2000;
const MAX_TIMER_MS = 2 ** 31 - 1;

/** Only Linux lists them. Elsewhere, the process group has to do. */
function descendantsOf(pid: number): number[] {
  try {
    const lists = readdirSync(`/proc/${pid}/task`).map((task) => readFileSync(`/proc/${pid}/task/${task}/children`));
    const children = (lists.join(' ').match(/\d+/g) ?? []).map(Number);
    return children.flatMap((child) => [child, ...descendantsOf(child)]);
  } catch {
    return [];
  }
}

/** Engines start each shell command in a process group of its own, so any of these may lead one. */
function signalAll(pids: readonly number[], signal: NodeJS.Signals): void {
  for (const target of pids.flatMap((pid) => [-pid, pid])) {
    try {
      process.kill(target, signal);
    } catch {
      // It has ended, or leads no group.
    }
  }
}

/** A command that ends its own processes when it exits. */
interface Wrapper {
  /** Called when it writes to file descriptor 3. */
  onReady(): void;
}

/** Runs a command to its end, and then ends whatever it left running. */
export async function runProcessTree(launch: Launch, wrapper?: Wrapper): Promise<Omit<Ended, 'refusedHosts'>> {
  const { command, cwd, env, signal, timeoutMs } = launch;
  if (signal?.aborted) return { exitCode: null, endedBy: 'signal' };
  const [program = '', ...args] = command;
  const stdio = Array<'pipe'>(wrapper ? 4 : 3).fill('pipe');
  const child = spawn(program, args, { cwd, env, stdio, detached: process.platform !== 'win32' });
  child.stdout?.on('data', (chunk: Buffer) => launch.onOutput(chunk, 'stdout'));
  child.stderr?.on('data', (chunk: Buffer) => launch.onOutput(chunk, 'stderr'));
  child.stdio[3]?.on('data', () => wrapper?.onReady());
  // A command need not read its input.
  child.stdin?.on('error', () => {}).end(launch.stdin);
  const closed = new Promise((resolve) => child.once('close', resolve));

  const tree = child.pid ? [child.pid] : [];
  const signalTree = (name: NodeJS.Signals): void => {
    tree.push(...tree.flatMap(descendantsOf));
    signalAll([...new Set(tree)], name);
  };
  let endedBy: Ended['endedBy'];
  const timers: NodeJS.Timeout[] = [];
  const end = (reason: Ended['endedBy']): void => {
    endedBy ??= reason;
    signalTree('SIGTERM');
    timers.push(setTimeout(signalTree, GRACE_MS, 'SIGKILL'));
  };
  const onAbort = (): void => end('signal');
  if (timeoutMs !== undefined) timers.push(setTimeout(end, Math.min(timeoutMs, MAX_TIMER_MS), 'timeout'));
  signal?.addEventListener('abort', onAbort);

  try {
    const exitCode = await new Promise<number>((resolve, reject) => {
      child.once('error', reject);
      child.once('exit', (code, name) => resolve(code ?? 128 + (name ? constants.signals[name] : 0)));
    });
    return endedBy ? { exitCode: null, endedBy } : { exitCode };
  } catch (error) {
    throw new UsageError(
      codeOf(error) === 'ENOENT'
        ? `There is no program ${quote(program)}. Install it, or check PATH.`
        : `${quote(program)} could not be started: ${messageOf(error)}.`,
    );
  } finally {
    for (const timer of timers) clearTimeout(timer);
    signal?.removeEventListener('abort', onAbort);
    if (!wrapper) signalTree('SIGKILL');
    // A process that left the tree may still hold the pipes, which would keep us alive.
    await Promise.race([closed, sleep(GRACE_MS, undefined, { ref: false })]);
    for (const stream of child.stdio) stream?.destroy();
  }
}
