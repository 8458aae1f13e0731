import { splitTrailer } from '../../lib/github/markers/marker.js';
import type { Receipt, Status } from '../../outputs/receipt.js';
import { factsOf, headline, itemAsText, namesWritten, placeOf, type Reported, statusName } from './outcome.js';
import { type Palette, palette } from './palette.js';
import { printable } from './printable.js';

const STYLES: Readonly<Record<Status, [icon: string, colour: keyof Palette]>> = {
  applied: ['✓', 'green'],
  'already-applied': ['✓', 'green'],
  staged: ['●', 'cyan'],
  skipped: ['○', 'dim'],
  rejected: ['✗', 'yellow'],
  failed: ['✗', 'red'],
};

const linesOf = (text: string | undefined): string[] => (text ? printable(text.trimEnd()).split('\n') : []);

function previewLines(receipt: Receipt, paint: Palette): string[] {
  const { title, body = '', diff } = receipt.preview ?? {};
  const diffLine = (line: string): string => {
    if (/^(diff |--- |\+\+\+ |@@)/.test(line)) return paint.dim(line);
    return line.startsWith('+') ? paint.green(line) : line.startsWith('-') ? paint.red(line) : line;
  };
  const facts = factsOf(receipt).flatMap(([name, value]) => {
    const [first = '', ...rest] = linesOf(value);
    return [`${paint.dim(`${printable(name)}:`)} ${first}`, ...rest.map((line) => `  ${line}`)];
  });
  const parts = [
    [...linesOf(title).map(paint.bold), ...facts],
    linesOf(splitTrailer(body).text),
    linesOf(diff).map(diffLine),
    receipt.status === 'failed' && receipt.item ? linesOf(itemAsText(receipt.item)) : [],
  ].filter((part) => part.length > 0);
  return parts
    .flatMap((part, index) => (index > 0 ? ['', ...part] : part))
    .map((line) => `  ${paint.dim('│')}${line && ` ${line}`}`);
}

function describe(receipt: Receipt, paint: Palette): string {
  const [icon, colour] = STYLES[receipt.status];
  const what = receipt.preview?.action ?? receipt.type ?? 'An unreadable line';
  const where = [`line ${receipt.line}`, ...(receipt.preview ? [receipt.type] : [])].join(', ');
  return [
    `${paint[colour](icon)} ${paint.bold(linesOf(what).join(' '))} ${paint[colour](`[${statusName(receipt)}]`)} ${paint.dim(`(${where})`)}`,
    ...[receipt.url ?? placeOf(receipt), ...namesWritten(receipt), receipt.reason]
      .flatMap(linesOf)
      .map((line) => `  ${line}`),
    ...previewLines(receipt, paint),
    ...(receipt.warnings ?? []).map((warning) => `  ${paint.yellow('!')} ${linesOf(warning).join(' ')}`),
  ].join('\n');
}

/** The receipts for a person at a terminal, or for a job's log, in one chunk for each receipt. */
export function* terminalChunks(
  { receipts, errors, warnings, staged }: Reported,
  colour: boolean,
  replayCommand?: string,
): Generator<string> {
  const paint = palette(colour);
  const footer = [
    ...warnings.map((warning) => `${paint.yellow('!')} ${printable(warning)}`),
    ...errors.map((error) => `${paint.red('✗')} ${printable(error)}`),
    paint.bold(headline({ receipts, warnings, staged })),
    ...(replayCommand && receipts.some(({ status }) => status === 'failed')
      ? [`To try again, with nothing written twice: ${printable(replayCommand)}`]
      : []),
  ];
  for (const receipt of receipts) yield `${describe(receipt, paint)}\n\n`;
  yield `${footer.join('\n')}\n`;
}

export function terminalReport(reported: Reported, colour: boolean, replayCommand?: string): string {
  return [...terminalChunks(reported, colour, replayCommand)].join('');
}
