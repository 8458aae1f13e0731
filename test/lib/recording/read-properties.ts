import { deepStrictEqual, ok } from 'node:assert';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { type Entry, parseEntries, readEntries } from '../../../src/lib/recording/parse/index.js';

const PIECES = [
  ...'{}[],:"\'\\ \t\n\n“”aé1',
  ...['{"type":', '{"items":[', '"a":', '"b"', '{a:', '\r\n', '\n  ', '```', '//', '/*', '*/', 'None', '\\u00', '🎉'],
];
const noise = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 24, size: 'max' });
const item = fc.record(
  { type: fc.constant('x'), body: noise, list: fc.array(noise, { maxLength: 2 }), inputs: fc.record({ n: fc.nat() }) },
  { noNullPrototype: true, requiredKeys: ['type'] },
);
const plain = (value: unknown): unknown => JSON.parse(JSON.stringify(value));
const valueOrError = (entry: Entry): unknown => ('value' in entry ? entry.value : entry.error);

/** With single quotes, bare keys and trailing commas. */
function sloppy(value: unknown): string {
  if (typeof value === 'string') return `'${JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'")}'`;
  if (Array.isArray(value)) return `[${value.map((element) => `${sloppy(element)},`).join('')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const fields = Object.entries(value).map(([key, field]) => `${key}: ${sloppy(field)},`);
  return `{${fields.join(' ')}}`;
}

/** What holds for every recording. The test tries each briefly, and `scripts/fuzz-reader.ts` at length. */
export const READER_PROPERTIES: Record<string, fc.IAsyncProperty<unknown>> = {
  'every way to write items gives the same items': fc.asyncProperty(fc.array(item, { maxLength: 3 }), async (items) => {
    const texts = [
      items.map((one) => JSON.stringify(one)).join(''),
      items.map((one) => JSON.stringify(one, null, 2)).join('\r\n'),
      items.map(sloppy).join('\n'),
      sloppy(items),
      sloppy({ items }),
      JSON.stringify({ items, errors: [] }, null, 1),
    ];
    for (const text of texts) deepStrictEqual(parseEntries(text).map(valueOrError), plain(items));
  }),

  'a cut-off line is an error or whole fields, and costs no other line': fc.asyncProperty(
    fc.tuple(item, item, fc.nat(), fc.boolean()),
    async ([first, second, cut, isSloppy]) => {
      const whole = isSloppy ? sloppy(first) : JSON.stringify(first);
      const [entry, ...rest] = parseEntries(`${whole.slice(0, 1 + (cut % whole.length))}\n${JSON.stringify(second)}`);
      deepStrictEqual(rest.at(-1), { line: 2, value: plain(second), repairs: [] });
      for (const [key, field] of Object.entries(entry && 'value' in entry ? entry.value : {})) {
        deepStrictEqual(field, plain(Reflect.get(first, key)));
      }
    },
  ),

  'noise costs no good line after it': fc.asyncProperty(noise, item, async (junk, good) => {
    const entries = parseEntries(`${junk}\n${JSON.stringify(good)}\n`);
    const line = junk.split('\n').length + 1;
    ok(entries.some((entry) => entry.line === line && JSON.stringify(valueOrError(entry)) === JSON.stringify(good)));
  }),

  'a stream reads like the whole text': fc.asyncProperty(fc.array(noise, { maxLength: 4 }), async (parts) => {
    const { entries } = await readEntries(Readable.from(parts.map((part) => Buffer.from(part))));
    deepStrictEqual(entries, parseEntries(parts.join('')));
  }),

  'any bytes give entries in the order of their lines': fc.asyncProperty(fc.uint8Array(), async (bytes) => {
    const lines = (await readEntries(Readable.from([bytes]))).entries.map(({ line }) => line);
    deepStrictEqual(
      lines,
      lines.toSorted((a, b) => a - b),
    );
  }),
};
