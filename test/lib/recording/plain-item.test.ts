import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readItem, readRecord } from '../../../src/lib/recording/parse/record.js';

test('an item in the form that the collector writes reads as it does through the scanner', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a ,[{}"\\\n\t\u0001é😀') });
  const scalar = fc.oneof(text, fc.nat(), fc.boolean(), fc.constantFrom(null, -1, 1.5));
  const value = fc.oneof(scalar, scalar, fc.array(scalar, { maxLength: 3 }));
  const fields = fc.dictionary(fc.constantFrom('body', 'labels', 'items', 'a-b', '__proto__'), value, { maxKeys: 3 });
  const property = fc.property(fields, (given) => {
    const line = `${JSON.stringify({ type: 'noop', ...given })}\n`;
    expect(readRecord(line, 0)).toEqual(readItem(line, 0));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
