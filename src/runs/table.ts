import { count, excerpt } from '../base/words.js';
import { palette } from '../report/palette.js';
import { printable } from '../report/printable.js';
import { FIGURE_HEADINGS, FIGURES, type Figures, figureCells, sumKnown, tokensOf } from '../status/usage.js';
import { addUp, type Digest } from './digest.js';

export interface Totals extends Figures {
  readonly runs: number;
  readonly tokens?: number;
  readonly outputs: Readonly<Record<string, number>>;
  /** In how many runs each tool was missing. */
  readonly missingTools: Readonly<Record<string, number>>;
}

const HEADINGS = [
  'Run',
  'Workflow',
  'Started (UTC)',
  'Status',
  'Engine',
  ...FIGURE_HEADINGS,
  'Outputs',
  'Missing tools',
];
const NOTES = { read: '', none: '(no artifact)', expired: '(expired)', unreadable: '(unreadable)' };

export function totalsOf(runs: readonly Digest[]): Totals {
  const figures: Figures = Object.fromEntries(FIGURES.map((name) => [name, sumKnown(runs.map((run) => run[name]))]));
  return {
    runs: runs.length,
    ...figures,
    tokens: tokensOf(figures),
    outputs: addUp(runs.flatMap(({ outputs }) => Object.entries(outputs))),
    missingTools: addUp(runs.flatMap(({ missingTools }) => missingTools.map((tool) => [tool, 1] as const))),
  };
}

function counted(amounts: Readonly<Record<string, number>>): string {
  const entries = Object.entries(amounts).sort(([, a], [, b]) => b - a);
  return entries.map(([name, amount]) => `${amount} ${name}`).join(', ');
}

function cellsOf(run: Digest): string[] {
  return [
    String(run.id),
    run.workflow,
    run.createdAt.slice(0, 16).replace('T', ' '),
    `${run.status}${run.staged ? ', staged' : ''}`,
    excerpt(run.engine ?? '-', 20),
    ...figureCells(run),
    NOTES[run.artifact] || counted(run.outputs) || '-',
    run.missingTools.join(', ') || '-',
  ];
}

/** The runs and their totals, in columns. */
export function runsTable(runs: readonly Digest[], colour: boolean): string {
  const totals = totalsOf(runs);
  const sums = [
    ...figureCells(totals),
    counted(totals.outputs) || '-',
    Object.keys(totals.missingTools).join(', ') || '-',
  ];
  const rows = [HEADINGS, ...runs.map(cellsOf), ['Total', count(runs.length, 'run'), '', '', '', ...sums]].map(
    (cells) => cells.map((cell) => printable(excerpt(cell, 100))),
  );
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((cells) => cells[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string =>
    cell[FIGURE_HEADINGS.includes(HEADINGS[column] ?? '') ? 'padStart' : 'padEnd'](widths[column] ?? 0);
  const lines = rows.map((cells) => cells.map(pad).join('  ').trimEnd());
  const { bold } = palette(colour);
  return `${lines.map((line, index) => (index === 0 || index > runs.length ? bold(line) : line)).join('\n')}\n`;
}
