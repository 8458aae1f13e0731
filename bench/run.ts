/** Prints the table of docs/performance.md, for the bundle in dist/. Exits 1 if a figure is over its limit. */
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../src/lib/util/errors.js';
import { collectorRows } from './collector.js';
import { ingestRows } from './ingest.js';
import type { Row } from './measure.js';
import { requestsRow } from './requests.js';
import { sandboxRow } from './sandbox.js';
import { sanitizerRows } from './sanitize.js';

const PARTS: Record<string, (folder: string) => Row[] | Promise<Row | Row[]>> = {
  collector: collectorRows,
  ingest: ingestRows,
  sanitizer: sanitizerRows,
  sandbox: sandboxRow,
  requests: requestsRow,
};

function print({ what, value, format, limit, aim, detail }: Row): void {
  const holds = value <= limit;
  const figure = `${format(value)}${holds ? '' : ' (over the limit)'}`;
  console.log(`| ${[what, figure, format(limit), aim === undefined ? '' : format(aim), detail].join(' | ')} |`);
  if (!holds) process.exitCode = 1;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". The benchmarks are: ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}

console.log(`Measured with Node.js ${process.versions.node} on ${cpus().length} cores (${cpus()[0]?.model}).\n`);
console.log('| What | Result | Limit | Aim | Details |\n|---|--:|--:|--:|---|');
for (const [name, measure] of Object.entries(PARTS).filter(([one]) => names.includes(one))) {
  const folder = mkdtempSync(join(tmpdir(), 'safe-outputs-bench-'));
  try {
    for (const row of [await measure(folder)].flat()) print(row);
  } catch (error) {
    console.error(`The benchmark "${name}" could not run: ${messageOf(error)}`);
    process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
