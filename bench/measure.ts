import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { ROOT } from '../scripts/build.js';
import { formatNumber } from '../src/lib/util/text.js';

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
  let [stderr, lastOutput] = ['', ''];
  child.stdin.end();
  child.stdout.on('data', (chunk) => {
    lastOutput = chunk;
  });
  child.stderr.on('data', (chunk) => {
    stderr += chunk;
  });
  const [code] = await once(child, 'close');
  if (code !== 0) throw new Error(`node ${args.join(' ')} failed: ${stderr || lastOutput}`);
  return { ms: performance.now() - start, megabytes: (Number(/peak (\d+)/.exec(stderr)?.[1]) * 1024) / 1e6 };
}

/** One line of the benchmark's table. */
export interface Row {
  readonly what: string;
  readonly value: number;
  /** Writes the value, the limit and the aim with their unit. */
  readonly format: (value: number) => string;
  readonly limit: number;
  readonly aim?: number;
  readonly detail: string;
}

export const times = (ratio: number): string => `${Number(ratio.toFixed(2))}×`;

export const milliseconds = (ms: number): string => `${formatNumber(Number(ms.toPrecision(3)))} ms`;

export function against(measuredMs: number, baselineMs: number): string {
  return `${milliseconds(measuredMs)} against ${milliseconds(baselineMs)}`;
}

/** Times two things in turn, so that other work on the machine slows both alike. Returns the medians. */
export async function inTurn(
  rounds: number,
  measured: (round: number) => Promise<number>,
  baseline: (round: number) => Promise<number>,
): Promise<[number, number]> {
  const [first, second]: [number[], number[]] = [[], []];
  for (let round = 0; round < rounds; round++) {
    first.push(await measured(round));
    second.push(await baseline(round));
  }
  return [median(first), median(second)];
}
