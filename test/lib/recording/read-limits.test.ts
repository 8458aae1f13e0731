import { expect, it } from 'vitest';
import * as limits from '../../../src/lib/recording/limits.js';
import { parseEntries, readEntries } from '../../../src/lib/recording/parse/index.js';

const GOOD = '{"type":"noop"}\n';
const MIB = 1024 * 1024;
const good = (line: number) => ({ line, value: { type: 'noop' } });
const refused = (line: number, limit: string) => ({ line, error: expect.stringContaining(`limit of ${limit}`) });

async function* stream(...parts: [text: string, times: number][]) {
  for (const [text, times] of parts) {
    const bytes = Buffer.from(text);
    for (let count = 0; count < times; count++) yield bytes;
  }
}

it('reads the longest body with every character escaped', () => {
  const entries = parseEntries(`{"body":"${'\\u00e9'.repeat(65_536)}"}`);
  expect(entries).toEqual([{ line: 1, value: { body: 'é'.repeat(65_536) }, repairs: [] }]);
});

it.each([
  ['an array', (items: unknown[]) => items],
  ['an ingest result', (items: unknown[]) => ({ items, errors: [] })],
])('reads 10,000 items from %s on one line', async (_, wrap) => {
  const item = { type: 'create-issue', body: 'x'.repeat(500), labels: [...'abcdefghij'] };
  const { entries, raw } = await readEntries(stream([JSON.stringify(wrap(Array(10_000).fill(item))), 1]));
  expect(entries.filter((entry) => 'value' in entry)).toHaveLength(10_000);
  expect(raw).toBeUndefined();
});

it.each([
  ['64 levels', '['.repeat(1_000_000)],
  ['64 levels', `${'{"a":'.repeat(65)}1${'}'.repeat(65)}`],
  ['4 MiB', `{"a":"${'é'.repeat(limits.MAX_ITEM_LENGTH)}"}`],
  ['4 MiB', `{"items":[],"type":"${'x'.repeat(limits.MAX_ITEM_LENGTH)}"}`],
  ['5,000 values or 4 MiB', `{items:[],errors:['${'x'.repeat(limits.MAX_ITEM_LENGTH)}']}`],
  ['100,000 values', `{"a":[${'1,'.repeat(limits.MAX_ITEM_VALUES)}1]}`],
  ['5,000 values', `{"a":[${'1,'.repeat(limits.MAX_REPAIRED_VALUES)}]}`],
])('refuses an item past %s, and keeps its neighbours (%#)', (limit, line) => {
  const entries = parseEntries(`${GOOD}${line}\n${GOOD}`);
  expect(entries).toMatchObject([good(1), refused(2, limit), good(3)]);
  expect(Buffer.byteLength((entries[1] as { excerpt: string }).excerpt)).toBeLessThanOrEqual(64 * 1024);
});

it('skips a line that is longer than a whole recording may be', async () => {
  const { entries } = await readEntries(stream([GOOD, 1], ['x'.repeat(MIB), 70], [`\n${GOOD}`, 1]));
  expect(entries).toMatchObject([good(1), { ...refused(2, '32 MiB'), excerpt: 'x'.repeat(64 * 1024) }, good(3)]);
});

it.each([
  ['64 MiB', `${' '.repeat(MIB - 1)}\n`, 65],
  ['1,000,000 lines', '\n'.repeat(1000), 1_000_001],
  ['1024 MiB', 'x'.repeat(MIB), 2],
])('ends an endless stream at %s, and keeps what it read', async (limit, text, line) => {
  const { entries } = await readEntries(stream([GOOD, 1], [text, Infinity]));
  expect([entries[0], entries.at(-1)]).toMatchObject([good(1), refused(line, limit)]);
});

it('stops at the limit on items', async () => {
  const { entries } = await readEntries(stream([`${'{}'.repeat(1000)}\n`, Infinity]));
  expect(entries).toHaveLength(limits.MAX_ENTRIES + 1);
  expect(entries.at(-1)).toMatchObject(refused(201, '200,000 items'));
});

it.each(['{', '{"a":"', '{a:“', "{a:'", '{"a":['])('finds the item behind 5,000 lines of %s', (line) => {
  const entries = parseEntries(`${`${line}\n`.repeat(5000)}${GOOD}`);
  expect(entries).toHaveLength(5001);
  expect(entries.at(-1)).toMatchObject(good(5001));
});
