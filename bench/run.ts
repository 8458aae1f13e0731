/** Prints the table of docs/performance.md, for the bundle in dist/. Exits 1 if a figure is past its bound. */
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { collectorRows } from './collector.js';
import { type Row, ratioRow } from './measure.js';
import { type Comparison, readmesAgainstParse, worstAgainstOrdinary } from './sanitize.js';
import { ingestRow, requestsRow } from './stages.js';

function sanitizerRow(what: string, { ratio, measuredMs, baselineMs, subject }: Comparison, bound: number): Row {
  return ratioRow(what, ratio, bound, `${measuredMs.toFixed(1)} ms against ${baselineMs.toFixed(1)} ms; ${subject}`);
}

function print({ what, figure, detail, holds }: Row): void {
  console.log(`| ${what} | ${figure}${holds ? '' : ' (past its bound)'} | ${detail} |`);
  if (!holds) process.exitCode = 1;
}

const folder = mkdtempSync(join(tmpdir(), 'safe-outputs-bench-'));
try {
  console.log(
    `Node.js ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}\n\n| What | Figure | Medians |\n|---|--:|---|`,
  );
  for (const row of await collectorRows(folder)) print(row);
  print(await ingestRow(folder));
  print(sanitizerRow('Sanitizing real READMEs, against a plain markdown-it parse', readmesAgainstParse(), 2));
  print(sanitizerRow('Sanitizing the worst 64 KB text, against an ordinary one', worstAgainstOrdinary(), 25));
  print(await requestsRow());
} finally {
  rmSync(folder, { recursive: true });
}
