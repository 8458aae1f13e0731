import { expect, test } from 'vitest';
import { UsageError } from '../../../src/lib/util/errors.js';
import { parseTemporaryIds } from '../../../src/pipeline/apply/created-refs.js';

const REPO = { owner: 'acme', repo: 'shop' };
const BUG = { repo: 'acme/docs', number: 12, kind: 'issue', url: 'https://github.com/acme/docs/issues/12' };

test("reads one job's output, indented or not", () => {
  const ids = { aw_bug1: { ...BUG, existing: true } };
  expect(parseTemporaryIds(JSON.stringify(ids), REPO)).toEqual(ids);
  expect(parseTemporaryIds(JSON.stringify(ids, null, 2), REPO)).toEqual(ids);
});

test('merges the outputs of several jobs, of which a skipped one is empty', () => {
  const text = `${JSON.stringify({ aw_bug1: BUG })}\r\n\r\n{"aw_bug2":7}\n`;
  expect(parseTemporaryIds(text, REPO)).toEqual({ aw_bug1: BUG, aw_bug2: { repo: 'acme/shop', number: 7 } });
  expect(parseTemporaryIds('\n', REPO)).toEqual({});
});

test.each([
  '[1]',
  '{"aw_bug1":',
  '{"aw_bug1":{"repo":"acme/shop"}}',
  '{"aw_bug1":7}',
  '{"not an id":{"repo":"a/b","number":1}}',
])('refuses %s, and shows the right form', (text) => {
  expect(() => parseTemporaryIds(text, undefined)).toThrow(UsageError);
  expect(() => parseTemporaryIds(text, undefined)).toThrow('must be JSON such as');
});
