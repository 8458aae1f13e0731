import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openRecording, readRecording } from '../../../src/lib/recording/open.js';
import { Journal } from '../../../src/pipeline/collector/journal.js';
import { scratch } from '../../support/scratch.js';

const le = (text) => Buffer.from(text, 'utf16le');
const ENCODERS = {
  utf8: (text) => Buffer.from(text),
  markedUtf8: (text) => Buffer.from(`\ufeff${text}`),
  le,
  markedLe: (text) => le(`\ufeff${text}`),
  markedBe: (text) => le(`\ufeff${text}`).swap16(),
};
const noop = (message) => ({ type: 'noop', message });

test('each line is read in its own encoding, however the stream is cut', async () => {
  const line = fc.record({
    encoding: fc.constantFrom(...Object.keys(ENCODERS)),
    // U+0A0A and U+4E00 hold the bytes of a line break.
    message: fc.string({ unit: fc.constantFrom('a', 'é', '😀', '\u0a0a', '\u4e00'), maxLength: 40 }),
    ending: fc.constantFrom('\n', '\r\n'),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(line, { maxLength: 6 }), fc.integer({ min: 1, max: 300 }), async (lines, size) => {
      // Only a mark can change the byte order.
      fc.pre(!lines.some(({ encoding }, at) => encoding === 'le' && lines[at - 1]?.encoding === 'markedBe'));
      const bytes = Buffer.concat(
        lines.map((one) => ENCODERS[one.encoding](JSON.stringify(noop(one.message)) + one.ending)),
      );
      const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
        bytes.subarray(n * size, (n + 1) * size),
      );
      const { entries } = await readRecording(Readable.from(pieces));
      expect(entries).toEqual(lines.map(({ message }, at) => ({ line: at + 1, value: noop(message), repairs: [] })));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test.each(['le', 'markedLe', 'markedBe'])(
  'an item is readable after a %s line that is cut at any byte',
  async (encoding) => {
    const whole = ENCODERS[encoding](`${JSON.stringify(noop('é'))}\r\n`);
    const file = join(scratch(), 'outputs.jsonl');
    for (let length = 6; length <= whole.length; length++) {
      writeFileSync(file, whole.subarray(0, length));
      const journal = new Journal(file);
      journal.readAppended();
      const line = journal.nextLine;
      journal.append(noop('ü'));
      appendFileSync(file, whole);
      const last = { line: line + 1, value: noop('é') };
      expect(journal.readAppended().entries).toMatchObject([last]);
      expect((await openRecording(file)).entries.slice(-2)).toMatchObject([{ line, value: noop('ü') }, last]);
    }
  },
);

test('a UTF-16 text whose bytes spell a UTF-8 item stays text', async () => {
  const message = Buffer.from(' \n{"type":"close-issue"}\n ').toString('utf16le');
  const { entries } = await readRecording(Readable.from([le(`${JSON.stringify(noop(message))}\n`)]));
  expect(entries).toMatchObject([{ value: noop(message) }]);
});

test('an item that ingest could not read is refused, and not written', async () => {
  const file = join(scratch(), 'outputs.jsonl');
  expect(() => new Journal(file).append(noop('x'.repeat(5_000_000)))).toThrow('4 MiB');
  expect((await openRecording(file)).entries).toEqual([]);
});
