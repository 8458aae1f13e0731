import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import MarkdownIt from 'markdown-it';
import { ROOT } from '../scripts/build.js';
import { sanitize } from '../src/lib/sanitize/index.js';
import { against, median, type Row, times } from './measure.js';

// The bundle is measured, because tsx adds work to each function that the source creates. The hostile texts need a
// length limit, which only the source takes, so they are compared within the source.
const library: typeof import('../src/entry/index.js') = await import(pathToFileURL(join(ROOT, 'dist/index.js')).href);

interface Comparison {
  /** The median of the rounds' ratios. */
  ratio: number;
  measuredMs: number;
  baselineMs: number;
  /** What was measured. */
  subject: string;
}

const SIZE = 64 * 1024;
/** How many texts are measured with care, after a quick timing of all. */
const FINALISTS = 15;
const PACKAGES = join(ROOT, 'node_modules');

function fill(unit: string, head = '', tail = ''): string {
  return (head + unit.repeat(SIZE / unit.length + 1)).slice(0, SIZE - tail.length) + tail;
}

function numbered(unit: (index: string) => string): string {
  return Array.from({ length: SIZE / 4 }, (_, index) => unit(index.toString(36)))
    .join('')
    .slice(0, SIZE);
}

/** Each aims at one loop of the sanitizer or of markdown-it. */
function hostileTexts(): Record<string, string> {
  // biome-ignore format: one row for each family
  const units = [
    '[', '![', '[a](', '[a](//b)', '[](', '`a', '*a_', '\\', '&#64;a', '@a ', '@a', '`@a', 'fix #1 ', 'fix:',
    'www.a ', 'http://', 'https://github.com/', 'http://a。', 'https://github.com。', '[www.a', '[www.a](/)',
    '<', '<a ', '<b>', '<x>', '<b></b>', '<p>\n\n', '<!--', '<!---->', '<a x="', '<img src=//a>',
    '> ', '- ', '-\n', '- @a\n', '@a\n\n', '> #\nb\n', '- - - - - - @a\n', '- [ ] \n', '#\n',
    '[a]: //b\n', '[^a]: @a\n', '\u001b', '\u200b',
  ];
  const unfolding = `${'<!'.repeat(9)}${'---->'.repeat(9)}\n\n`;

  return {
    ...Object.fromEntries(units.map((unit) => [JSON.stringify(unit), fill(unit, '@a\n\n')])),
    'distinct paragraphs': numbered((index) => `@${index}\n\n`),
    'distinct mentions': numbered((index) => `@${index} `),
    'distinct hosts': numbered((index) => `www.${index} `),
    'uses of a definition': fill('[a]', '[a]: //b\n\n'),
    'nested labels': fill(`${'['.repeat(490)}${']'.repeat(490)}`, '[a]: /b\n\n'),
    'addresses within a bracket': fill('https://github.com/', '['),
    'end tags that close nothing': fill('</i>', `<i>${'<div>'.repeat(98)}`),
    'headings in an open tag': fill('#\n', '<div>\n\n'),
    'mentions that a cut exposes': fill('@a ', '`', '`'),
    'layers that a cut exposes': fill('#\n', '', `\n\`${unfolding.trim()}${' @a'.repeat(1000)}\``),
    'list items before a fence': fill('- a\n', '', `\n\`\`\`\n${'a\n'.repeat(1000)}\`\`\``),
    'mentions in cells': fill('@a|@a\n', 'a|b\n-|-\n'),
    'short table rows': fill(`${'@a|'.repeat(250)}\n${'-|'.repeat(250)}\n${'a\n'.repeat(250)}\n`),
    'lazy lines in deep quotes': fill('a\n', `${'>'.repeat(30)}@a\n`),
    'layers before mentions': fill('@a ', unfolding),
    'layers before list items': fill('- @a\n', unfolding),
    'layers before empty items': fill('-\n', unfolding),
    'layers before sparse mentions': fill('@a b\n\n.......', unfolding),
    'layers before sparse cells': fill('@a.......|\\.', `${unfolding}a|b\n-|-\n`),
    'layers before entities': fill('&lt;\\.', unfolding),
    'layers before addresses': fill('www.a fix ', unfolding),
    'layers before numbered lists': fill('1. 1. 1. 1. 1. a\n', unfolding),
    'layers before cells': fill('@a|@a\n', `${unfolding}a|b\n-|-\n`),
  };
}

/** The README of every installed package. */
function readmes(): string[] {
  return readdirSync(PACKAGES)
    .flatMap((name) =>
      name.startsWith('@') ? readdirSync(join(PACKAGES, name)).map((part) => join(name, part)) : name,
    )
    .filter((name) => !name.startsWith('.'))
    .flatMap((name) =>
      readdirSync(join(PACKAGES, name))
        .filter((file) => /^readme\.md$/i.test(file))
        .map((file) => readFileSync(join(PACKAGES, name, file), 'utf8')),
    );
}

/** CPU time, which other processes disturb less than they do the clock. */
function time(work: () => unknown): number {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** Runs the two in turn, after a round to warm up. */
function compare(subject: string, measured: () => unknown, baseline: () => unknown, rounds: number): Comparison {
  const pairs = Array.from({ length: rounds + 1 }, () => [time(measured), time(baseline)] as const).slice(1);
  return {
    ratio: median(pairs.map(([a, b]) => a / b)),
    measuredMs: median(pairs.map(([a]) => a)),
    baselineMs: median(pairs.map(([, b]) => b)),
    subject,
  };
}

/** Sanitizing real READMEs under the strict policy, against a plain markdown-it parse of them. */
function readmesAgainstParse(rounds = 9): Comparison {
  const texts = readmes();
  const md = new MarkdownIt({ html: true });
  const each = (work: (text: string) => unknown) => (): void => {
    for (const text of texts) work(text);
  };
  const parse = each((text) => md.parse(text, {}));
  return compare(`${texts.length} READMEs`, each(library.sanitize), parse, rounds);
}

/**
 * The slowest hostile 64 KB texts, each tried whole and cut by a kilobyte, against 64 KB of READMEs. The baseline is
 * the mean of ten such texts, which are never cut.
 */
function hostileAgainstOrdinary(rounds = 5): Comparison[] {
  const all = readmes().join('\n\n');
  const ordinary = Array.from({ length: 10 }, (_, index) => all.slice(index * SIZE, (index + 1) * SIZE));
  const baseline = (): unknown => ordinary.map((text) => sanitize(text));
  for (let round = 0; round < rounds; round++) baseline();
  const cases = Object.entries(hostileTexts()).flatMap(([name, text]) => [
    { name, work: () => sanitize(text) },
    { name: `${name}, cut`, work: () => sanitize(text, { maxLength: SIZE - 1024 }) },
  ]);
  return cases
    .map((each) => ({ ...each, ms: Math.min(time(each.work), time(each.work)) }))
    .sort((a, b) => b.ms - a.ms)
    .slice(0, FINALISTS)
    .map(({ name, work }) => compare(name, work, baseline, rounds))
    .map((result) => ({
      ...result,
      ratio: result.ratio * ordinary.length,
      baselineMs: result.baselineMs / ordinary.length,
    }))
    .sort((a, b) => b.ratio - a.ratio);
}

function rowOf(what: string, { ratio, measuredMs, baselineMs, subject }: Comparison, limit: number, aim: number): Row {
  return { what, value: ratio, format: times, limit, aim, detail: `${against(measuredMs, baselineMs)}; ${subject}` };
}

export function sanitizerRows(): Row[] {
  return [
    rowOf('Sanitizing real READMEs, against a `markdown-it` parse', readmesAgainstParse(), 1.1, 0.5),
    rowOf(
      'Sanitizing the worst 64 KB text, against an ordinary one',
      hostileAgainstOrdinary()[0] as Comparison,
      25,
      10,
    ),
  ];
}
