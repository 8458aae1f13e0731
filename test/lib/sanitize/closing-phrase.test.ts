import { expect, test } from 'vitest';
import { withClosingPhrase } from '../../../src/lib/sanitize/closing-phrase.js';
import { sanitize } from '../../../src/lib/sanitize/index.js';

test.each(['#1', 'GH-1', 'acme/shop#1', 'https://github.com/acme/shop/issues/1'])('"Fixes %s" is restored', (name) => {
  expect(withClosingPhrase(sanitize(`Fixes ${name}`).text, '#1', 'acme/shop')).toBe(`Fixes ${name}`);
});

test.each(['Fixes #12', 'Fixes acme/core#1'])('%j is about another issue', (text) => {
  expect(withClosingPhrase(sanitize(text).text, '#1', 'acme/shop')).toBeUndefined();
});
