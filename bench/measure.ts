import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { ROOT } from '../scripts/build.js';

export const CLI = join(ROOT, 'dist/cli.js');

/** Makes a process print its peak memory, in KiB, as it ends. */
const REPORT_PEAK = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** Runs Node.js to its end, by default in an empty environment: NODE_EXTRA_CA_CERTS, for one, slows every start. */
export async function timeNode(
  args: readonly string[],
  { withPeak = false, env = {} }: { withPeak?: boolean; env?: NodeJS.ProcessEnv } = {},
): Promise<{ ms: number; megabytes: number }> {
  const start = performance.now();
  const child = spawn(process.execPath, [...(withPeak ? ['--import', REPORT_PEAK] : []), ...args], { env });
  let stderr = '';
  child.stdin.end();
  child.stdout.resume();
  child.stderr.on('data', (chunk) => {
    stderr += chunk;
  });
  const [code] = await once(child, 'close');
  if (code !== 0) throw new Error(`node ${args.join(' ')} failed: ${stderr}`);
  return { ms: performance.now() - start, megabytes: (Number(/peak (\d+)/.exec(stderr)?.[1]) * 1024) / 1e6 };
}

/** One line of the benchmark's table. */
export interface Row {
  readonly what: string;
  readonly figure: string;
  readonly detail: string;
  /** Whether the figure is within what it must reach. */
  readonly holds: boolean;
}

export function ratioRow(what: string, ratio: number, bound: number, detail: string): Row {
  return { what, figure: `${ratio.toFixed(2)}×`, detail, holds: ratio <= bound };
}
