import { sumByName, sumKnown } from '../../lib/util/sums.js';
import { count, excerpt } from '../../lib/util/text.js';
import { palette } from '../../pipeline/render/palette.js';
import { printable } from '../../pipeline/render/printable.js';
import { FIGURE_HEADINGS, FIGURES, type Figures, figureCells, totalTokens } from '../run-status/usage.js';
import type { RunSummary } from './run-summary.js';

interface Totals extends Figures {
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

export function sumRuns(runs: readonly RunSummary[]): Totals {
  const figures: Figures = Object.fromEntries(FIGURES.map((name) => [name, sumKnown(runs.map((run) => run[name]))]));
  return {
    runs: runs.length,
    ...figures,
    tokens: totalTokens(figures),
    outputs: sumByName(runs.flatMap(({ outputs }) => Object.entries(outputs))),
    missingTools: sumByName(runs.flatMap(({ missingTools }) => missingTools.map((tool) => [tool, 1] as const))),
  };
}

function sortByCount(amounts: Readonly<Record<string, number>>): [string, number][] {
  return Object.entries(amounts).sort(([, a], [, b]) => b - a);
}

function outputLabels({ outputs }: Pick<RunSummary, 'outputs'>): string[] {
  return sortByCount(outputs).map(([type, amount]) => `${amount} ${type}`);
}

/** As many names as fit in the width, and how many more there are. */
function truncatedList(names: readonly string[], width: number): string {
  const shown: string[] = [];
  for (const name of names.map((one) => excerpt(one, 60))) {
    if (shown.length > 0 && [...shown, name].join(', ').length > width) break;
    shown.push(name);
  }
  const more = names.length - shown.length;
  return `${shown.join(', ')}${more > 0 ? ` and ${more} more` : ''}` || '-';
}

function rowCells(run: RunSummary): string[] {
  return [
    String(run.id),
    excerpt(run.workflow, 40),
    run.createdAt.slice(0, 16).replace('T', ' '),
    `${run.status}${run.attempt > 1 ? `, attempt ${run.attempt}` : ''}${run.staged ? ', staged' : ''}`,
    excerpt(run.engine ?? '-', 20),
    ...figureCells(run),
    NOTES[run.artifact] || truncatedList(outputLabels(run), 50),
    truncatedList(run.missingTools, 30),
  ];
}

/** The runs in columns, then their totals. */
export function runsTable(runs: readonly RunSummary[], colour: boolean): string {
  const totals = sumRuns(runs);
  const sums = ['Total', count(runs.length, 'run'), '', '', '', ...figureCells(totals)];
  const rows = [HEADINGS, ...runs.map(rowCells), sums].map((cells) => cells.map(printable));
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((cells) => cells[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string =>
    cell[FIGURE_HEADINGS.includes(HEADINGS[column] ?? '') ? 'padStart' : 'padEnd'](widths[column] ?? 0);
  const { bold } = palette(colour);
  const table = rows
    .map((cells) => cells.map(pad).join('  ').trimEnd())
    .map((line, index) => (index === 0 || index > runs.length ? bold(line) : line));
  const tools = sortByCount(totals.missingTools).map(
    ([tool, amount]) => `${excerpt(tool, 40)} (${count(amount, 'run')})`,
  );
  const footer = Object.entries({ Outputs: outputLabels(totals), 'Missing tools': tools })
    .filter(([, names]) => names.length > 0)
    .map(([heading, names]) => `${bold(`${heading}:`)} ${printable(truncatedList(names, 1000))}`);
  return `${[...table, ...(footer.length > 0 ? ['', ...footer] : [])].join('\n')}\n`;
}
